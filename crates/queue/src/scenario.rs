//! What a solver or a simulation is asked, in a form that can be sent to another worker.

use serde::{Deserialize, Serialize};

use crate::error::QueueError;
use crate::queue::Queue;
use crate::result::ExtraMetrics;
use crate::spec::QueueSpec;
use burstlab_model::Model;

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

    pub fn queue(&self) -> Result<Queue, QueueError> {
        Queue::for_model(&self.spec, &self.model)
    }
}
