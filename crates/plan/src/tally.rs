//! What some jobs met, counted against a goal.

use burstlab_capacity::Goal;
use burstlab_queue::Outcome;
use serde::{Deserialize, Serialize};

/// A time that exceeds its limit by less than this share is within it: work has seven digits.
const LIMIT_TOLERANCE: f64 = 1e-6;

/// Sums over jobs. Times are seconds, of the jobs served.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub arrivals: u64,
    pub blocked: u64,
    pub abandoned: u64,
    /// Served, but later than a percentile's limit.
    slow: u64,
    waits: f64,
    services: f64,
}

impl Tally {
    #[inline]
    pub(crate) fn add(&mut self, outcome: Outcome, goal: Goal) {
        self.arrivals += 1;
        match outcome {
            Outcome::Served { wait, service } => {
                self.slow +=
                    u64::from(delay(goal, wait, service) > goal.limit() * (1.0 + LIMIT_TOLERANCE));
                self.waits += wait;
                self.services += service;
            }
            Outcome::Blocked => self.blocked += 1,
            Outcome::Abandoned => self.abandoned += 1,
        }
    }

    pub fn merged(self, other: Self) -> Self {
        Self {
            arrivals: self.arrivals + other.arrivals,
            blocked: self.blocked + other.blocked,
            abandoned: self.abandoned + other.abandoned,
            slow: self.slow + other.slow,
            waits: self.waits + other.waits,
            services: self.services + other.services,
        }
    }

    /// Of the jobs served; 0 if none was.
    pub fn mean_wait(self) -> f64 {
        self.waits / self.served()
    }

    /// A count as a share of the arrivals.
    pub fn share(self, count: u64) -> f64 {
        count as f64 / self.arrivals.max(1) as f64
    }

    /// What the goal limits. For a percentile it is the share of late jobs, among which are those
    /// that gave up or were blocked.
    pub fn measure(self, goal: Goal) -> f64 {
        match goal {
            Goal::Percentile { .. } | Goal::ResponsePercentile { .. } => {
                self.share(self.slow + self.blocked + self.abandoned)
            }
            Goal::MeanWait(_) => self.mean_wait(),
            Goal::MeanResponse(_) => (self.waits + self.services) / self.served(),
            Goal::Loss(_) => self.share(self.blocked),
            Goal::Abandoned(_) => self.share(self.abandoned),
        }
    }

    /// The measure over what the goal allows, so 1 or less where it is met.
    pub fn excess(self, goal: Goal) -> f64 {
        // Turning every job away gives no waits at all, but meets no goal.
        let is_unserved = self.arrivals > 0 && self.blocked + self.abandoned == self.arrivals;
        (self.measure(goal) / allowed(goal)).max(if is_unserved { 2.0 } else { 0.0 })
    }

    pub fn meets(self, goal: Goal) -> bool {
        self.excess(goal) <= 1.0 + 1e-9
    }

    fn served(self) -> f64 {
        (self.arrivals - self.blocked - self.abandoned).max(1) as f64
    }
}

/// The most that a [`Tally::measure`] may be.
pub fn allowed(goal: Goal) -> f64 {
    goal.percent()
        .map_or(goal.limit(), |percent| 1.0 - percent / 100.0)
}

/// The time of a served job that a goal is about.
#[inline]
pub(crate) fn delay(goal: Goal, wait: f64, service: f64) -> f64 {
    match goal {
        Goal::ResponsePercentile { .. } | Goal::MeanResponse(_) => wait + service,
        _ => wait,
    }
}
