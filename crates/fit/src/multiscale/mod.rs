//! An SSMP that keeps the trace's gaps and its burstiness at the time scales that a queue feels.
//!
//! Likelihood rewards predicting the next gap, but a queue feels the next ten thousand. So states
//! are made by labelling arrivals at several scales, and the transitions between them are then
//! adjusted until the model's queues match the replayed ones.

mod designs;
mod features;
pub(crate) mod fit;
mod halving;
mod labels;
mod pool;
mod refine;
mod targets;
pub(crate) mod trial;
