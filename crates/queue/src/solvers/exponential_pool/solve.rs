//! A pool's chain solved, and from that a result with error bounds.

use nalgebra::DMatrix;

use super::embedded::EmbeddedChain;
use super::occupancy::Occupancy;
use super::quasi_birth_death::QuasiBirthDeath;
use super::waits::Waits;
use crate::error::{QueueError, Unsupported, unsolvable};
use crate::estimate::Estimate;
use crate::metrics::{Delay, Metrics};
use crate::queue::Queue;
use crate::result::{Algorithm, ErrorKind, ExtraMetrics, QueueResult};
use crate::service_times::ServiceTimes;
use burstlab_model::{Distribution, Model, Ssmp};
use burstlab_numeric::search::first_true;

/// Gauss points to a cell of an SSMP's gaps, in a coarse and in a fine solution.
const GAUSS_POINTS: [usize; 2] = [6, 8];
/// Places to wait, in the first attempt at a queue whose levels have to be cut off.
const FIRST_PLACES: usize = 128;
/// Levels are cut off where so few arrivals reach them.
const CUT_OFF_SHARE: f64 = 1e-22;
/// The error that any probability may have from that, and from the gaps left out as too rare.
const MIN_ABSOLUTE_ERROR: f64 = 1e-16;
const MIN_RELATIVE_ERROR: f64 = 1e-10;
/// With more round-off than this the solver gives up.
const MAX_RELATIVE_ERROR: f64 = 1e-2;
const SINGULAR: &str = "the pool's equations for this model are too near singular";

/// For a queue that [`support::exponential_pool`](crate::solvers::support::exponential_pool) takes.
pub(in crate::solvers) fn solve(
    model: &Model,
    queue: &Queue,
    extras: &ExtraMetrics,
) -> Result<QueueResult, QueueError> {
    let parameters = queue.parameters();
    let (servers, limit) = (parameters.servers, parameters.job_limit);
    let unit = queue.mean_service() / servers as f64;
    let abandonment = (parameters.patience.as_ref()).map_or(0.0, |it| unit / it.mean());
    let matrices = match model.as_map() {
        Some(map) => Some([map.d0().clone(), map.d1().clone()]),
        None => model.as_ssmp().and_then(Ssmp::map_matrices),
    };
    let (is_poisson, phases) = (
        matrices.is_some() && model.state_count() == 1,
        model.state_count(),
    );
    let chain = matrices.map(|[d0, d1]| QuasiBirthDeath {
        d0: d0 * unit,
        d1: d1 * unit,
        servers,
        abandonment,
    });
    let solve_up_to = |top| match (&chain, model.as_ssmp()) {
        (Some(chain), _) => Ok(chain.occupancy(top)?.map(|only| (vec![only], 0.0))),
        (None, Some(ssmp)) => solve_embedded(ssmp, unit, servers, top),
        (None, None) => Err(Unsupported::Model.into()),
    };
    // Levels are listed unless they form a geometric tail. Few may matter, so few are tried first.
    let mut top = (limit.is_some() || abandonment > 0.0).then_some(servers + FIRST_PLACES);
    let (solutions, rate_error) = loop {
        top = top.map(|top| top.min(limit.unwrap_or(top)));
        let Some((solutions, rate_error)) = solve_up_to(top)? else {
            return unsolvable(SINGULAR);
        };
        if top == limit || solutions[0].blocked < CUT_OFF_SHARE {
            break (solutions, rate_error);
        }
        top = top.map(|top| servers + 4 * (top - servers));
    };
    let relative_error = MIN_RELATIVE_ERROR + (1e-14 + 4.0 * rate_error) * solutions[0].spread();
    if relative_error > MAX_RELATIVE_ERROR {
        return unsolvable(SINGULAR);
    }
    let how = match (is_poisson, limit) {
        (true, Some(limit)) if limit == servers => Algorithm::ErlangB,
        (true, None) if abandonment > 0.0 => Algorithm::ErlangA,
        (true, None) => Algorithm::ErlangC,
        _ => Algorithm::MatrixAnalytic {
            levels: top.unwrap_or(servers) + 1,
            phases,
        },
    };
    let waits = solutions
        .into_iter()
        .map(|it| Waits::new(it, servers, abandonment));
    let pool = SolvedPool {
        solutions: waits.collect(),
        unit,
        relative_error,
        unqueued_service: match &parameters.service {
            ServiceTimes::Drawn(service) if limit == Some(servers) => Some(service),
            _ => None,
        },
    };
    Ok(QueueResult::from_metrics(
        &pool,
        queue,
        extras,
        ErrorKind::Estimate,
        how,
    ))
}

