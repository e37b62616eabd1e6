//! The metrics that every method provides, and a result put together from them.

use crate::estimate::{Estimate, Point};
use crate::queue::Queue;
use crate::result::{
    Algorithm, Deadline, ErrorKind, ExtraMetrics, Provenance, QueueResult, Uncertainty,
};
use burstlab_numeric::log_spaced;

/// The two delays that a job has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Delay {
    /// From arrival to the start of service.
    Wait,
    /// From arrival to the end of service.
    Sojourn,
}

/// What a method must provide for a [`QueueResult`] to be put together.
pub(crate) trait Metrics {
    fn mean(&self, delay: Delay) -> Estimate;
    /// P(delay > `time`).
    fn survival(&self, delay: Delay, time: f64) -> Estimate;
    /// The shortest delay that is exceeded with no more than this probability.
    fn inverse_survival(&self, delay: Delay, probability: f64) -> Estimate;
    /// The blocking probability.
    fn loss(&self) -> Estimate;
    /// The share of arrivals that give up. A method that takes no patience has none.
    fn abandoned(&self) -> Estimate {
        Estimate::exact(0.0)
    }
    /// The probability that an arrival finds `jobs` or more in the system, where the method knows it.
    fn p_found(&self, jobs: u32) -> Option<Estimate>;
    /// The smallest tail probability that is worth drawing.
    fn tail_floor(&self) -> f64;
    /// A time near this one at which the tail is cheap to read.
    fn tail_point_near(&self, time: f64) -> f64 {
        time
    }
}

impl QueueResult {
    pub(crate) fn from_metrics(
        metrics: &impl Metrics,
        queue: &Queue,
        extras: &ExtraMetrics,
        kind: ErrorKind,
        how: Algorithm,
    ) -> Self {
        let [mean_wait, mean_sojourn] =
            [Delay::Wait, Delay::Sojourn].map(|delay| metrics.mean(delay));
        let [p99_wait, p99_sojourn] =
            [Delay::Wait, Delay::Sojourn].map(|delay| metrics.inverse_survival(delay, 0.01));
        let survival = |at: f64| Point {
            at,
            estimate: metrics.survival(Delay::Wait, at).at_most(1.0),
        };
        let percentiles = |delay, percents: &[f64]| {
            let point = |&at: &f64| Point {
                at,
                estimate: metrics.inverse_survival(delay, (100.0 - at) / 100.0),
            };
            percents.iter().map(point).collect()
        };
        let found = |jobs: u32| {
            Some(Point {
                at: jobs.into(),
                estimate: metrics.p_found(jobs)?.at_most(1.0),
            })
        };
        let p_wait = survival(0.0).estimate;
        let loss = if queue.is_limited() {
            metrics.loss().at_most(1.0)
        } else {
            Estimate::exact(0.0)
        };
        let has_patience = queue.parameters().patience.is_some();
        let abandoned = match has_patience {
            true => metrics.abandoned().at_most(1.0),
            false => Estimate::exact(0.0),
        };
        let late = extras.deadline.filter(|_| has_patience).map(|deadline| {
            let slow = match deadline {
                Deadline::Wait(time) => metrics.survival(Delay::Wait, time),
                Deadline::Sojourn(time) => metrics.survival(Delay::Sojourn, time),
            };
            late_share([loss, abandoned, slow.at_most(1.0)])
        });
        let mut tail: Vec<Point> = tail_times(metrics, queue)
            .into_iter()
            .map(survival)
            .collect();
        tail.retain(|point| point.estimate.value > 0.0);
        let p_found: Vec<Point> = extras
            .jobs_found
            .iter()
            .copied()
            .filter_map(found)
            .collect();
        let mut warnings = Vec::new();
        if p_found.len() < extras.jobs_found.len() {
            warnings.push("this solver does not count the jobs that an arrival finds; simulate the queue for that".to_owned());
        }
        Self {
            load: queue.load(),
            mean_service: queue.mean_service(),
            mean_wait: mean_wait.value,
            p_wait: p_wait.value,
            p99_wait: p99_wait.value,
            loss: loss.value,
            abandoned: abandoned.value,
            mean_sojourn: mean_sojourn.value,
            p99_sojourn: p99_sojourn.value,
            method: match how {
                Algorithm::Replay { .. } => Provenance::Replayed,
                Algorithm::Simulation { .. } => Provenance::Simulated,
                _ => Provenance::Solved,
            },
            error: Uncertainty {
                kind,
                mean_wait: mean_wait.range(),
                p_wait: p_wait.range(),
                p99_wait: p99_wait.range(),
                loss: loss.range(),
                abandoned: abandoned.range(),
                mean_sojourn: mean_sojourn.range(),
                p99_sojourn: p99_sojourn.range(),
            },
            how,
            tail,
            p_wait_over: extras.waits.iter().copied().map(survival).collect(),
            percentiles: percentiles(Delay::Wait, &extras.percentiles),
            sojourn_percentiles: percentiles(Delay::Sojourn, &extras.sojourn_percentiles),
            late,
            p_found,
            warnings,
        }
    }
}

/// From the shares of arrivals blocked and abandoned, and the share of served jobs that were slow.
fn late_share(shares: [Estimate; 3]) -> Estimate {
    let at = |end: fn(Estimate) -> f64| {
        let [blocked, abandoned, slow] = shares.map(end);
        let unserved = (blocked + abandoned).min(1.0);
        unserved + (1.0 - unserved) * slow
    };
    Estimate::new(at(|it| it.value), [at(|it| it.low), at(|it| it.high)])
}

/// Times that draw the tail smoothly on a linear and on a logarithmic axis.
fn tail_times(metrics: &impl Metrics, queue: &Queue) -> Vec<f64> {
    const LINEAR_POINTS: u32 = 32;
    const LOG_POINTS: usize = 64;
    let last = metrics
        .inverse_survival(Delay::Wait, metrics.tail_floor())
        .value
        * (1.0 - 1e-6);
    if last <= 0.0 {
        return vec![0.0];
    }
    let first = queue.mean_service().min(last) / 20.0;
    let linear = (0..LINEAR_POINTS).map(|step| last * f64::from(step) / f64::from(LINEAR_POINTS));
    let times = linear.chain(log_spaced(first, last, LOG_POINTS));
    let mut times: Vec<f64> = times.map(|time| metrics.tail_point_near(time)).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}
