//! What a trace records of each job beyond its arrival, and which of that a queue uses.

use burstlab_queue::QueueSpec;
use burstlab_trace::{SizeKind, Trace};
use serde::{Deserialize, Serialize};

/// The means of a trace's other fields, each `None` where it lacks that field. Times are seconds,
/// over the jobs that did not give up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct JobMeans {
    #[serde(rename = "mean_size")]
    pub bytes: Option<f64>,
    #[serde(rename = "mean_duration")]
    pub duration: Option<f64>,
    #[serde(rename = "mean_recorded_wait")]
    pub recorded_wait: Option<f64>,
}

impl JobMeans {
    pub fn of(trace: &Trace) -> Self {
        Self {
            bytes: trace.mean_bytes(),
            duration: trace.mean_duration(),
            recorded_wait: trace.mean_recorded_wait(),
        }
    }
}

/// The field that the queue's service times come from, if that is not the one that the trace is
/// sized by already.
pub fn size_to_switch_to(trace: &Trace, queue: &QueueSpec) -> Option<SizeKind> {
    let wanted = queue.service.kind().needs_sizes()?;
    let present = trace.mean_size().map(|(kind, _)| kind);
    (present != Some(wanted) && trace.sized_by(wanted).is_some()).then_some(wanted)
}
