//! From the runs of a replay or a simulation to its result.

use super::exact_replay::ExactReplay;
use super::replications::Replications;
use super::statistics::RunStatistics;
use crate::error::QueueError;
use crate::queue::Queue;
use crate::result::{Algorithm, ErrorKind, ExtraMetrics, QueueResult};
use burstlab_trace::Trace;

/// A single run of a `trace` is exact, and several runs give confidence intervals. Refuses a
/// queue that served no job, which leaves no wait to report.
pub(crate) fn summarize(
    runs: &[RunStatistics],
    trace: Option<&Trace>,
    queue: &Queue,
    extras: &ExtraMetrics,
    how: Algorithm,
) -> Result<QueueResult, QueueError> {
    if runs.iter().all(|run| run.served() == 0.0) {
        return Err(match queue.parameters().work_limit {
            Some(limit) if runs[0].loss() == 1.0 => QueueError::NothingFits(limit),
            _ => QueueError::NoneServed,
        });
    }
    Ok(if let ([run], Some(trace)) = (runs, trace) {
        let metrics = ExactReplay { trace, queue, run };
        QueueResult::from_metrics(&metrics, queue, extras, ErrorKind::Exact, how)
    } else {
        let metrics = Replications::new(runs);
        QueueResult::from_metrics(&metrics, queue, extras, ErrorKind::ConfidenceInterval, how)
    })
}
