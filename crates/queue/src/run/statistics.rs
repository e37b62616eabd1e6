//! The counts and histograms of one run through a queue.

use std::cell::Cell;

use serde::{Deserialize, Serialize};

use super::exceedances::Exceedances;
use super::histogram::Histogram;
use super::lre::Crossings;
use super::sample_path::run_jobs;
use crate::metrics::Delay;
use crate::queue::Queue;
use crate::result::{Deadline, ExtraMetrics};
use crate::simulators::job::{JobRecord, Outcome};
use burstlab_model::Arrival;
use burstlab_numeric::random::Random;

/// What the jobs of one run met, in memory that does not grow with the run.
#[derive(Clone, Serialize, Deserialize)]
pub struct RunStatistics {
    pub(crate) arrivals: u64,
    blocked: u64,
    /// Of the jobs served.
    waits: Histogram,
    sojourns: Histogram,
    long_waits: Exceedances,
    long_sojourns: Exceedances,
    /// For each number of jobs asked about, the arrivals that found as many or more.
    found: Vec<(u32, u64)>,
    /// Kept only where LRE is the stopping rule.
    pub(crate) crossings: Option<Crossings>,
}

impl RunStatistics {
    pub(crate) fn new(queue: &Queue, extras: &ExtraMetrics) -> Self {
        let (wait, sojourn) = match extras
            .deadline
            .filter(|_| queue.parameters().patience.is_some())
        {
            Some(Deadline::Wait(time)) => (Some(time), None),
            Some(Deadline::Sojourn(time)) => (None, Some(time)),
            None => (None, None),
        };
        let tolerance = queue.tie_tolerance();
        Self {
            long_waits: Exceedances::new(extras.waits.iter().copied().chain(wait), tolerance),
            long_sojourns: Exceedances::new(sojourn.into_iter(), tolerance),
            arrivals: 0,
            blocked: 0,
            waits: Histogram::new(queue.mean_service()),
            sojourns: Histogram::new(queue.mean_service()),
            found: extras.jobs_found.iter().map(|&jobs| (jobs, 0)).collect(),
            crossings: None,
        }
    }

    /// Runs the arrivals through the queue from empty, and counts all but the first `warm_up`.
    /// That may grow as they are taken. Service times are drawn from `random`.
    pub(crate) fn with_run(
        mut self,
        queue: &Queue,
        arrivals: impl Iterator<Item = Arrival>,
        warm_up: &Cell<u64>,
        random: Random,
    ) -> Self {
        run_jobs(queue, !self.found.is_empty(), arrivals, random, |record| {
            if record.number >= warm_up.get() {
                self.add(record);
            }
        });
        self
    }

    #[inline]
    fn add(&mut self, record: JobRecord) {
        self.arrivals += 1;
        if let Some(present) = record.found {
            for (jobs, count) in &mut self.found {
                *count += u64::from(present >= *jobs as usize);
            }
        }
        match record.outcome {
            Outcome::Served { wait, service } => {
                let bin = self.waits.add(wait);
                self.sojourns.add(wait + service);
                self.long_waits.add(wait);
                self.long_sojourns.add(wait + service);
                if let Some(crossings) = &mut self.crossings {
                    crossings.step_to(bin);
                }
            }
            Outcome::Blocked => self.blocked += 1,
            // These are the arrivals that are neither served nor blocked.
            Outcome::Abandoned => {}
        }
    }

    /// Adds another run of the same queue.
    pub(crate) fn merge(&mut self, other: &Self) {
        self.arrivals += other.arrivals;
        self.blocked += other.blocked;
        self.waits.merge(&other.waits);
        self.sojourns.merge(&other.sojourns);
        self.long_waits.merge(&other.long_waits);
        self.long_sojourns.merge(&other.long_sojourns);
        for (found, more) in self.found.iter_mut().zip(&other.found) {
            found.1 += more.1;
        }
        if let (Some(crossings), Some(more)) = (&mut self.crossings, &other.crossings) {
            crossings.merge(more);
        }
    }

    pub(super) fn histogram(&self, delay: Delay) -> &Histogram {
        match delay {
            Delay::Wait => &self.waits,
            Delay::Sojourn => &self.sojourns,
        }
    }

    /// How many delays exceed `time`. That is exact for a time that was asked about, and for one
    /// from [`Histogram::exact_time_near`].
    pub(super) fn above(&self, delay: Delay, time: f64) -> f64 {
        let asked = match delay {
            Delay::Wait => &self.long_waits,
            Delay::Sojourn => &self.long_sojourns,
        };
        (asked.above(time))
            .map_or_else(|| self.histogram(delay).above(time).0, |count| count as f64)
    }

    pub(super) fn served(&self) -> f64 {
        self.waits.count() as f64
    }

    pub(crate) fn mean(&self, delay: Delay) -> f64 {
        self.histogram(delay).sum / self.served().max(1.0)
    }

    pub(super) fn loss(&self) -> f64 {
        self.share(self.blocked)
    }

    pub(super) fn abandoned(&self) -> f64 {
        self.share(self.arrivals - self.blocked - self.waits.count())
    }

    /// A share of the arrivals as their number, and the arrivals.
    pub(super) fn of_arrivals(&self, share: f64) -> [f64; 2] {
        [share * self.arrivals as f64, self.arrivals as f64]
    }

    fn share(&self, count: u64) -> f64 {
        count as f64 / self.arrivals.max(1) as f64
    }

    /// The fraction of arrivals that found `jobs` or more, if that number was asked about.
    pub(super) fn p_found(&self, jobs: u32) -> f64 {
        let asked = self.found.iter().find(|(asked, _)| *asked == jobs);
        asked.map_or(0.0, |(_, count)| self.share(*count))
    }
}
