//! What has been worked out about one traffic, kept so that a change redoes only what it touches.
//! Each part is None until it has been worked out.

use std::sync::Arc;

use super::curves::Curve;
use super::losses::LossCurve;
use super::schedule::Change;
use super::sizing::{Case, SizedQueue};
use super::trust::{Holdout, drift};
use super::view::{Chart, Section};
use burstlab_fit::{Method, ModelSelection, Score};
use burstlab_model::Model;
use burstlab_queue::{QueueError, QueueResult};
use burstlab_stats::Measurements;

pub(super) type Outcome<T> = Option<Result<T, QueueError>>;

pub(super) struct Findings {
    /// Of the trace, or of a sample of a model that was given on its own.
    pub measurements: Arc<Measurements>,
    pub timeline: Chart,
    pub curves: Arc<[Curve]>,
    /// The warning about a trace whose rate has a trend or a cycle.
    pub drift: Option<String>,
    pub candidates: Vec<Candidate>,
    pub judge: Outcome<ModelSelection>,
    /// An index into `candidates`.
    pub recommended: Option<usize>,
    pub holdout: Option<Result<Holdout, String>>,
    pub further: Option<Section>,
    pub replay: Outcome<QueueResult>,
    pub replay_losses: Option<LossCurve>,
    /// The study's queue under more traffic.
    pub grown: Vec<(Case, Result<QueueResult, String>)>,
    pub sized: Vec<(Case, Result<SizedQueue, String>)>,
}

pub(super) struct Candidate {
    /// None for a model that was given.
    pub method: Option<Method>,
    /// Or why the method does not apply.
    pub fitted: Option<Result<Fitted, String>>,
    pub standing: Outcome<Score>,
    pub result: Outcome<QueueResult>,
    pub losses: Option<LossCurve>,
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
    pub fn new(method: Option<Method>, fitted: Option<Fitted>) -> Self {
        Self {
            method,
            fitted: fitted.map(Ok),
            standing: None,
            result: None,
            losses: None,
        }
    }

    pub fn key(&self) -> &'static str {
        self.method.map_or("model", Method::key)
    }

    pub fn title(&self) -> &'static str {
        self.method.map_or("Model", Method::title)
    }

    /// The title for its measured curves, which for some models come from a sample.
    pub fn curve_title(&self) -> String {
        let is_sampled = self.model().is_some_and(|model| !model.has_theory());
        format!(
            "{}{}",
            self.title(),
            if is_sampled { " (sampled)" } else { "" }
        )
    }

    pub fn fit(&self) -> Option<&Fitted> {
        self.fitted.as_ref()?.as_ref().ok()
    }

    pub fn model(&self) -> Option<&Model> {
        self.fit().map(|fitted| &fitted.model)
    }

    pub fn assessed(&self) -> Option<&Score> {
        self.standing.as_ref()?.as_ref().ok()
    }

    pub fn solved(&self) -> Option<&QueueResult> {
        self.result.as_ref()?.as_ref().ok()
    }

    pub fn refusal(&self) -> Option<String> {
        match (&self.fitted, &self.result) {
            (Some(Err(reason)), _) => Some(reason.clone()),
            (_, Some(Err(QueueError::NoBytes | QueueError::NoDurations))) => {
                Some("this kind of model has no job sizes".to_owned())
            }
            (_, Some(Err(error))) => Some(error.to_string()),
            _ => None,
        }
    }
}

impl Findings {
    pub fn new(
        measurements: Arc<Measurements>,
        timeline: Chart,
        curves: Vec<Curve>,
        candidates: Vec<Candidate>,
    ) -> Self {
        let given = candidates
            .iter()
            .position(|candidate| candidate.method.is_none());
        Self {
            recommended: given,
            drift: given.is_none().then(|| drift(&measurements)).flatten(),
            measurements,
            timeline,
            curves: curves.into(),
            candidates,
            judge: None,
            holdout: None,
            further: None,
            replay: None,
            replay_losses: None,
            grown: Vec::new(),
            sized: Vec::new(),
        }
    }

    pub fn forget(&mut self, change: &Change) {
        for &index in &change.fits {
            self.candidates[index] = Candidate::new(self.candidates[index].method, None);
            self.further = None;
        }
        if change.recommendation {
            (self.recommended, self.holdout) = (None, None);
        }

        if change.results {
            self.replay = None;
            self.candidates
                .iter_mut()
                .for_each(|candidate| candidate.result = None);
        }
        if change.losses {
            self.replay_losses = None;
            self.candidates
                .iter_mut()
                .for_each(|candidate| candidate.losses = None);
        }
        if change.grown {
            self.grown.clear();
        }
        if change.sized {
            self.sized.clear();
        }
    }

    pub fn replayed(&self) -> Option<&QueueResult> {
        self.replay.as_ref()?.as_ref().ok()
    }

    pub fn judge(&self) -> Option<&ModelSelection> {
        self.judge.as_ref()?.as_ref().ok()
    }

    pub fn trusted(&self) -> Option<&Candidate> {
        self.candidates.get(self.recommended?)
    }

    pub fn has_trace(&self) -> bool {
        self.candidates
            .iter()
            .all(|candidate| candidate.method.is_some())
    }

    /// The name of the measured series.
    pub fn label(&self) -> &str {
        &self.timeline.series[0].label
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

    /// Those with a miss factor first, best first.
    pub fn ranked(&self) -> Vec<&Candidate> {
        let miss = |candidate: &Candidate| {
            candidate
                .assessed()
                .map_or(f64::INFINITY, |standing| standing.miss.typical)
        };
        let mut ranked: Vec<&Candidate> = self.candidates.iter().collect();
        ranked.sort_by(|a, b| miss(a).total_cmp(&miss(b)));
        ranked
    }

    /// Whether a model's lines are drawn from the start. All twelve would hide each other.
    pub fn is_featured(&self, key: &str) -> bool {
        let usual = [
            Method::Poisson,
            Method::Renewal,
            Method::Ding,
            Method::Em,
            Method::Multiscale,
        ];
        usual.iter().any(|method| method.key() == key)
            || self.trusted().is_some_and(|trusted| trusted.key() == key)
    }
}
