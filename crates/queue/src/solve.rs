//! A model's steady state: solved where a solver supports the queue, and simulated where none does.

use crate::coarse::CoarseResult;
use crate::error::{QueueError, Unsupported};
use crate::method::{QueueMethod, Solver, Task, choose};
use crate::parts::Staged;
use crate::queue::Queue;
use crate::result::{ExtraMetrics, QueueResult};
use crate::scenario::Scenario;
use crate::simulate::{Simulation, simulate, simulating};
use crate::solvers::parts::{CoarseSolve, FullSolve, SolverMethod};
use crate::solvers::support;
use crate::spec::QueueSpec;
use burstlab_model::Model;
use burstlab_work::Progress;

/// The queue's steady state under the model.
///
/// With [`Solver::Auto`], a queue that cannot be solved is simulated to ±1% from `seed`, and the
/// result's first warning says why.
pub fn solve(
    model: &Model,
    spec: &QueueSpec,
    extras: &ExtraMetrics,
    solver: Solver,
    seed: u64,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    solving(model, spec, extras, solver, seed).finish(progress)
}

/// [`solve`], in parts that other workers can do.
pub fn solving(
    model: &Model,
    spec: &QueueSpec,
    extras: &ExtraMetrics,
    solver: Solver,
    seed: u64,
) -> Staged<'static, Result<QueueResult, QueueError>> {
    solving_within(model, spec, extras, solver, Simulation::seeded(seed))
}

/// [`solving`], with this plan for whatever has to be simulated.
pub fn solving_within(
    model: &Model,
    spec: &QueueSpec,
    extras: &ExtraMetrics,
    solver: Solver,
    plan: Simulation,
) -> Staged<'static, Result<QueueResult, QueueError>> {
    let scenario = Scenario::new(model, spec, extras);
    let queue = match scenario.queue() {
        Ok(queue) => queue,
        Err(invalid) => return Staged::Finished(Err(invalid)),
    };
    let attempt = match choose(Task::Solve(model, solver), &queue) {
        (QueueMethod::Solver(method), _) => Staged::of(FullSolve {
            scenario: scenario.clone(),
            method,
        }),
        (_, Some(reason)) => Staged::Finished(Err(reason.into())),
        (_, None) => simulating(scenario.clone(), plan),
    };
    // A solver that supports a queue may still give up on it, for want of memory or precision.
    attempt.and_then(move |solved| match solved {
        Err(QueueError::Unsolvable(reason)) if solver == Solver::Auto => simulating(scenario, plan)
            .map(move |result| {
                let mut result = result?;
                result
                    .warnings
                    .insert(0, format!("simulated, because {reason}"));
                Ok(result)
            }),
        solved => Staged::Finished(solved),
    })
}

/// One trial of a search: [`solve`] where a solver takes the queue, and otherwise a simulation by
/// the `fallback` plan, with no warning about it.
///
/// A trial with one server that is simulated only for its limits, or because the solver gave up,
/// has solved trials beside it in the search. So that it compares with them, it runs to ±1%.
pub fn solve_or_simulate(
    model: &Model,
    spec: &QueueSpec,
    extras: &ExtraMetrics,
    fallback: Simulation,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    let queue = Queue::for_model(spec, model)?;
    match choose(Task::Solve(model, Solver::Auto), &queue) {
        (QueueMethod::Solver(SolverMethod::Direct), _) | (_, Some(Unsupported::JobLimit)) => {
            solve(model, spec, extras, Solver::Auto, fallback.seed, progress)
        }
        (QueueMethod::Solver(_), _) => {
            solving_within(model, spec, extras, Solver::Auto, fallback).finish(progress)
        }
        _ => simulate(model, spec, extras, fallback, progress),
    }
}

/// Whether [`solve_coarsely`](crate::solve_coarsely) supports queues with this kind of service, these servers and
/// these limits. It may still refuse a model or a load.
pub fn can_solve_coarsely(spec: &QueueSpec) -> bool {
    Queue::for_any_traffic(spec).is_ok_and(|queue| support::coarse(&queue).is_ok())
}

/// The coarse solution of each queue, in parts that other workers can do.
pub fn solving_coarsely(
    model: &Model,
    specs: &[QueueSpec],
) -> Staged<'static, Result<Vec<CoarseResult>, QueueError>> {
    let part = |spec: &QueueSpec| CoarseSolve {
        model: model.clone(),
        spec: spec.clone(),
    };
    Staged::round(specs.iter().map(part), 0.0..1.0, |done| {
        Staged::Finished(done.into_iter().collect())
    })
}
