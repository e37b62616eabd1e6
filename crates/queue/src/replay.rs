//! A trace's own jobs through a queue that starts empty.

use crate::coarse::{COARSE_TAILS, CoarseResult};
use crate::error::QueueError;
use crate::method::{Task, choose};
use crate::queue::Queue;
use crate::result::{Algorithm, ExtraMetrics, QueueResult};
use crate::run::sample_path::arrivals_of;
use crate::run::statistics::RunStatistics;
use crate::run::summary::summarize;
use crate::simulators;
use crate::spec::QueueSpec;
use burstlab_numeric::random::stream;
use burstlab_trace::Trace;

/// Random service times are drawn for about this many jobs in all, in 5 to 40 replications.
const DRAWN_JOBS: usize = 2_000_000;

/// What the trace's jobs meet in this queue.
///
/// The result is exact unless service times are random. Only then does `seed` matter, and the
/// intervals are over the service times alone.
pub fn replay(
    trace: &Trace,
    spec: &QueueSpec,
    extras: &ExtraMetrics,
    seed: u64,
) -> Result<QueueResult, QueueError> {
    let queue = Queue::for_trace(spec, trace)?;
    let replications = match queue.parameters().service.is_random() {
        true => (DRAWN_JOBS / trace.arrivals()).clamp(5, 40),
        false => 1,
    };
    let run = |index: usize| {
        let random = stream(seed, index as u64);
        RunStatistics::new(&queue, extras).with_run(&queue, arrivals_of(trace), 0, random)
    };
    let runs: Vec<RunStatistics> = (0..replications).map(run).collect();
    let how = Algorithm::Replay {
        arrivals: trace.arrivals() as u64,
        replications,
    };
    summarize(&runs, Some(trace), &queue, extras, how)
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
