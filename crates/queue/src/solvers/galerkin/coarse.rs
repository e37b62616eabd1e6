//! The coarse solver: one solution on a rough discretization, with no error bound.

use super::discretization::Discretization;
use super::problem::Problem;
use crate::coarse::CoarseResult;
use crate::error::QueueError;
use crate::queue::Queue;
use crate::solvers::input::MarkovInput;
use crate::solvers::support;
use crate::spec::QueueSpec;
use burstlab_model::Model;

/// The queue's main metrics to a few percent, several times quicker than [`solve`](crate::solve).
/// It refuses what it cannot solve, and never simulates. Losses below 10⁻⁸ may come out as 0.
pub fn solve_coarsely(model: &Model, spec: &QueueSpec) -> Result<CoarseResult, QueueError> {
    let terms = if model.state_count() > 16 { 3 } else { 4 };
    let problem = coarse_problem(model, spec, terms)?;
    let solution = problem.solve(&problem.first_mesh()?)?;
    Ok(problem.delays(&solution).coarse_result())
}

/// With `terms` polynomials on an element.
pub(super) fn coarse_problem(
    model: &Model,
    spec: &QueueSpec,
    terms: usize,
) -> Result<Problem, QueueError> {
    let queue = Queue::for_model(spec, model)?;
    support::coarse(&queue)?;
    let input = MarkovInput::new(model, &queue)?;
    Problem::new(&input, &queue, Discretization::coarse(terms))
}
