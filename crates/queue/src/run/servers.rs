//! The state of a queue between arrivals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Queue;

/// Non-negative times, earliest first. Their bit patterns sort as they do.
type Calendar = BinaryHeap<Reverse<u64>>;

pub(super) struct Servers {
    instant: f64,
    work_limit: f64,
    job_limit: usize,
    /// With one server and nobody counting jobs, this is the whole state.
    backlog: f64,
    schedule: Option<Schedule>,
}

struct Schedule {
    servers: usize,
    /// Restarts at 0 whenever the system empties, which keeps its digits.
    now: f64,
    /// When each busy server will have finished all that it was given.
    busy_until: Calendar,
    departures: Calendar,
}

impl Servers {
    pub fn new(station: &Queue, count_jobs: bool) -> Self {
        let scheduled = count_jobs || station.servers > 1 || station.job_limit.is_some();
        let instant = station.instant;
        Self {
            instant,
            work_limit: station
                .work_limit
                .map_or(f64::INFINITY, |limit| limit + instant),
            job_limit: station.job_limit.unwrap_or(usize::MAX),
            backlog: 0.0,
            schedule: scheduled.then(|| Schedule {
                servers: station.servers,
                now: 0.0,
                busy_until: Calendar::new(),
                departures: Calendar::new(),
            }),
        }
    }

    /// The jobs in the system, if they are counted.
    #[inline]
    pub fn jobs(&self) -> Option<usize> {
        self.schedule
            .as_ref()
            .map(|schedule| schedule.departures.len())
    }

    /// Offers a job, then lets `gap` pass. Gives the job's wait, unless it was lost.
    #[inline]
    pub fn offer(&mut self, service: f64, gap: f64) -> Option<f64> {
        let Some(schedule) = &mut self.schedule else {
            let wait = self.backlog;
            let admitted = wait + service <= self.work_limit;
            let left = wait + if admitted { service - gap } else { -gap };
            self.backlog = if left > self.instant { left } else { 0.0 };
            return admitted.then_some(wait);
        };
        let admitted = schedule.departures.len() < self.job_limit
            && (self.work_limit.is_infinite() || schedule.work() + service <= self.work_limit);
        let wait = admitted.then(|| schedule.admit(service));
        schedule.advance(gap, self.instant);
        wait
    }
}

impl Schedule {
    fn work(&self) -> f64 {
        self.busy_until
            .iter()
            .map(|until| f64::from_bits(until.0) - self.now)
            .sum()
    }

    fn admit(&mut self, service: f64) -> f64 {
        let start = match self.busy_until.len() < self.servers {
            true => self.now,
            false => self
                .busy_until
                .pop()
                .map_or(self.now, |first| f64::from_bits(first.0)),
        };
        let end = Reverse((start + service).to_bits());
        self.busy_until.push(end);
        self.departures.push(end);
        start - self.now
    }

    fn advance(&mut self, gap: f64, instant: f64) {
        self.now += gap;
        let passed = (self.now + instant).to_bits();
        for calendar in [&mut self.busy_until, &mut self.departures] {
            while calendar.peek().is_some_and(|first| first.0 <= passed) {
                calendar.pop();
            }
        }
        if self.departures.is_empty() {
            self.now = 0.0;
        }
    }
}
