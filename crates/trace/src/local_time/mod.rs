//! The clock on the wall where a trace was recorded, and the times that users name on it.

pub mod bound;
pub mod local_clock;
pub mod offsets;
pub mod week_filter;
