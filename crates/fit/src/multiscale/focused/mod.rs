//! The multiscale fit for particular queues, such as a pool with recorded durations.
//!
//! No solver gives the gradients of such queues, so candidates are simulated. Their transitions stay
//! as counted, and each state's gaps are stretched or shrunk until the waits match the replay's.
//! One sample then serves every step of a search, which makes its cost a smooth function.

pub(crate) mod calibration;
mod designs;
pub(crate) mod fit;
mod neighbours;
mod sample;
mod tally;
