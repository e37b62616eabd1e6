//! The one place that chooses how a queue is answered.
//!
//! Each method has a `supports` function that destructures the queue's parameters, so a new
//! parameter does not compile until every method has accepted or refused it.

use serde::{Deserialize, Serialize};

use crate::error::Unsupported;
use crate::queue::Queue;
use crate::simulators::{events, recursions, sweep};
use crate::solvers::parts::SolverMethod;
use crate::solvers::support;
use burstlab_model::Model;

/// Which solver a user asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Solver {
    /// The direct solver, and simulation for what it cannot take.
    #[default]
    Auto,
    /// Ding and Decker's iteration from below and from above. It takes an SSMP and one server
    /// with an unlimited buffer, and refuses anything else.
    Iteration,
}

/// What is wanted of a queue.
#[derive(Clone, Copy)]
pub(crate) enum Task<'a> {
    /// Its steady state under this model.
    Solve(&'a Model, Solver),
    /// Its coarse metrics under a trace.
    ReplayCoarsely,
    /// The outcome of each job of a trace or a sample.
    RunJobs,
    /// The same, and the number of jobs that each finds.
    CountJobs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum QueueMethod {
    Solver(SolverMethod),
    Sweep,
    Recursion,
    Events,
}

/// The quickest method that supports the queue. If that is not the task's own solver or sweep,
/// the reason comes with it. The event simulator takes whatever is left.
pub(crate) fn choose(task: Task, queue: &Queue) -> (QueueMethod, Option<Unsupported>) {
    let Ok(()) = events::simulator::supports(queue);
    let job_by_job = match recursions::supports(queue, matches!(task, Task::CountJobs)) {
        true => QueueMethod::Recursion,
        false => QueueMethod::Events,
    };
    let preferred = match task {
        Task::Solve(model, Solver::Auto) => solver_for(model, queue).map(QueueMethod::Solver),
        Task::Solve(model, Solver::Iteration) => {
            support::iteration(model, queue).map(|()| QueueMethod::Solver(SolverMethod::Iteration))
        }
        Task::ReplayCoarsely => sweep::supports(queue).map(|()| QueueMethod::Sweep),
        Task::RunJobs | Task::CountJobs => Ok(job_by_job),
    };
    (preferred.unwrap_or(job_by_job), preferred.err())
}

/// A refusal is that of the solver whose kind of queue this is.
fn solver_for(model: &Model, queue: &Queue) -> Result<SolverMethod, Unsupported> {
    match support::direct(model, queue) {
        Err(Unsupported::Servers(_) | Unsupported::Patience) => {
            match support::exponential_pool(model, queue) {
                Err(Unsupported::PoolService) => {
                    support::constant_pool(model, queue).map(|()| SolverMethod::ConstantPool)
                }
                pool => pool.map(|()| SolverMethod::ExponentialPool),
            }
        }
        direct => direct.map(|()| SolverMethod::Direct),
    }
}

#[cfg(test)]
mod tests {
    use super::QueueMethod::{Events, Recursion, Sweep};
    use super::*;
    use crate::service::Service;
    use crate::spec::{Buffer, QueueSpec};
    use burstlab_model::{DistributionSpec, Ssmp};

    #[test]
    fn each_queue_gets_the_quickest_method_that_supports_it() {
        let gaps = DistributionSpec::Exponential { mean: 1.0 };
        let model = Ssmp::renewal(gaps, None).unwrap().into();
        let [direct, iteration, exponential_pool, constant_pool] = [
            SolverMethod::Direct,
            SolverMethod::Iteration,
            SolverMethod::ExponentialPool,
            SolverMethod::ConstantPool,
        ]
        .map(QueueMethod::Solver);
        let only_solved_by = |solver| [solver, Recursion, Recursion, Recursion];
        let tasks = [
            Task::Solve(&model, Solver::Auto),
            Task::Solve(&model, Solver::Iteration),
            Task::ReplayCoarsely,
            Task::RunJobs,
        ];
        let (constant, exponential) = (Service::Constant(0.5), Service::Exponential(0.5));
        let table = Service::Table(vec![(0.25, 0.5), (0.75, 0.5)]);
        let (jobs, work) = (Some(5), Some(Buffer::Seconds(3.0)));
        for (service, servers, capacity, buffer, expected) in [
            (
                &constant,
                1,
                None,
                None,
                [direct, iteration, Sweep, Recursion],
            ),
            (
                &constant,
                1,
                jobs,
                work,
                [direct, Recursion, Sweep, Recursion],
            ),
            (&exponential, 1, jobs, None, only_solved_by(direct)),
            (&table, 1, None, work, only_solved_by(direct)),
            (&exponential, 1, jobs, work, [Recursion; 4]),
            (&table, 1, jobs, None, [Recursion; 4]),
            (
                &exponential,
                2,
                jobs,
                None,
                only_solved_by(exponential_pool),
            ),
            (&constant, 2, None, None, only_solved_by(constant_pool)),
            (
                &constant,
                2,
                Some(2),
                None,
                only_solved_by(exponential_pool),
            ),
            (&table, 2, None, None, [Recursion; 4]),
            (&constant, 2, jobs, None, [Recursion; 4]),
            (&constant, 64, None, work, [Recursion; 4]),
            (&constant, 65, None, work, [Events; 4]),
        ] {
            let service = service.clone();
            let spec = QueueSpec {
                service,
                capacity,
                buffer,
                servers,
                ..QueueSpec::default()
            };
            let queue = Queue::for_model(&spec, &model).unwrap();
            assert_eq!(tasks.map(|task| choose(task, &queue).0), expected, "{spec}");
        }
    }
}
