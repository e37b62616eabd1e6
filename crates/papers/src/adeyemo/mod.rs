//! Chapter 5 of Adeyemo, "Modeling a superposition of renewal processes by a MMPP". The thesis
//! leaves out its set-up; merged Weibull sources of shape 0.5 reproduce its tables.

mod dispersion;
mod printed;
mod queue;
mod sources;

pub use dispersion::{Dispersion, ROWS_PER_TABLE, windows};
pub use queue::{Delays, QueueRow};
pub use sources::METHODS;
