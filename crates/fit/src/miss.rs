//! How far a model's queue is from the trace's own.

use serde::{Deserialize, Serialize};

use crate::Staged;
use burstlab_model::Model;
use burstlab_queue::{CoarseResult, QueueError, QueueSpec, Service, sketching, sweep};
use burstlab_trace::{SizeKind, Trace};

/// The loads at which the miss factor is taken.
pub const SCORED_LOADS: [f64; 4] = [0.3, 0.5, 0.7, 0.8];

/// Added to waits, in service times, before they are compared: less than this hardly matters.
pub(super) const SLIGHT_WAIT: f64 = 0.05;

/// The factor, up or down, between two sets of waits: over the mean and the 99th percentile at
/// each load, its geometric mean and its largest value. 1 is perfect agreement.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ErrorFactor {
    pub typical: f64,
    pub worst: f64,
}

impl ErrorFactor {
    pub fn between<'a>(
        pairs: impl IntoIterator<Item = (&'a CoarseResult, &'a CoarseResult)>,
    ) -> Self {
        let distances: Vec<f64> = pairs
            .into_iter()
            .flat_map(|(one, other)| [(one.mean, other.mean), (one.p99(), other.p99())])
            .map(|(one, other)| ((one + SLIGHT_WAIT) / (other + SLIGHT_WAIT)).ln().abs())
            .collect();
        Self {
            typical: (distances.iter().sum::<f64>() / distances.len().max(1) as f64).exp(),
            worst: distances.into_iter().fold(0.0, f64::max).exp(),
        }
    }
}

/// Some queues, with what the trace does in each.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ReplayBaseline {
    pub queues: Vec<QueueSpec>,
    pub replays: Vec<CoarseResult>,
}

impl ReplayBaseline {
    pub fn new(trace: &Trace, queues: Vec<QueueSpec>) -> Result<Self, QueueError> {
        Ok(Self {
            replays: sweep(trace, &queues)?,
            queues,
        })
    }

    /// With constant service.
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

    pub fn missing(self, model: &Model) -> Staged<'static, Result<ErrorFactor, QueueError>> {
        sketching(model, &self.queues)
            .widen()
            .map(move |sketches| Ok(ErrorFactor::between(sketches?.iter().zip(&self.replays))))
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
