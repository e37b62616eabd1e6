//! Waits, sojourns and loss, read from the levels that arrivals find.

use super::flow::Flow;
use crate::answers::Delay;
use crate::station::INSTANT;
use crate::{COARSE_TAILS, CoarseResult};
use burstlab_numeric::poisson::poisson_weights;
use burstlab_numeric::search::first_true;

/// The levels found by the jobs of one service time, as shares of all arrivals.
pub(super) trait Levels {
    /// Those admitted above `level`; all admitted if it is negative.
    fn admitted_above(&self, level: i64) -> f64;
    /// The sum of level times share over those admitted.
    fn moment(&self) -> f64;
    fn lost(&self) -> f64;
}

pub(super) struct Waits<L> {
    /// Each service time in slots, with what its jobs find.
    groups: Vec<(f64, L)>,
    admitted: f64,
    slot: f64,
    mean_service: f64,
    counts_jobs: Option<f64>,
    /// Whether a job is refused exactly when some number of them are present.
    is_full_at_a_count: bool,
}

impl<L: Levels> Waits<L> {
    pub fn new(flow: &Flow, slot: f64, groups: Vec<(f64, L)>) -> Self {
        let admitted = groups
            .iter()
            .map(|(_, levels)| levels.admitted_above(-1))
            .sum();
        Self {
            groups,
            admitted,
            slot,
            mean_service: flow.mean_service,
            counts_jobs: flow.counts_jobs,
            is_full_at_a_count: flow
                .limit
                .map(|limit| limit / flow.mean_service)
                .is_none_or(|jobs| (jobs - jobs.round()).abs() < 1e-9 * jobs),
        }
    }

    /// Sums a quantity of each group and the slots that its delay adds to its level, per job admitted.
    fn per_job(&self, delay: Delay, of_group: impl Fn(&L, f64) -> f64) -> f64 {
        let term = |(service, levels): &(f64, L)| {
            of_group(levels, if delay == Delay::Wait { 0.0 } else { *service })
        };
        self.groups.iter().map(term).sum::<f64>() / self.admitted
    }

    pub fn mean(&self, delay: Delay) -> f64 {
        self.slot
            * self.per_job(delay, |levels, added| {
                levels.moment() + added * levels.admitted_above(-1)
            })
    }

    /// P(delay > `time`).
    pub fn survival(&self, delay: Delay, time: f64) -> f64 {
        let above = |slots: f64| {
            self.per_job(delay, |levels, added| {
                levels.admitted_above((slots - added).floor() as i64)
            })
        };
        match self.counts_jobs {
            // The delay outlasts `time` if fewer services end by then than it has to sit through.
            Some(points) => poisson_weights(time / self.slot, points)
                .into_iter()
                .map(|(ended, weight)| weight * above(ended as f64))
                .sum(),
            None => above((time + INSTANT * self.mean_service) / self.slot),
        }
    }

    pub fn inverse_survival(&self, delay: Delay, probability: f64) -> f64 {
        if self.survival(delay, 0.0) <= probability {
            return 0.0;
        }
        let time = first_true(self.mean(Delay::Sojourn), 1e-11, |time| {
            self.survival(delay, time) <= probability
        });
        let whole = (time / self.slot).round() * self.slot;
        if (whole - time).abs() <= 2.0 * INSTANT * self.mean_service.max(time) {
            whole
        } else {
            time
        }
    }

    pub fn sketch(&self) -> CoarseResult {
        CoarseResult {
            mean: self.mean(Delay::Wait) / self.mean_service,
            quantiles: COARSE_TAILS
                .map(|tail| self.inverse_survival(Delay::Wait, tail) / self.mean_service),
            loss: self.loss(),
        }
    }

    pub fn loss(&self) -> f64 {
        let lost: f64 = self.groups.iter().map(|(_, levels)| levels.lost()).sum();
        lost / (lost + self.admitted)
    }

    /// The probability of finding `jobs` or more, where all jobs count the same work.
    pub fn finding(&self, jobs: u32) -> Option<f64> {
        let ([(service, levels)], true) = (&self.groups[..], self.is_full_at_a_count) else {
            return None;
        };
        let highest_with_fewer = ((f64::from(jobs) - 1.0) * service).floor() as i64;
        let (admitted, lost) = (levels.admitted_above(highest_with_fewer), levels.lost());
        // Lost jobs find the system full, which is `jobs` or more if one fewer could be admitted.
        let is_reachable = levels.admitted_above(highest_with_fewer - service.ceil() as i64) > 0.0;
        Some((admitted + if is_reachable { lost } else { 0.0 }) / (lost + self.admitted))
    }
}
