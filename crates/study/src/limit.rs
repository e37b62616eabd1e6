//! What rate limit passes a trace: by replay at once, and by model once one is fitted.

use burstlab_capacity::{BurstSearch, LimitCurve, LimitError, LimitSpec, RateLimit, ReplayedLimit};
use burstlab_stats::Measurements;
use burstlab_work::Shared;

use crate::caveats::MIN_EVENTS;
use crate::error::StudyError;
use crate::parts::Results;
use crate::queries::limit::{ReplayCurve, ReplayLimit, SolveLimit};
use crate::range::jobs_in_range;
use crate::spec::Study;
use crate::traffic::{Origin, Traffic};
use crate::traffic_study::traffic_figures;
use crate::views::Views;

/// A model whose burst is further than this factor from the replay's is not trusted.
const MAX_TRUSTED_BURST_ERROR: f64 = 1.5;
/// Agreeing with the replay at a higher loss than this says nothing of a rarer one.
const MAX_STAND_IN_LOSS: f64 = 0.05;
/// A model's curve takes several solutions for each point, so it has no more than these.
const MAX_MODEL_POINTS: usize = 8;

/// What is known so far of the rate limit that a trace needs.
#[derive(Clone)]
pub struct LimitFigures {
    pub spec: LimitSpec,
    pub origin: Origin,
    /// Of the range that is studied: its jobs, and the seconds that they span.
    pub arrivals: usize,
    pub duration: f64,
    pub curve: Shared<LimitCurve>,
    /// At the refill that was asked, or else at the curve's knee.
    pub replay: Shared<ReplayedLimit>,
    /// `None` until it is known, and for good where it is not wanted, where each client has a
    /// bucket, and for a loss of 0.
    pub model: Option<Result<ModelLimit, String>>,
}

/// The recommended model's answer, at the replay's refill.
#[derive(Clone)]
pub struct ModelLimit {
    pub key: &'static str,
    pub title: &'static str,
    pub limit: RateLimit,
    /// The loss at which model and replay are compared: the one asked, or else the smallest that
    /// the trace can show.
    pub compared_at: f64,
    /// The factor, up or down, between their bursts at that loss.
    pub error_factor: f64,
    /// At some of the replayed curve's refills, as they are found.
    pub curve: Vec<RateLimit>,
}

