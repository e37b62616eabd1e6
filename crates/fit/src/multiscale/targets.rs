//! The queues in which the model is matched to the replayed trace.

use crate::baseline::{ReplayBaseline, sized_service};
use burstlab_queue::{QueueError, QueueSpec, Service};
use burstlab_trace::Trace;

/// The loads of the first queues, which have constant service and no limit.
pub(super) const LOADS: [f64; 8] = [0.15, 0.3, 0.42, 0.53, 0.63, 0.72, 0.81, 0.9];
/// The load and the capacity of those that have a limit.
const LIMITED: [(f64, u32); 6] = [
    (0.45, 12),
    (0.5, 50),
    (0.55, 200),
    (0.8, 10),
    (0.8, 40),
    (0.8, 160),
];
/// The loads of those whose service follows the sizes, if the trace has any.
const SIZED_LOADS: [f64; 4] = [0.15, 0.35, 0.55, 0.75];

pub(super) fn baseline(trace: &Trace) -> Result<ReplayBaseline, QueueError> {
    let constant = |load| QueueSpec::from(Service::Load(load));
    let sized =
        |load| sized_service(trace.mean_gap(), trace.mean_size(), load).map(QueueSpec::from);
    let limited = LIMITED.map(|(load, capacity)| constant(load).with_capacity(capacity));
    let queues = LOADS
        .map(constant)
        .into_iter()
        .chain(limited)
        .chain(SIZED_LOADS.into_iter().filter_map(sized));
    ReplayBaseline::new(trace, queues.collect())
}
