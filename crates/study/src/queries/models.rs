//! Fitting models, scoring them against the replay, and choosing one.

use burstlab_fit::{
    FitOptions, Focus, Method, ModelSelection, Refusal, Score, fitting, fitting_for,
};
use burstlab_model::Model;
use burstlab_queue::QueueError;
use burstlab_stats::Measurements;
use burstlab_work::{Progress, Query, Shared};
use serde::Serialize;

use crate::parts::{Staged, StudyPart};

/// One method's model of the trace.
#[derive(Serialize)]
pub struct Fit {
    pub measurements: Shared<Measurements>,
    pub method: Method,
    /// Only those that the method reads, so that another method's do not refit it.
    pub options: FitOptions,
    /// Likewise, empty but for the multiscale method.
    pub focus: Focus,
    pub seed: u64,
}

impl Query for Fit {
    type Parts = StudyPart;
    type Output = Result<Shared<Model>, Refusal>;

    fn stage(&self) -> String {
        format!("Fitting: {}", self.method.title())
    }

    fn start(self, progress: Progress) -> Staged<Self::Output> {
        let Self {
            measurements,
            method,
            options,
            focus,
            seed,
        } = self;
        let fit = match method {
            Method::Multiscale => fitting_for(&focus, measurements, seed, progress),
            _ => fitting(method, measurements, &options, seed, progress),
        };
        fit.map(|fitted| fitted.map(Shared::new)).widen()
    }
}

/// Replays the queues on which models are compared.
#[derive(Serialize)]
pub struct PrepareSelection(pub Shared<Measurements>);

impl Query for PrepareSelection {
    type Parts = StudyPart;
    type Output = Result<Shared<ModelSelection>, QueueError>;

    fn stage(&self) -> String {
        "Replaying the trace".to_owned()
    }

    fn start(self, _: Progress) -> Staged<Self::Output> {
        Staged::Finished(ModelSelection::new(self.0.trace()).map(Shared::new))
    }
}

/// A model's error factors against the replays of a [`ModelSelection`].
#[derive(Serialize)]
pub struct ScoreModel {
    pub selection: Shared<ModelSelection>,
    pub model: Shared<Model>,
    pub title: &'static str,
}

impl Query for ScoreModel {
    type Parts = StudyPart;
    type Output = Result<Shared<Score>, QueueError>;

    fn stage(&self) -> String {
        format!("Comparing with the trace: {}", self.title)
    }

    fn start(self, _: Progress) -> Staged<Self::Output> {
        let scoring = ModelSelection::clone(&self.selection).scoring(&self.model);
        scoring.map(|score| score.map(Shared::new)).widen()
    }
}

/// The method to trust, of those that were fitted and scored.
#[derive(Serialize)]
pub struct Recommend {
    pub selection: Shared<ModelSelection>,
    pub entries: Vec<(Method, Shared<Model>, Shared<Score>)>,
}

impl Query for Recommend {
    type Parts = StudyPart;
    type Output = Option<Method>;

    fn stage(&self) -> String {
        "Choosing a model".to_owned()
    }

    fn start(self, _: Progress) -> Staged<Self::Output> {
        let owned = |(method, model, score): &(Method, Shared<Model>, Shared<Score>)| {
            (*method, Model::clone(model), Score::clone(score))
        };
        let entries: Vec<_> = self.entries.iter().map(owned).collect();
        Staged::Finished(self.selection.recommend(&entries))
    }
}
