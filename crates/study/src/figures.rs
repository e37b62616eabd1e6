//! What is known of a study so far. An `Option` is `None` until it has been worked out, and stays
//! so if no open view needs it.

use burstlab_capacity::{LossCurve, Scenario, SizedQueue, Target};
use burstlab_fit::{Agreement, ErrorFactor, Method, ModelSelection, Refusal, Score};
use burstlab_model::Model;
use burstlab_papers::{ExperimentError, ExperimentResult};
use burstlab_queue::{QueueError, QueueResult, QueueSpec, TrafficSummary};
use burstlab_stats::Summary;
use burstlab_work::Shared;

use crate::caveats::{Drift, ReplayCaveat, is_poor};
use crate::curves::{Curve, Profile};
use crate::holdout::Holdout;
use crate::jobs::JobMeans;
use crate::timeline::Timeline;
use crate::traffic::Origin;

/// The figures of any study.
pub enum Figures {
    /// There is no study yet, or its first figures are still to come.
    Nothing,
    Traffic(Box<TrafficFigures>),
    Experiment(Shared<Result<ExperimentResult, ExperimentError>>),
}

/// The figures of a trace or a model in a queue.
pub struct TrafficFigures {
    /// What was asked, as in the [`Study`](crate::Study).
    pub queue: QueueSpec,
    pub target: Option<Target>,
    pub growth: Option<f64>,

    pub origin: Origin,
    /// Of the range that is studied, at all hours.
    pub timeline: Shared<Timeline>,
    pub summary: Summary,
    pub job_means: JobMeans,
    pub demand: TrafficSummary,
    /// What was done about the jobs that gave up.
    pub workload_note: Option<String>,
    pub drift: Option<Drift>,
    pub curves: Option<Shared<Vec<Curve>>>,

    pub replay: Option<Result<QueueResult, QueueError>>,
    pub replay_caveats: Vec<ReplayCaveat>,
    /// Whether loss against the buffer can be drawn for this queue without simulating each point.
    pub has_loss_curves: bool,
    pub replay_losses: Option<LossCurve>,

    pub selection: Option<Shared<ModelSelection>>,
    /// One for each fitting method, from the simplest; or just the model that was given.
    pub candidates: Vec<Candidate>,
    /// An index into `candidates`.
    pub recommended: Option<usize>,
    /// Whether the multiscale model was fitted for the queue asked, and not for one server at any load.
    pub is_focused: bool,
    /// The recommended model against the replay, in the queue that the replay finds for the target.
    pub sized_agreement: Option<Agreement>,
    pub holdout: Option<Result<Holdout, String>>,

    /// For those scenarios that are done, in the order of [`Scenario::all`].
    pub sized: Vec<(Scenario, Result<SizedQueue, String>)>,
    pub grown: Vec<(Scenario, Result<QueueResult, String>)>,
    /// For a model that was given: Poisson arrivals at its rate, in the same queue.
    pub poisson: Option<Result<QueueResult, String>>,
    pub further: Option<FurtherMeasurements>,
}

/// The trace's profile, and that of each candidate that has a model, by its index.
pub struct FurtherMeasurements {
    pub measured: Shared<Profile>,
    pub models: Vec<(usize, Shared<Profile>)>,
}

/// A model of the traffic, and how it does.
#[derive(Clone, Default)]
pub struct Candidate {
    /// None for a model that was given.
    pub method: Option<Method>,
    pub fitted: Option<Result<Shared<Model>, Refusal>>,
    /// Against the replay, on the queues that models are compared on.
    pub score: Option<Result<Shared<Score>, QueueError>>,
    /// In the study's queue.
    pub result: Option<Result<QueueResult, QueueError>>,
    /// Of that result with the replay.
    pub agreement: Option<Agreement>,
    pub losses: Option<LossCurve>,
    /// One for each of [`TrafficFigures::curves`].
    pub curves: Option<Shared<Vec<Curve>>>,
}

impl Candidate {
    /// Its name in JSON, and the key of its colour.
    pub fn key(&self) -> &'static str {
        self.method.map_or("model", Method::key)
    }

    pub fn title(&self) -> &'static str {
        self.method.map_or("Model", Method::title)
    }

    pub fn model(&self) -> Option<&Shared<Model>> {
        self.fitted.as_ref()?.as_ref().ok()
    }

    pub fn scored(&self) -> Option<&Shared<Score>> {
        self.score.as_ref()?.as_ref().ok()
    }

    pub fn solved(&self) -> Option<&QueueResult> {
        self.result.as_ref()?.as_ref().ok()
    }

    /// Whether the choice of a model has to wait for this one.
    pub(crate) fn is_eligible(&self) -> bool {
        self.method.is_none_or(Method::may_be_recommended)
    }
}

impl TrafficFigures {
    pub fn has_trace(&self) -> bool {
        self.origin.is_trace()
    }

    pub fn replayed(&self) -> Option<&QueueResult> {
        self.replay.as_ref()?.as_ref().ok()
    }

    pub fn recommended(&self) -> Option<&Candidate> {
        self.candidates.get(self.recommended?)
    }

    /// The recommended model against the replay, in the queue that answers the target or else in
    /// the study's own.
    pub fn agreement(&self) -> Option<Agreement> {
        self.sized_agreement.or(self.recommended()?.agreement)
    }

    /// The recommended model's error factor over the usual loads, if that rules it out. A model
    /// that was fitted for one queue need not be good at others.
    pub fn poor_error_factor(&self) -> Option<ErrorFactor> {
        let error = self.recommended()?.scored()?.error_factor;
        (is_poor(error) && !self.is_focused).then_some(error)
    }

    /// Whether the recommended model may be relied on; None until it has been compared with the
    /// replay.
    pub fn is_trusted(&self) -> Option<bool> {
        match self.poor_error_factor() {
            Some(_) => Some(false),
            None => self.agreement().map(|agreement| agreement.is_trusted()),
        }
    }

    /// Why the queue has no result for any model.
    pub fn queue_refusal(&self) -> Option<&QueueError> {
        let first = match self.has_trace() {
            true => &self.replay,
            false => &self.candidates[0].result,
        };
        first.as_ref()?.as_ref().err()
    }

    /// Those with an error factor first, best first.
    pub fn ranked(&self) -> Vec<&Candidate> {
        let error = |candidate: &Candidate| {
            candidate
                .scored()
                .map_or(f64::INFINITY, |score| score.error_factor.typical)
        };
        let mut ranked: Vec<&Candidate> = self.candidates.iter().collect();
        ranked.sort_by(|a, b| error(a).total_cmp(&error(b)));
        ranked
    }
}
