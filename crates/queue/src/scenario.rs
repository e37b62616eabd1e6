//! What a solver or a simulation is asked, in a form that can be sent to another worker.

use serde::{Deserialize, Serialize};

use crate::error::QueueError;
use crate::queue::Queue;
use crate::result::ExtraMetrics;
use crate::schedule::spec::Schedule;
use crate::spec::QueueSpec;
use burstlab_model::Model;
use burstlab_numeric::greatest_common_divisor;

/// A model, the queue that it feeds, and the further metrics wanted.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Scenario {
    pub model: Model,
    spec: QueueSpec,
    pub extras: ExtraMetrics,
}

impl Scenario {
    pub fn new(model: &Model, spec: &QueueSpec, extras: &ExtraMetrics) -> Self {
        Self {
            model: model.clone(),
            spec: spec.clone(),
            extras: extras.clone(),
        }
    }

    /// Seconds after which both the arrival rate and the servers repeat, if either changes with
    /// the time. Both periods are whole seconds.
    pub fn period(&self) -> Option<f64> {
        let schedule = self.spec.schedule.as_ref().map(Schedule::period);
        let periods = schedule.into_iter().chain(self.model.period());
        periods.reduce(|a, b| a * b / greatest_common_divisor(a as u64, b as u64) as f64)
    }

    pub fn queue(&self) -> Result<Queue, QueueError> {
        Queue::for_model(&self.spec, &self.model)
    }
}
