//! What a trace records of each job beyond its arrival.

use burstlab_trace::Trace;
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
