//! The discrete-event simulator.

mod clock;
mod line;
mod roster;
pub(crate) mod simulator;
