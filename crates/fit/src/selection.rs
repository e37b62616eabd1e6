//! Model selection: scoring fitted models against the replayed trace, and choosing one.

use crate::baseline::{ErrorFactor, ReplayBaseline, SCORED_LOADS, sized_service};
use crate::em::search::MAX_AUTOMATIC_STATES;
use crate::method::Method;
use crate::parts::Staged;
use burstlab_model::Model;
use burstlab_queue::{
    CoarseResult, ExtraMetrics, QueueError, Service, Solver, TrafficSummary, solve,
    solving_coarsely,
};
use burstlab_trace::Trace;
use burstlab_work::SILENT;

/// Models are compared at these loads with constant service, and with sizes at two more.
pub const COMPARED_LOADS: [f64; 8] = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
const SIZED_LOADS: [f64; 2] = [0.3, 0.6];

/// A model is as good as the best if its [`penalty`] is within this of the best one's, or if its
/// error factor is within [`SMALL_ERROR`].
const PENALTY_TOLERANCE: f64 = 0.03;
const SMALL_ERROR: ErrorFactor = ErrorFactor {
    typical: 1.08,
    worst: 1.25,
};
/// If a long trace supports only a few hidden states, its source really has few. An error factor
/// up to this is then more likely the replay's sampling error than a fault of the model.
const SAMPLING_ERROR: ErrorFactor = ErrorFactor {
    typical: 1.2,
    worst: 1.6,
};
/// Near saturation a replay is too noisy to rank models by. But a model that is off there by more
/// than this factor, and by more than the best model, lacks a slow change of rate that the trace
/// has.
const MAX_SATURATED_ERROR: f64 = 2.0;
const LONG_TRACE: usize = 100_000;
/// The factor by which two far tails may differ and still agree.
const TAIL_TOLERANCE: f64 = 1.05;

/// Chooses among models fitted to one trace, by how well each reproduces the trace's queues.
///
/// The queues have one server: with constant service at [`COMPARED_LOADS`], and at two more loads
/// with service that follows the sizes, if there are any. docs/accuracy.md gives the rule.
#[derive(Clone, Debug)]
pub struct ModelSelection {
    baseline: ReplayBaseline,
    arrivals: usize,
}

/// How well one model reproduces the queues of a [`ModelSelection`].
#[derive(Clone, Debug)]
pub struct Score {
    /// The error factor at [`SCORED_LOADS`].
    pub error_factor: ErrorFactor,
    /// The model's coarse results at [`COMPARED_LOADS`].
    pub results: Vec<CoarseResult>,
    /// The error factor over all queues short of saturation; absent if the model lacks the trace's
    /// sizes.
    overall: Option<ErrorFactor>,
    /// The maximum error factor at the last of [`COMPARED_LOADS`].
    saturated: f64,
}

impl Score {
    /// Whether its errors are so small that they may be the replay's own, by chance.
    pub fn is_within_sampling_error(&self) -> bool {
        self.overall
            .is_some_and(|error| error.is_within(SAMPLING_ERROR))
    }
}

impl ReplayBaseline {
    /// The model's error factor over these queues, by the coarse solver.
    pub fn error_factor_of(
        self,
        model: &Model,
    ) -> Staged<'static, Result<ErrorFactor, QueueError>> {
        solving_coarsely(model, &self.queues)
            .widen()
            .map(move |results| Ok(ErrorFactor::between(results?.iter().zip(&self.replays))))
    }
}

impl ModelSelection {
    /// Replays the trace.
    pub fn new(trace: &Trace) -> Result<Self, QueueError> {
        let demand = TrafficSummary::from(trace);
        let sized = SIZED_LOADS
            .into_iter()
            .filter_map(|load| sized_service(demand.mean_gap, demand.mean_size, load));
        let queues = COMPARED_LOADS
            .map(Service::Load)
            .into_iter()
            .chain(sized)
            .map(Into::into);
        Ok(Self {
            baseline: ReplayBaseline::new(trace, queues.collect())?,
            arrivals: trace.arrivals(),
        })
    }

    /// The trace's results at [`COMPARED_LOADS`].
    pub fn replays(&self) -> &[CoarseResult] {
        &self.baseline.replays[..COMPARED_LOADS.len()]
    }

