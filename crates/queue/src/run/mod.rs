//! Runs of jobs through a queue, and the statistics and estimates made from them.

pub(crate) mod batches;
mod exact_replay;
mod exceedances;
mod histogram;
pub(crate) mod lre;
pub(crate) mod replications;
pub(crate) mod sample_path;
pub(crate) mod statistics;
pub(crate) mod summary;
