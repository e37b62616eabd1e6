//! What has been worked out about one traffic, kept so that a change redoes only what it touches.

use std::sync::Arc;

use super::curves::Curve;
use super::view::Chart;
use crate::fit::Method;
use crate::model::Model;
use crate::queue::{QueueError, QueueResult};
use crate::stats::Measurements;

/// None until it has been worked out.
pub(super) type Outcome<T> = Option<Result<T, QueueError>>;

pub(super) struct Findings {
    /// Of the trace, or of a sample of a model that was given on its own.
    pub measurements: Arc<Measurements>,
    pub timeline: Chart,
    pub curves: Vec<Curve>,
    pub candidates: Vec<Candidate>,
    pub replay: Outcome<QueueResult>,
}

pub(super) struct Candidate {
    /// None for a model that was given.
    pub method: Option<Method>,
    /// Or why the method does not apply.
    pub fitted: Option<Result<Fitted, String>>,
    pub result: Outcome<QueueResult>,
}

pub(super) struct Fitted {
    pub model: Model,
    /// One for each of [`Findings::curves`].
    pub overlays: Vec<Vec<[f64; 2]>>,
}

impl Fitted {
    pub fn new(model: Model, curves: &[Curve]) -> Self {
        Self {
            overlays: curves.iter().map(|curve| curve.overlay(&model)).collect(),
            model,
        }
    }
}

impl Candidate {
    pub fn key(&self) -> &'static str {
        self.method.map_or("model", Method::key)
    }

    pub fn title(&self) -> &'static str {
        self.method.map_or("Model", Method::title)
    }

    pub fn fit(&self) -> Option<&Fitted> {
        self.fitted.as_ref()?.as_ref().ok()
    }

    pub fn solved(&self) -> Option<&QueueResult> {
        self.result.as_ref()?.as_ref().ok()
    }

    pub fn refusal(&self) -> Option<String> {
        match (&self.fitted, &self.result) {
            (Some(Err(reason)), _) => Some(reason.clone()),
            (_, Some(Err(error))) => Some(error.to_string()),
            _ => None,
        }
    }
}

impl Findings {
    pub fn replayed(&self) -> Option<&QueueResult> {
        self.replay.as_ref()?.as_ref().ok()
    }

    pub fn has_trace(&self) -> bool {
        self.candidates
            .iter()
            .all(|candidate| candidate.method.is_some())
    }

    /// Why the queue has no result for any model.
    pub fn queue_refusal(&self) -> Option<&QueueError> {
        let first = if self.has_trace() {
            &self.replay
        } else {
            &self.candidates[0].result
        };
        first.as_ref()?.as_ref().err()
    }
}
