//! One run through a queue, and what its jobs met.

use serde::{Deserialize, Serialize};

use super::histogram::Histogram;
use super::lre::Crossings;
use super::servers::Servers;
use crate::answers::Delay;
use crate::{Extras, Queue, QueueError};
use burstlab_model::Arrival;
use burstlab_numeric::random::Random;

#[derive(Clone, Serialize, Deserialize)]
pub struct Tally {
    pub arrivals: u64,
    waits: Histogram,
    sojourns: Histogram,
    /// For each number of jobs asked about, the arrivals that found as many or more.
    pub found: Vec<(u32, u64)>,
    pub(super) crossings: Option<Crossings>,
}

impl Tally {
    pub fn new(station: &Queue, extras: &Extras) -> Self {
        Self {
            arrivals: 0,
            waits: Histogram::new(station.mean_service),
            sojourns: Histogram::new(station.mean_service),
            found: extras.jobs_found.iter().map(|&jobs| (jobs, 0)).collect(),
            crossings: None,
        }
    }

    pub(super) fn record(
        &mut self,
        arrivals: impl Iterator<Item = Arrival>,
        station: &Queue,
        servers: &mut Servers,
        random: &mut Random,
    ) {
        let constant = station
            .has_constant_service()
            .then(|| station.service_time(0.0, &mut random.clone()));
        for Arrival { size, gap } in arrivals {
            self.arrivals += 1;
            if let Some(present) = servers.jobs() {
                for (jobs, count) in &mut self.found {
                    *count += u64::from(present >= *jobs as usize);
                }
            }
            let service = constant.unwrap_or_else(|| station.service_time(size, random));
            if let Some(wait) = servers.offer(service, gap) {
                let bin = self.waits.add(wait);
                self.sojourns.add(wait + service);
                if let Some(crossings) = &mut self.crossings {
                    crossings.step_to(bin);
                }
            }
        }
    }

    /// Adds another run of the same queue.
    pub fn merge(&mut self, other: &Self) {
        self.arrivals += other.arrivals;
        self.waits.merge(&other.waits);
        self.sojourns.merge(&other.sojourns);
        self.found
            .iter_mut()
            .zip(&other.found)
            .for_each(|(found, more)| found.1 += more.1);
        if let (Some(crossings), Some(more)) = (&mut self.crossings, &other.crossings) {
            crossings.merge(more);
        }
    }

    /// Refuses a buffer that admitted no job in any of the runs.
    pub fn check_admitted(runs: &[Self], station: &Queue) -> Result<(), QueueError> {
        match station.work_limit {
            Some(limit) if runs.iter().all(|run| run.admitted() == 0.0) => {
                Err(QueueError::NothingFits(limit))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn of(&self, delay: Delay) -> &Histogram {
        match delay {
            Delay::Wait => &self.waits,
            Delay::Sojourn => &self.sojourns,
        }
    }

    pub fn admitted(&self) -> f64 {
        self.waits.count() as f64
    }

    pub fn mean(&self, delay: Delay) -> f64 {
        self.of(delay).sum / self.admitted().max(1.0)
    }

    pub fn loss(&self) -> f64 {
        (self.arrivals as f64 - self.admitted()) / self.arrivals as f64
    }

    pub fn finding(&self, jobs: u32) -> f64 {
        let asked = self.found.iter().find(|(asked, _)| *asked == jobs);
        asked.map_or(0.0, |(_, count)| *count as f64 / self.arrivals as f64)
    }
}
