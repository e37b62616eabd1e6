//! Passing arrivals through the queue one by one: a trace's, or a model's.

mod histogram;
mod lre;
pub(super) mod replay;
mod replications;
mod servers;
pub(super) mod simulate;
pub(super) mod stretches;
pub(super) mod sweep;
mod tally;
