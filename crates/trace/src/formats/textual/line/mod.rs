//! Logs that are read a line at a time.

pub mod parser;
pub mod pattern;
pub mod rows;
pub mod trial;
pub mod wrapper;
