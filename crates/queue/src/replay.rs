//! A trace's own jobs through a queue that starts empty.

use crate::coarse::{COARSE_TAILS, CoarseResult};
use crate::error::QueueError;
use crate::method::{Task, choose};
use crate::queue::Queue;
use crate::result::{Algorithm, ExtraMetrics, QueueResult};
use crate::run::sample_path::{arrivals_of, run_jobs};
use crate::run::statistics::RunStatistics;
use crate::run::summary::summarize;
use crate::simulators;
use crate::simulators::job::JobRecord;
use crate::spec::QueueSpec;
use crate::workload::Workload;
use burstlab_numeric::random::stream;
use burstlab_trace::Trace;

/// Random service times are drawn for about this many jobs in all, in 5 to 40 replications.
const DRAWN_JOBS: usize = 2_000_000;

/// What the jobs of the trace's [`Workload`] meet in this queue.
///
/// The result is exact unless service times or patience are random. The intervals are then over
/// those draws alone, which are the same for any number of servers.
pub fn replay(
    trace: &Trace,
    spec: &QueueSpec,
    extras: &ExtraMetrics,
    seed: u64,
) -> Result<QueueResult, QueueError> {
    let workload = Workload::new(trace, spec, seed)?;
    let trace = &workload.trace;
    let queue = Queue::for_trace(&workload.queue, trace)?;
    let replications = match queue.is_random() {
        true => (DRAWN_JOBS / trace.arrivals()).clamp(5, 40),
        false => 1,
    };
    let run = |index: usize| {
        let random = stream(seed, index as u64);
        RunStatistics::new(&queue, extras).with_run(&queue, arrivals_of(trace), &0.into(), random)
    };
    let runs: Vec<RunStatistics> = (0..replications).map(run).collect();
    let how = Algorithm::Replay {
        arrivals: trace.arrivals() as u64,
        replications,
    };
    let mut result = summarize(&runs, Some(trace), &queue, extras, how)?;
    result.warnings.extend(workload.note);
    Ok(result)
}

/// Reports what each job of the trace's [`Workload`] meets, once, at any load. Jobs that are
/// served come in order of arrival; the others may not.
pub fn replay_jobs(
    trace: &Trace,
    spec: &QueueSpec,
    seed: u64,
    mut report: impl FnMut(JobRecord),
) -> Result<(), QueueError> {
    let Workload { trace, queue, .. } = Workload::new(trace, spec, seed)?;
    let queue = Queue::for_trace_at_any_load(&queue, &trace)?;
    run_all_jobs(&queue, &trace, seed, &mut report);
    Ok(())
}

/// Not generic, so that the simulators are compiled once, here, whoever calls.
fn run_all_jobs(queue: &Queue, trace: &Trace, seed: u64, report: &mut dyn FnMut(JobRecord)) {
    run_jobs(queue, false, arrivals_of(trace), stream(seed, 0), report);
}

/// Replays eight queues in each pass over the trace. Each must have one server, and a service that
/// is constant or follows the size; only with constant service may it limit the jobs.
///
/// Means and losses are exact. Quantiles come from a sample of the work that arrivals find, blocked
/// ones included.
pub fn sweep(trace: &Trace, specs: &[QueueSpec]) -> Result<Vec<CoarseResult>, QueueError> {
    let check = |spec| {
        let queue = Queue::for_trace(spec, trace)?;
        match choose(Task::ReplayCoarsely, &queue) {
            (_, Some(reason)) => Err(reason.into()),
            (_, None) => Ok(queue),
        }
    };
    let queues: Vec<Queue> = specs.iter().map(check).collect::<Result<_, QueueError>>()?;
    Ok(simulators::sweep::run(trace, &queues))
}

/// The coarse metrics of each queue: from a [`sweep`] where it takes them all, and otherwise from
/// single replays, each made only when the iterator reaches it.
pub fn replay_each<'a>(
    trace: &'a Trace,
    specs: &'a [QueueSpec],
    seed: u64,
) -> impl Iterator<Item = Result<CoarseResult, QueueError>> + 'a {
    let swept = sweep(trace, specs).ok();
    let extras = ExtraMetrics {
        percentiles: COARSE_TAILS.map(|tail| 100.0 - 100.0 * tail).into(),
        ..ExtraMetrics::default()
    };
    specs.iter().enumerate().map(move |(index, spec)| {
        if let Some(swept) = &swept {
            return Ok(swept[index]);
        }
        let result = replay(trace, spec, &extras, seed)?;
        let quantile =
            |index: usize| result.percentiles[index].estimate.value / result.mean_service;
        Ok(CoarseResult {
            mean: result.mean_wait / result.mean_service,
            quantiles: std::array::from_fn(quantile),
            loss: result.loss,
        })
    })
}
