//! The discrete-event simulator.

mod clock;
mod line;
pub(crate) mod simulator;
