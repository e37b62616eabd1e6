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

pub use galerkin::{Gradient, Sensitivity, sketch};
pub use iteration::Iteration;

use super::run::simulate::simulating;
use super::{CoarseResult, Extras, Question, QueueError, QueueResult, QueueSpec, Simulation};
use crate::Staged;
use burstlab_model::Model;
use burstlab_work::Part;
use burstlab_work::Progress;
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
    queue: &QueueSpec,
    extras: &Extras,
    solver: Solver,
    seed: u64,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    solving(model, queue, extras, solver, seed).finish(progress)
}

pub fn solving(
    model: &Model,
    queue: &QueueSpec,
    extras: &Extras,
    solver: Solver,
    seed: u64,
) -> Staged<'static, Result<QueueResult, QueueError>> {
    let question = Question::new(model, queue, extras);
    if let Err(refusal) = question.station() {
        return Staged::Finished(Err(refusal));
    }
    let direct = Direct {
        question: question.clone(),
        solver,
    };
    Staged::of(direct).and_then(move |solved| match solved {
        Err(QueueError::Unsolvable(reason)) if solver == Solver::Auto => {
            simulating(question, Simulation::seeded(seed)).map(move |result| {
                let mut result = result?;
                result
                    .warnings
                    .insert(0, format!("simulated, because {reason}"));
                Ok(result)
            })
        }
        solved => Staged::Finished(solved),
    })
}

/// Solves the queue where a solver takes it, and otherwise simulates it by the `fallback` plan.
pub fn solve_or_simulate(
    model: &Model,
    queue: &QueueSpec,
    extras: &Extras,
    fallback: Simulation,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    match model.has_theory() && can_solve_coarsely(queue) {
        true => solve(model, queue, extras, Solver::Auto, fallback.seed, progress),
        false => simulating(Question::new(model, queue, extras), fallback).finish(progress),
    }
}

/// Whether the coarse solver takes queues of this kind.
pub fn can_solve_coarsely(queue: &QueueSpec) -> bool {
    queue.servers == 1
}

/// A [`sketch`] of each queue.
pub fn sketching(
    model: &Model,
    queues: &[QueueSpec],
) -> Staged<'static, Result<Vec<CoarseResult>, QueueError>> {
    let part = |queue: &QueueSpec| CoarseSolve {
        model: model.clone(),
        queue: queue.clone(),
    };
    Staged::round(queues.iter().map(part), 0.0..1.0, |done| {
        Staged::Finished(done.into_iter().collect())
    })
}

/// Whether the direct solver takes only hundredths of a second.
pub fn is_quick_to_solve(model: &Model) -> bool {
    model.state_count() <= 4
}

#[derive(Serialize, Deserialize)]
pub struct Direct {
    question: Question,
    solver: Solver,
}

impl Part for Direct {
    type Output = Result<QueueResult, QueueError>;

    fn run(&self, progress: Progress) -> Self::Output {
        let Question { model, extras, .. } = &self.question;
        let station = self.question.station()?;
        let flow = Flow::new(model, &station)?;
        match self.solver {
            Solver::Auto => galerkin::solve(&flow, &station, extras, progress),
            Solver::Iteration => iteration::solve(&flow, &station, extras, progress),
        }
    }

    fn is_light(&self) -> bool {
        self.solver == Solver::Auto && is_quick_to_solve(&self.question.model)
    }
}

#[derive(Serialize, Deserialize)]
pub struct CoarseSolve {
    model: Model,
    queue: QueueSpec,
}

impl Part for CoarseSolve {
    type Output = Result<CoarseResult, QueueError>;

    fn run(&self, _: Progress) -> Self::Output {
        sketch(&self.model, &self.queue)
    }

    fn is_light(&self) -> bool {
        is_quick_to_solve(&self.model)
    }
}

fn unsolvable<T>(reason: impl Into<String>) -> Result<T, QueueError> {
    Err(QueueError::Unsolvable(reason.into()))
}
