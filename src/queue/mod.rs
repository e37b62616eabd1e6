//! A queue's description and its result, with three ways from one to the other: replay a trace,
//! solve a model, simulate a model.

mod answers;
mod error;
mod figure;
mod question;
mod result;
mod run;
mod sketch;
mod solve;
mod spec;
mod station;

pub use error::QueueError;
pub use figure::{Figure, Point};
pub use result::{ErrorKind, Extras, How, Obtained, QueueResult, Uncertainty};
pub use run::replay::replay;
pub use run::simulate::{Simulation, Stop, simulate};
pub use run::sweep::sweep;
pub use sketch::{SKETCHED_TAILS, Sketch};
pub use solve::{
    Iteration, Probe, Slope, Solver, is_quick_to_solve, sketch, sketching, solve, solving,
};
pub use spec::{Buffer, Queue, Service};
pub use station::{Demand, Station};

use crate::numeric::staged::{Handler, handler};
use question::Question;

pub const HANDLERS: [Handler; 3] = [
    handler::<solve::Direct>,
    handler::<solve::Sketching>,
    handler::<run::stretches::Stretches>,
];