/// Why there is no rate limit to show.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum LimitRefusal {
    #[error("a rate limit is found by replaying a trace: generate one from this model")]
    NoTrace,
    #[error(transparent)]
    Study(#[from] StudyError),
    #[error(transparent)]
    Limit(#[from] LimitError),
}

impl LimitFigures {
    /// The smallest loss of which the trace holds enough rejections to show it.
    pub fn min_visible_loss(&self) -> f64 {
        (MIN_EVENTS / self.arrivals as f64).min(0.5)
    }
}

impl ModelLimit {
    pub fn is_trusted(&self) -> bool {
        is_trusted_burst(self.error_factor)
    }

    /// The burst of its curve, if that has a point at this refill.
    pub fn burst_at(&self, refill: f64) -> Option<u64> {
        let mut buckets = self.curve.iter().map(|point| point.bucket);
        Some(buckets.find(|bucket| bucket.refill == refill)?.burst)
    }
}

/// The factor, up or down, between a model's burst and the replay's.
pub fn burst_error(solved: u64, replayed: u64) -> f64 {
    solved.max(replayed) as f64 / solved.min(replayed) as f64
}

/// Whether a model with this [`burst_error`] may be relied on.
pub fn is_trusted_burst(error_factor: f64) -> bool {
    error_factor <= MAX_TRUSTED_BURST_ERROR
}

/// The figures so far, asking `results` for those that are missing. `None` until the trace has
/// been replayed, which never waits for a fit.
///
/// Of `study` it reads the range, the seed and the fits' choices. It keeps no state.
pub fn limit_figures(
    traffic: &Traffic,
    study: &Study,
    spec: LimitSpec,
    with_model: bool,
    results: &mut Results,
) -> Option<Result<LimitFigures, LimitRefusal>> {
    let mut figures = replayed_figures(traffic, study, spec, results).transpose()?;
    if let Ok((figures, measurements)) = &mut figures
        && with_model
        && !spec.per_client
        && spec.loss > 0.0
    {
        figures.model = model_limit(traffic, study, figures, measurements, results);
    }
    Some(figures.map(|(figures, _)| figures))
}

fn replayed_figures(
    traffic: &Traffic,
    study: &Study,
    spec: LimitSpec,
    results: &mut Results,
) -> Result<Option<(LimitFigures, Shared<Measurements>)>, LimitRefusal> {
    if !traffic.origin.is_trace() {
        return Err(LimitRefusal::NoTrace);
    }
    spec.check().map_err(LimitError::from)?;
    let Some(measurements) = jobs_in_range(traffic, study, results).transpose()? else {
        return Ok(None);
    };
    let any_refill = LimitSpec {
        refill: None,
        ..spec
    };
    let curve = results.get(ReplayCurve(measurements.clone(), any_refill));
    let Some(curve) = curve.transpose()? else {
        return Ok(None);
    };
    let refill = spec.refill.unwrap_or(curve.knee.refill);
    let replay = results.get(ReplayLimit(measurements.clone(), any_refill, refill));
    Ok(replay.transpose()?.map(|replay| {
        let figures = LimitFigures {
            spec,
            origin: traffic.origin.clone(),
            arrivals: measurements.trace().arrivals(),
            duration: measurements.trace().duration(),
            curve,
            replay,
            model: None,
        };
        (figures, measurements)
    }))
}

fn model_limit(
    traffic: &Traffic,
    study: &Study,
    figures: &LimitFigures,
    measurements: &Shared<Measurements>,
    results: &mut Results,
) -> Option<Result<ModelLimit, String>> {
    let (spec, bucket) = (figures.spec, figures.replay.limit.bucket);
    let compared_at = spec.loss.max(figures.min_visible_loss());
    if compared_at > spec.loss.max(MAX_STAND_IN_LOSS) {
        return Some(Err(
            "the trace has too few jobs to judge a model by".to_owned()
        ));
    }
    let visible = LimitSpec {
        loss: compared_at,
        refill: None,
        ..spec
    };
    let replayed = results.get(ReplayLimit(measurements.clone(), visible, bucket.refill))?;
    let replayed = replayed.ok()?.limit.bucket;
    let of_bucket = Study {
        range: study.range,
        hours: study.hours.clone(),
        queue: replayed.as_queue(spec.tokens),
        seed: study.seed,
        fit: study.fit,
        ..Study::default()
    };
    let fitted = traffic_figures(traffic, &of_bucket, Views::RECOMMENDATION, results)?.ok()?;
    let recommended = fitted.recommended()?;
    let Some(model) = recommended.model() else {
        return Some(Err("no model could be fitted to this trace".to_owned()));
    };
    let mut solve = |loss, guess, is_precise| {
        let search = BurstSearch {
            tokens: spec.tokens,
            loss,
            guess,
            min_burst: figures.replay.min_burst,
            is_precise,
            seed: study.seed,
        };
        results.get(SolveLimit(model.clone(), search))
    };
    let asked = solve(spec.loss, bucket, true);
    let compared = solve(compared_at, replayed, true);
    let points = &figures.curve.points;
    let curve = (points.iter())
        .step_by(points.len().div_ceil(MAX_MODEL_POINTS))
        .filter(|_| BurstSearch::has_curve(spec.loss))
        .filter_map(|point| solve(spec.loss, point.bucket, false)?.ok())
        .collect();
    let compared = compared?;
    Some(asked?.and_then(|limit| {
        Ok(ModelLimit {
            key: recommended.key(),
            title: recommended.title(),
            limit,
            compared_at,
            error_factor: burst_error(compared?.bucket.burst, replayed.burst),
            curve,
        })
    }))
}
