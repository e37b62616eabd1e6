//! The results that a study caches. Each query's fields are all that its result depends on.

pub mod capacity;
pub mod curves;
pub mod limit;
pub mod models;
pub mod queue;
