//! The stationary queue of a model, computed rather than sampled.
//!
//! A [`flow::Flow`] is the traffic as the solvers see it. Rounded onto a lattice it becomes a
//! [`walk::Walk`] of the unfinished work, whose long run either solver finds; [`waits::Waits`]
//! reads the figures from that. docs/solver.md has the method.

mod decay;
mod flow;
mod galerkin;
mod iteration;
mod lattice;
mod waits;
mod walk;

use serde::{Deserialize, Serialize};

pub use galerkin::{Probe, Slope, sketch};
pub use iteration::Iteration;

use super::{Extras, Queue, QueueError, QueueResult, Simulation, Station, simulate};
use crate::model::Model;
use crate::numeric::Progress;
use flow::Flow;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Solver {
    /// The direct solver, and simulation for what it cannot take.
    #[default]
    Auto,
    /// Ding and Decker's iteration from below and from above.
    Iteration,
}

/// `seed` matters only where the queue has to be simulated; the result then says why.
pub fn solve(
    model: &Model,
    queue: &Queue,
    extras: &Extras,
    solver: Solver,
    seed: u64,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    let station = Station::for_model(queue, model)?;
    let flow = Flow::new(model, &station);
    if solver == Solver::Iteration {
        return iteration::solve(&flow?, &station, extras, progress);
    }
    match flow.and_then(|flow| galerkin::solve(&flow, &station, extras, progress)) {
        Err(QueueError::Unsolvable(reason)) => {
            let mut result = simulate(model, queue, extras, Simulation::seeded(seed), progress)?;
            result
                .warnings
                .insert(0, format!("simulated, because {reason}"));
            Ok(result)
        }
        solved => solved,
    }
}

fn unsolvable<T>(reason: impl Into<String>) -> Result<T, QueueError> {
    Err(QueueError::Unsolvable(reason.into()))
}