/// The fine solution and the coarse one, and a bound on the error of their rate matrices.
fn solve_embedded(
    ssmp: &Ssmp,
    unit: f64,
    servers: usize,
    limit: Option<usize>,
) -> Result<Option<(Vec<Occupancy>, f64)>, QueueError> {
    let (mut solutions, mut rate, mut error) = (Vec::new(), None::<DMatrix<f64>>, 0.0);
    for points in GAUSS_POINTS {
        let chain = EmbeddedChain::new(ssmp, unit, servers, limit, points)?;
        if limit.is_none() {
            let Some(found) = chain.rate_matrix(rate) else {
                return Ok(None);
            };
            (rate, error) = (Some(found.0), found.1);
        }
        match chain.occupancy(rate.clone()) {
            Some(occupancy) => solutions.insert(0, occupancy),
            None => return Ok(None),
        }
    }
    Ok(Some((solutions, error)))
}

struct SolvedPool<'a> {
    /// The best first. A second one shows the error of integrating over the gaps.
    solutions: Vec<Waits>,
    /// Seconds in the chain's unit of time.
    unit: f64,
    relative_error: f64,
    /// Where no job can wait, a sojourn is this service time, which need not be exponential.
    unqueued_service: Option<&'a Distribution>,
}

impl SolvedPool<'_> {
    /// A probability or a mean in the chain's units. The round-off of a small one grows with its
    /// logarithm, as that of an exponential does.
    fn estimate(&self, of: impl Fn(&Waits) -> f64) -> Estimate {
        let value = of(&self.solutions[0]);
        let distance = self
            .solutions
            .get(1)
            .map_or(0.0, |it| (of(it) - value).abs());
        let round_off = self.relative_error * value * (1.0 - value.clamp(1e-300, 1.0).ln());
        Estimate::around(value, 2.0 * distance + round_off + MIN_ABSOLUTE_ERROR)
    }
}

impl Metrics for SolvedPool<'_> {
    fn mean(&self, delay: Delay) -> Estimate {
        let Estimate { value, low, high } = self.estimate(|waits| waits.mean(delay));
        Estimate::new(value * self.unit, [low * self.unit, high * self.unit])
    }

    fn survival(&self, delay: Delay, time: f64) -> Estimate {
        match (self.unqueued_service, delay) {
            (Some(_), Delay::Wait) => Estimate::exact(0.0),
            (Some(service), Delay::Sojourn) => self.estimate(|_| service.survival(time)),
            (None, _) => self.estimate(|waits| waits.survival(delay, time / self.unit)),
        }
    }

    fn inverse_survival(&self, delay: Delay, probability: f64) -> Estimate {
        let best = &self.solutions[0];
        let survival = |time| match (self.unqueued_service, delay) {
            (Some(service), Delay::Sojourn) => service.survival(time),
            _ => best.survival(delay, time / self.unit),
        };
        let time_at = |probability: f64| match survival(0.0) <= probability {
            true => 0.0,
            false => first_true(self.unit * best.mean(Delay::Sojourn), 1e-13, |time| {
                survival(time) <= probability
            }),
        };
        let value = time_at(probability);
        let at_value = self.survival(delay, value);
        let margin = 2.0 * at_value.margin() + MIN_RELATIVE_ERROR * probability;
        let [low, high] =
            [margin, -margin].map(|change| time_at((probability + change).max(1e-300)));
        Estimate::new(value, [low * (1.0 - 1e-12), high])
    }

    fn loss(&self) -> Estimate {
        self.estimate(|waits| waits.occupancy.blocked)
    }

    fn abandoned(&self) -> Estimate {
        self.estimate(|waits| waits.abandoned)
    }

    fn p_found(&self, jobs: u32) -> Option<Estimate> {
        Some(self.estimate(|waits| waits.p_found(jobs as usize)))
    }

    fn tail_floor(&self) -> f64 {
        1e-9
    }
}
