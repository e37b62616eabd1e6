//! Choosing among fitted models by how well each predicts the trace's own queue.

use super::miss::{ErrorFactor, ReplayBaseline, SCORED_LOADS, sized_service};
use super::{Method, em};
use crate::Staged;
use burstlab_model::Model;
use burstlab_queue::{CoarseResult, Demand, Extras, QueueError, Service, Solver, sketching, solve};
use burstlab_trace::Trace;
use burstlab_work::SILENT;

/// Models are compared at these loads with constant service, and with sizes at two more.
pub const COMPARED_LOADS: [f64; 8] = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
const SIZED_LOADS: [f64; 2] = [0.3, 0.6];

/// A model is as good as the best if its error is no further behind than this, or if it misses by
/// no more than `SMALL_MISS`.
const CLOSE: f64 = 0.03;
const SMALL_MISS: ErrorFactor = ErrorFactor {
    typical: 1.08,
    worst: 1.25,
};
/// Where a long trace supports only a few hidden states it really has few, and a miss up to this
/// is more likely the replay's own chance than the model's fault.
const CHANCE_MISS: ErrorFactor = ErrorFactor {
    typical: 1.2,
    worst: 1.6,
};
/// Near saturation a replay is too much a matter of chance to rank models by, but one that misses
/// it by more than this, and by more than the best does, has left out a slow swing.
const SATURATED_MISS: f64 = 2.0;
const LONG_TRACE: usize = 100_000;
/// The factor by which two far tails may differ and still agree.
const SAME_TAIL: f64 = 1.05;

/// The replayed queues that models are judged against.
#[derive(Clone, Debug)]
pub struct ModelSelection {
    yardstick: ReplayBaseline,
    arrivals: usize,
}

/// How one model did.
#[derive(Clone, Debug)]
pub struct Score {
    /// At [`SCORED_LOADS`].
    pub miss: ErrorFactor,
    /// At [`COMPARED_LOADS`].
    pub sketches: Vec<CoarseResult>,
    /// Over all the judge's queues short of saturation; absent if the model lacks the trace's sizes.
    broad: Option<ErrorFactor>,
    /// The worst miss at the last of [`COMPARED_LOADS`].
    saturated: f64,
}

impl ModelSelection {
    pub fn new(trace: &Trace) -> Result<Self, QueueError> {
        let demand = Demand::from(trace);
        let sized = SIZED_LOADS
            .into_iter()
            .filter_map(|load| sized_service(demand.mean_gap, demand.mean_size, load));
        let queues = COMPARED_LOADS
            .map(Service::Load)
            .into_iter()
            .chain(sized)
            .map(Into::into);
        Ok(Self {
            yardstick: ReplayBaseline::new(trace, queues.collect())?,
            arrivals: trace.arrivals(),
        })
    }

    /// At [`COMPARED_LOADS`].
    pub fn replays(&self) -> &[CoarseResult] {
        &self.yardstick.replays[..COMPARED_LOADS.len()]
    }

    pub fn assessing(self, model: &Model) -> Staged<'static, Result<Score, QueueError>> {
        let queues = &self.yardstick.queues;
        let usable = if model.mean_size().is_some() {
            queues.len()
        } else {
            COMPARED_LOADS.len()
        };
        sketching(model, &queues[..usable])
            .widen()
            .map(move |sketches| Ok(self.standing(sketches?)))
    }

    fn standing(&self, mut sketches: Vec<CoarseResult>) -> Score {
        let ReplayBaseline { queues, replays } = &self.yardstick;
        let miss_where = |keep: &dyn Fn(&Service) -> bool| {
            ErrorFactor::between(
                queues
                    .iter()
                    .zip(sketches.iter().zip(replays))
                    .filter(|(queue, _)| keep(&queue.service))
                    .map(|(_, pair)| pair),
            )
        };
        let miss = miss_where(
            &|service| matches!(service, Service::Load(load) if SCORED_LOADS.contains(load)),
        );
        let is_saturated = |service: &Service| matches!(service, Service::Load(0.85..));
        let broad =
            (sketches.len() == queues.len()).then(|| miss_where(&|service| !is_saturated(service)));
        let saturated = miss_where(&is_saturated).worst;
        sketches.truncate(COMPARED_LOADS.len());
        Score {
            miss,
            sketches,
            broad,
            saturated,
        }
    }

    /// The smallest model among those about as good as the best.
    pub fn recommend(&self, entries: &[(Method, Model, Score)]) -> Option<Method> {
        let error = |miss: ErrorFactor| miss.typical.ln() + 0.25 * miss.worst.ln();
        let eligible = entries.iter().filter_map(|(method, model, standing)| {
            Some(((*method, model, standing.broad?), standing.saturated))
        });
        let ((.., best), best_saturated) = eligible
            .clone()
            .min_by(|a, b| error(a.0.2).total_cmp(&error(b.0.2)))?;
        let is_close =
            |&((method, model, miss), saturated): &((Method, &Model, ErrorFactor), f64)| {
                let is_within = |allowed: ErrorFactor| {
                    miss.typical <= allowed.typical && miss.worst <= allowed.worst
                };
                let is_simple = method == Method::Em
                    && self.arrivals >= LONG_TRACE
                    && model.state_count() < em::USUAL_MAX_STATES;
                let is_near = error(miss) <= error(best) + CLOSE || is_within(SMALL_MISS);
                (is_near && saturated <= best_saturated.max(SATURATED_MISS))
                    || (is_simple && is_within(CHANCE_MISS))
            };
        let mut close: Vec<_> = eligible.filter(is_close).map(|entry| entry.0).collect();
        // With one state the order of the methods is that of simplicity. With more, likelihood
        // makes the best use of the trace.
        let rank =
            |&(method, model, miss): &(Method, &Model, ErrorFactor)| match model.state_count() {
                1 => (1, Some(method), 0),
                states => (
                    states,
                    Some(Method::Em).filter(|_| method != Method::Em),
                    error(miss).to_bits(),
                ),
            };
        close.sort_by_key(rank);
        // A rare state can hide from the 99th percentile and still rule the far tail.
        let likeliest = close
            .iter()
            .find(|entry| entry.0 == Method::Em)
            .and_then(|entry| far_tail(entry.1));
        let keeps_tail = |model: &Model| {
            likeliest
                .zip(far_tail(model))
                .is_none_or(|(one, other)| one.max(other) <= SAME_TAIL * one.min(other))
        };
        close
            .iter()
            .find(|entry| entry.0 == Method::Em || likeliest.is_none() || keeps_tail(entry.1))
            .map(|entry| entry.0)
    }
}

/// The wait exceeded with probability 10⁻⁸ at load 0.7.
fn far_tail(model: &Model) -> Option<f64> {
    let extras = Extras {
        percentiles: vec![99.999_999],
        ..Extras::default()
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
    Some(result.percentiles[0].figure.value)
}
