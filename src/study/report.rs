//! The outcome of a study.

use serde::{Deserialize, Serialize};

use super::view::Section;
use crate::model::Model;
use crate::queue::QueueResult;
use crate::stats::Summary;
use crate::trace::ReadNotes;

/// Whatever is not worked out yet is absent.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// The finding in one sentence.
    pub answer: Option<String>,
    pub trace: Option<TraceReport>,
    /// Why the queue has no result, such as that it is unstable.
    pub queue_refusal: Option<String>,
    pub replay: Option<QueueResult>,
    pub models: Vec<ModelReport>,
    /// The key of the model to trust.
    pub recommended: Option<String>,
    pub warnings: Vec<String>,
    /// All of the above for people to read, in order.
    pub sections: Vec<Section>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TraceReport {
    #[serde(flatten)]
    pub summary: Summary,
    pub warnings: Vec<String>,
    /// Absent for a generated trace.
    pub read: Option<ReadNotes>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModelReport {
    /// The fitting method, or `model` for one that was given.
    pub key: String,
    pub title: String,
    pub model: Option<Model>,
    pub result: Option<QueueResult>,
    /// Why there is no model, or no result for it.
    pub refusal: Option<String>,
}

impl TraceReport {
    pub fn new(summary: Summary, read: Option<ReadNotes>) -> Self {
        let warnings = read
            .as_ref()
            .map(|notes| notes.warnings.clone())
            .unwrap_or_default();
        Self {
            summary,
            warnings,
            read,
        }
    }
}

impl Report {
    pub fn recommended_model(&self) -> Option<&Model> {
        let recommended = self
            .models
            .iter()
            .find(|model| Some(&model.key) == self.recommended.as_ref());
        recommended?.model.as_ref()
    }
}
