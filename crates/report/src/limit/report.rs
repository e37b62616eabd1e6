//! What `burstlab limit` prints.

use burstlab_capacity::{ClientLimits, RateLimit, Tokens};
use burstlab_study::{LimitFigures, ModelLimit};
use serde::{Deserialize, Serialize};

use super::section::section;
use super::settings::Setting;
use super::words;
use crate::reading_warnings::reading_warnings;
use crate::view::Section;

/// Its fields' names are released: see docs/command.md.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LimitReport {
    /// The replay's finding in one sentence. It does not change when the model arrives.
    pub answer: String,
    pub tokens: Tokens,
    pub replay: RateLimit,
    pub model: Option<ModelLimitReport>,
    /// Why the model has no answer.
    pub model_refusal: Option<String>,
    pub curve: Vec<LimitPoint>,
    pub nginx: Option<Setting>,
    pub tc: Option<Setting>,
    pub clients: Option<ClientLimits>,
    pub warnings: Vec<String>,
    pub sections: Vec<Section>,
}

/// The recommended model's bucket, and how far it is from the replay's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModelLimitReport {
    pub key: String,
    #[serde(flatten)]
    pub limit: RateLimit,
    pub error_factor: f64,
    /// The loss at which that factor was measured.
    pub compared_at: f64,
    pub trusted: bool,
}

/// The replay's bucket at one refill, and the model's burst where that was solved.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LimitPoint {
    #[serde(flatten)]
    pub replay: RateLimit,
    pub model_burst: Option<u64>,
}

impl LimitReport {
    pub fn of(figures: &LimitFigures) -> Self {
        let (spec, replay) = (figures.spec, &figures.replay);
        let model = figures.model.as_ref().and_then(|it| it.as_ref().ok());
        let point = |&replay: &RateLimit| LimitPoint {
            replay,
            model_burst: model.and_then(|model| model.burst_at(replay.bucket.refill)),
        };
        let nginx = replay.nginx.map(|it| Setting::nginx(it, spec.per_client));
        let tc = replay.tbf.map(Setting::tc);
        let warnings = words::warnings(figures);
        Self {
            answer: words::answer(figures),
            tokens: spec.tokens,
            replay: replay.limit,
            model: model.map(ModelLimitReport::of),
            model_refusal: figures.model.clone().and_then(Result::err),
            curve: figures.curve.points.iter().map(point).collect(),
            sections: vec![section(figures, nginx.as_ref().or(tc.as_ref()), &warnings)],
            nginx,
            tc,
            clients: replay.clients.clone(),
            warnings: [reading_warnings(&figures.origin), warnings].concat(),
        }
    }
}

impl ModelLimitReport {
    fn of(model: &ModelLimit) -> Self {
        Self {
            key: model.key.to_owned(),
            limit: model.limit,
            error_factor: model.error_factor,
            compared_at: model.compared_at,
            trusted: model.is_trusted(),
        }
    }
}
