//! An SSMP that keeps the trace's gaps and its burstiness at the time scales that a queue feels.
//!
//! Likelihood rewards predicting the next gap, but a queue feels the next ten thousand. So states
//! are made by labelling arrivals at several scales, and the model is then adjusted until its
//! queues match the replayed ones: by [`fit`] for one server over a range of loads, and by
//! [`focused`] for any particular queue.

mod backlog;
mod binned;
mod built;
mod designs;
mod features;
pub(crate) mod fit;
pub(crate) mod focused;
mod halving;
mod labels;
mod refine;
mod residuals;
mod targets;
pub(crate) mod trial;
