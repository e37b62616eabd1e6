//! A capacity for each period of a week.

pub mod erlang;
pub mod search;
pub mod week;
