//! The replay baseline, and the error factor of a model against it.

use serde::{Deserialize, Serialize};

use burstlab_queue::{CoarseResult, QueueError, QueueSpec, Service, sweep};
use burstlab_trace::{SizeKind, Trace};

/// The loads at which the reported error factor is taken.
pub const SCORED_LOADS: [f64; 4] = [0.3, 0.5, 0.7, 0.8];

/// Added to waits, in service times, before they are compared: a shorter wait hardly matters,
/// and the ratio of two such would swamp the rest.
pub(super) const WAIT_OFFSET: f64 = 0.05;

/// Added to shares of jobs lost before they are compared: a trace of so many arrivals cannot show
/// fewer than some twenty.
pub(super) fn loss_offset(arrivals: usize) -> f64 {
    20.0 / arrivals as f64
}

/// How far apart two sets of waits are, as a factor of 1 or more. 1 is perfect agreement.
///
/// The mean and the 99th percentile of the wait in each queue, in service times, each give
/// exp |ln((a + 0.05) / (b + 0.05))|, so too high and too low count alike. In JSON it is `miss`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ErrorFactor {
    /// The geometric mean of those factors.
    pub typical: f64,
    /// Their maximum.
    pub worst: f64,
}

impl ErrorFactor {
    /// Whether neither of its factors is above that of `allowed`.
    pub fn is_within(self, allowed: Self) -> bool {
        self.typical <= allowed.typical && self.worst <= allowed.worst
    }

    /// Each pair has two results for one queue, in either order. With no pairs it is 1.
    pub fn between<'a>(
        pairs: impl IntoIterator<Item = (&'a CoarseResult, &'a CoarseResult)>,
    ) -> Self {
        let distances: Vec<f64> = pairs
            .into_iter()
            .flat_map(|(one, other)| [(one.mean, other.mean), (one.p99(), other.p99())])
            .map(|(one, other)| ((one + WAIT_OFFSET) / (other + WAIT_OFFSET)).ln().abs())
            .collect();
        Self {
            typical: (distances.iter().sum::<f64>() / distances.len().max(1) as f64).exp(),
            worst: distances.into_iter().fold(0.0, f64::max).exp(),
        }
    }
}

/// Some queues with the result of replaying a trace through each: what a model should reproduce.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReplayBaseline {
    pub queues: Vec<QueueSpec>,
    /// One for each queue.
    pub replays: Vec<CoarseResult>,
}

impl ReplayBaseline {
    /// Replays the trace through each queue.
    pub fn new(trace: &Trace, queues: Vec<QueueSpec>) -> Result<Self, QueueError> {
        Ok(Self {
            replays: sweep(trace, &queues)?,
            queues,
        })
    }

    /// For one server with constant service at each of these loads.
    pub fn at_loads(trace: &Trace, loads: &[f64]) -> Result<Self, QueueError> {
        Self::new(
            trace,
            loads
                .iter()
                .map(|&load| Service::Load(load).into())
                .collect(),
        )
    }

    /// Only the queues with these indices.
    pub(super) fn select(&self, indices: &[usize]) -> Self {
        Self {
            queues: indices
                .iter()
                .map(|&index| self.queues[index].clone())
                .collect(),
            replays: indices.iter().map(|&index| self.replays[index]).collect(),
        }
    }
}

/// The service that follows the jobs' sizes and gives this load, if they have any.
pub fn sized_service(
    mean_gap: f64,
    mean_size: Option<(SizeKind, f64)>,
    load: f64,
) -> Option<Service> {
    let (kind, size) = mean_size.filter(|&(_, size)| size > 0.0)?;
    let per_second = size / (load * mean_gap);
    Some(match kind {
        SizeKind::Bytes => Service::Rate(8.0 * per_second),
        SizeKind::Seconds => Service::Speed(per_second),
    })
}
