//! Passing jobs through a queue one by one.
//!
//! The event simulator is the general case. The recursions and the sweep are its fast twins for
//! the queues that they support, and are tested against it job for job.

pub(crate) mod events;
pub(crate) mod job;
mod open_pool;
pub(crate) mod recursions;
pub(crate) mod sweep;
#[cfg(test)]
mod tests;
