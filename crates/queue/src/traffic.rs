//! The few facts about traffic that a queue's description depends on.

use serde::{Deserialize, Serialize};

use burstlab_model::Model;
use burstlab_trace::{SizeKind, Trace};

/// What a [`QueueSpec`](crate::QueueSpec) may refer to in its traffic, be that a trace or a model.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrafficSummary {
    /// The mean interarrival time in seconds, above 0.
    pub mean_gap: f64,
    /// The jobs' mean size in bytes or seconds, if they have sizes.
    pub mean_size: Option<(SizeKind, f64)>,
    /// Seconds in a slot, if the traffic is in discrete time.
    pub slot: Option<f64>,
}

impl TrafficSummary {
    /// Leaves out the slot, which takes a pass over the trace to find.
    pub(crate) fn without_slot(trace: &Trace) -> Self {
        Self {
            mean_gap: trace.mean_gap(),
            mean_size: trace.mean_size(),
            slot: None,
        }
    }
}

impl From<&Model> for TrafficSummary {
    fn from(model: &Model) -> Self {
        Self {
            mean_gap: model.mean_gap(),
            mean_size: model.mean_size(),
            slot: model.slot(),
        }
    }
}

impl From<&Trace> for TrafficSummary {
    fn from(trace: &Trace) -> Self {
        Self {
            slot: burstlab_stats::slot_of(trace),
            ..Self::without_slot(trace)
        }
    }
}
