//! A queue's description and its result, with three ways from one to the other: replay a trace,
//! solve a model, simulate a model.

mod answers;
mod error;
mod estimate;
mod question;
mod result;
mod run;
mod sketch;
mod solve;
mod spec;
mod station;
mod utilization;

pub use error::QueueError;
pub use estimate::{Estimate, Point};
pub use result::{ErrorKind, Extras, How, Obtained, QueueResult, Uncertainty};
pub use run::replay::{replay, replay_each};
pub use run::simulate::{Simulation, Stop, simulate};
pub use run::sweep::sweep;
pub use sketch::{COARSE_TAILS, CoarseResult};
pub use solve::{
    Gradient, Iteration, Sensitivity, Solver, can_solve_coarsely, is_quick_to_solve, sketch,
    sketching, solve, solve_or_simulate, solving,
};
pub use spec::{Buffer, DEFAULT_LOAD, QueueSpec, Service};
pub use station::{Demand, MAX_SERVERS, Queue};
pub use utilization::{SERVICE_DIGITS, ServiceKind};

use question::Question;

burstlab_work::register_parts! {
    /// The work on a queue that another worker can do.
    pub enum QueuePart {
        Direct(solve::Direct),
        Coarse(solve::CoarseSolve),
        Batches(run::stretches::Stretches),
    }
}

type Staged<'a, T> = burstlab_work::Staged<'a, QueuePart, T>;
