//! Solutions as parts of a computation, which any worker can do.

use serde::{Deserialize, Serialize};

use super::input::MarkovInput;
use super::{constant_pool, exponential_pool, galerkin, iteration};
use crate::coarse::CoarseResult;
use crate::error::QueueError;
use crate::result::QueueResult;
use crate::scenario::Scenario;
use crate::spec::QueueSpec;
use burstlab_model::Model;
use burstlab_work::{Part, Progress};

/// Whether the direct solver takes only hundredths of a second.
pub fn is_quick_to_solve(model: &Model) -> bool {
    model.state_count() <= 4
}

/// The solvers that give a full result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum SolverMethod {
    Direct,
    Iteration,
    ExponentialPool,
    ConstantPool,
}

/// A solution with error bounds, by a method that supports the queue.
#[derive(Serialize, Deserialize)]
pub struct FullSolve {
    pub(crate) scenario: Scenario,
    pub(crate) method: SolverMethod,
}

impl Part for FullSolve {
    type Output = Result<QueueResult, QueueError>;

    fn run(&self, progress: Progress) -> Self::Output {
        let Scenario { model, extras, .. } = &self.scenario;
        let queue = self.scenario.queue()?;
        let input = || MarkovInput::new(model, &queue);
        match self.method {
            SolverMethod::Direct => galerkin::direct::solve(&input()?, &queue, extras, progress),
            SolverMethod::Iteration => iteration::solve::solve(&input()?, &queue, extras, progress),
            SolverMethod::ConstantPool => {
                constant_pool::solve::solve(model, &queue, extras, progress)
            }
            SolverMethod::ExponentialPool => exponential_pool::solve::solve(model, &queue, extras),
        }
    }

    fn is_light(&self) -> bool {
        self.method == SolverMethod::Direct && is_quick_to_solve(&self.scenario.model)
    }
}

/// A coarse solution of one queue.
#[derive(Serialize, Deserialize)]
pub struct CoarseSolve {
    pub(crate) model: Model,
    pub(crate) spec: QueueSpec,
}

impl Part for CoarseSolve {
    type Output = Result<CoarseResult, QueueError>;

    fn run(&self, _: Progress) -> Self::Output {
        galerkin::coarse::solve_coarsely(&self.model, &self.spec)
    }

    fn is_light(&self) -> bool {
        is_quick_to_solve(&self.model)
    }
}
