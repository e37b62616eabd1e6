//! The token bucket that passes some traffic with at most a given share rejected.

pub mod bucket;
pub mod clients;
pub mod nginx;
pub mod replayed;
pub mod solved;
pub mod spec;
mod streams;
pub mod tbf;