    /// Scores one model.
    pub fn scoring(self, model: &Model) -> Staged<'static, Result<Score, QueueError>> {
        let queues = &self.baseline.queues;
        let usable = if model.mean_size().is_some() {
            queues.len()
        } else {
            COMPARED_LOADS.len()
        };
        solving_coarsely(model, &queues[..usable])
            .widen()
            .map(move |results| Ok(self.score(results?)))
    }

    fn score(&self, mut results: Vec<CoarseResult>) -> Score {
        let ReplayBaseline { queues, replays } = &self.baseline;
        let error_where = |keep: &dyn Fn(&Service) -> bool| {
            ErrorFactor::between(
                queues
                    .iter()
                    .zip(results.iter().zip(replays))
                    .filter(|(queue, _)| keep(&queue.service))
                    .map(|(_, pair)| pair),
            )
        };
        let scored = error_where(
            &|service| matches!(service, Service::Load(load) if SCORED_LOADS.contains(load)),
        );
        let is_saturated = |service: &Service| matches!(service, Service::Load(0.85..));
        let overall =
            (results.len() == queues.len()).then(|| error_where(&|service| !is_saturated(service)));
        let saturated = error_where(&is_saturated).worst;
        results.truncate(COMPARED_LOADS.len());
        Score {
            error_factor: scored,
            results,
            overall,
            saturated,
        }
    }

    /// The method whose model has the fewest states among those about as good as the best.
    pub fn recommend(&self, entries: &[(Method, Model, Score)]) -> Option<Method> {
        let eligible = entries.iter().filter_map(|(method, model, score)| {
            Some(Eligible {
                method: *method,
                model,
                error: score.overall?,
                saturated: score.saturated,
            })
        });
        let best = eligible
            .clone()
            .min_by(|a, b| penalty(a.error).total_cmp(&penalty(b.error)))?;
        let mut close: Vec<_> = eligible.filter(|it| self.is_close(it, &best)).collect();
        // Among models of one state, the methods' own order is that of simplicity. Among larger
        // ones of equal size, maximum likelihood makes the best use of the trace.
        close.sort_by_key(|it| match it.model.state_count() {
            1 => (1, Some(it.method), 0),
            states => (
                states,
                Some(Method::Em).filter(|_| it.method != Method::Em),
                penalty(it.error).to_bits(),
            ),
        });
        // A rare state can leave the 99th percentile alone and still decide the far tail, so a
        // model displaces the maximum-likelihood one only if their far tails agree.
        let em = close.iter().find(|it| it.method == Method::Em);
        let em_tail = em.and_then(|it| far_tail(it.model));
        let keeps_tail = |model: &Model| {
            let tails = em_tail.and_then(|one| Some((one, far_tail(model)?)));
            tails.is_none_or(|(one, other)| one.max(other) <= TAIL_TOLERANCE * one.min(other))
        };
        close
            .iter()
            .find(|it| it.method == Method::Em || keeps_tail(it.model))
            .map(|it| it.method)
    }

    fn is_close(&self, entry: &Eligible, best: &Eligible) -> bool {
        let has_few_states = entry.method == Method::Em
            && self.arrivals >= LONG_TRACE
            && entry.model.state_count() < MAX_AUTOMATIC_STATES;
        let is_near = penalty(entry.error) <= penalty(best.error) + PENALTY_TOLERANCE
            || entry.error.is_within(SMALL_ERROR);
        (is_near && entry.saturated <= best.saturated.max(MAX_SATURATED_ERROR))
            || (has_few_states && entry.error.is_within(SAMPLING_ERROR))
    }
}

/// A model that could be scored in every queue.
struct Eligible<'a> {
    method: Method,
    model: &'a Model,
    error: ErrorFactor,
    saturated: f64,
}

/// An error factor as one number to rank by.
fn penalty(error: ErrorFactor) -> f64 {
    error.typical.ln() + 0.25 * error.worst.ln()
}

/// The wait exceeded with probability 10⁻⁸ at load 0.7.
fn far_tail(model: &Model) -> Option<f64> {
    let extras = ExtraMetrics {
        percentiles: vec![99.999_999],
        ..ExtraMetrics::default()
    };
    let result = solve(
        model,
        &Service::Load(0.7).into(),
        &extras,
        Solver::Auto,
        0,
        SILENT,
    )
    .ok()?;
    Some(result.percentiles[0].estimate.value)
}
