//! What a solver or a simulation is asked.

use serde::{Deserialize, Serialize};

use super::{Extras, Queue, QueueError, QueueSpec};
use burstlab_model::Model;

#[derive(Clone, Serialize, Deserialize)]
pub struct Question {
    pub model: Model,
    pub queue: QueueSpec,
    pub extras: Extras,
}

impl Question {
    pub fn new(model: &Model, queue: &QueueSpec, extras: &Extras) -> Self {
        Self {
            model: model.clone(),
            queue: queue.clone(),
            extras: extras.clone(),
        }
    }

    pub fn station(&self) -> Result<Queue, QueueError> {
        Queue::for_model(&self.queue, &self.model)
    }
}
