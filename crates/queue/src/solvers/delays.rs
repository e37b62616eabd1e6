//! Waits, sojourns and loss, read from the levels that arrivals find.

use super::input::MarkovInput;
use crate::coarse::{COARSE_TAILS, CoarseResult};
use crate::metrics::Delay;
use crate::queue::TIE_TOLERANCE;
use burstlab_numeric::poisson::poisson_weights;
use burstlab_numeric::search::first_true;

/// The levels found by the jobs of one service time, as fractions of all arrivals.
pub(super) trait LevelDistribution {
    /// Those admitted above `level`; all admitted if it is negative.
    fn admitted_above(&self, level: i64) -> f64;
    /// The sum of level times probability over those admitted.
    fn moment(&self) -> f64;
    fn blocked(&self) -> f64;
}

/// A [`LevelDistribution`] with every level written out.
pub(super) struct ListedLevels {
    /// The share admitted above each level, from −1.
    pub tails: Vec<f64>,
    pub blocked: f64,
}

impl ListedLevels {
    /// From the share that finds each level.
    pub fn new(mut found: Vec<f64>, admitted_up_to: i64) -> Self {
        let admitted = (admitted_up_to + 1).clamp(0, found.len() as i64) as usize;
        let blocked = found.drain(admitted..).sum();
        found.push(0.0);
        (0..admitted)
            .rev()
            .for_each(|level| found[level] += found[level + 1]);
        Self {
            tails: found,
            blocked,
        }
    }
}

impl LevelDistribution for ListedLevels {
    fn admitted_above(&self, level: i64) -> f64 {
        self.tails[level
            .saturating_add(1)
            .clamp(0, self.tails.len() as i64 - 1) as usize]
    }

    fn moment(&self) -> f64 {
        self.tails[1..].iter().sum()
    }

    fn blocked(&self) -> f64 {
        self.blocked
    }
}

/// The distribution of an admitted job's wait and sojourn.
pub(super) struct DelayDistribution<L> {
    /// Each service time in slots, with what its jobs find.
    groups: Vec<(f64, L)>,
    admitted: f64,
    slot: f64,
    mean_service: f64,
    /// See [`MarkovInput::counts_jobs`].
    counts_jobs: Option<f64>,
    /// Whether a job is refused exactly when some number of them are present.
    is_full_at_a_count: bool,
}

impl<L: LevelDistribution> DelayDistribution<L> {
    pub fn new(input: &MarkovInput, slot: f64, groups: Vec<(f64, L)>) -> Self {
        let admitted = groups
            .iter()
            .map(|(_, levels)| levels.admitted_above(-1))
            .sum();
        Self {
            groups,
            admitted,
            slot,
            mean_service: input.mean_service,
            counts_jobs: input.counts_jobs,
            is_full_at_a_count: input
                .limit
                .map(|limit| limit / input.mean_service)
                .is_none_or(|jobs| (jobs - jobs.round()).abs() < 1e-9 * jobs),
        }
    }

    /// Sums `of_group` over the groups, per job admitted. It is given a group's levels, and the
    /// slots that the delay adds to a level: none for a wait, and the service for a sojourn.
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
            None => above((time + TIE_TOLERANCE * self.mean_service) / self.slot),
        }
    }

    pub fn inverse_survival(&self, delay: Delay, probability: f64) -> f64 {
        if self.survival(delay, 0.0) <= probability {
            return 0.0;
        }
        let time = first_true(self.mean(Delay::Sojourn), 1e-11, |time| {
            self.survival(delay, time) <= probability
        });
        // The search ends within a tie of a jump, which lies on a level, or a service beyond one.
        let on_level = |(service, _): &(f64, L)| {
            let added = if delay == Delay::Wait { 0.0 } else { *service };
            ((time / self.slot - added).round() + added) * self.slot
        };
        let is_near =
            |jump: &f64| (jump - time).abs() <= 2.0 * TIE_TOLERANCE * self.mean_service.max(time);
        self.groups
            .iter()
            .map(on_level)
            .find(is_near)
            .unwrap_or(time)
    }

    pub fn coarse_result(&self) -> CoarseResult {
        CoarseResult {
            mean: self.mean(Delay::Wait) / self.mean_service,
            quantiles: COARSE_TAILS
                .map(|tail| self.inverse_survival(Delay::Wait, tail) / self.mean_service),
            loss: self.loss(),
        }
    }

    pub fn loss(&self) -> f64 {
        let blocked: f64 = self.groups.iter().map(|(_, levels)| levels.blocked()).sum();
        blocked / (blocked + self.admitted)
    }

    /// The probability that an arrival finds `jobs` or more. The level tells that only where all
    /// jobs bring the same work and the buffer holds a whole number of them.
    pub fn p_found(&self, jobs: u32) -> Option<f64> {
        let ([(service, levels)], true) = (&self.groups[..], self.is_full_at_a_count) else {
            return None;
        };
        let highest_with_fewer = ((f64::from(jobs) - 1.0) * service + 1e-9).floor() as i64;
        let (admitted, blocked) = (levels.admitted_above(highest_with_fewer), levels.blocked());
        // Blocked jobs find the system full. That is `jobs` or more if some admitted job finds
        // `jobs` − 1.
        let is_reachable = levels.admitted_above(highest_with_fewer - service.ceil() as i64) > 0.0;
        Some((admitted + if is_reachable { blocked } else { 0.0 }) / (blocked + self.admitted))
    }
}
