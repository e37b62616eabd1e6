//! What a solver or a simulation is asked.

use serde::{Deserialize, Serialize};

use super::{Extras, Queue, QueueError, Station};
use crate::model::Model;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Question {
    pub model: Model,
    pub queue: Queue,
    pub extras: Extras,
}

impl Question {
    pub fn new(model: &Model, queue: &Queue, extras: &Extras) -> Self {
        Self {
            model: model.clone(),
            queue: queue.clone(),
            extras: extras.clone(),
        }
    }

    pub fn station(&self) -> Result<Station, QueueError> {
        Station::for_model(&self.queue, &self.model)
    }
}
