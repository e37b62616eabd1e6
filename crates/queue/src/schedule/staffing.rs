//! A checked schedule, set by the clock of the traffic that it serves.

use super::spec::{Schedule, WEEK};
use crate::error::QueueError;
use burstlab_trace::{LocalClock, Trace};

/// The servers at each time, counted in seconds from the first arrival.
#[derive(Clone, Debug)]
pub(crate) struct Staffing {
    schedule: Schedule,
    /// The steps whose servers differ from those of the step before, in order.
    changes: Vec<usize>,
    clock: LocalClock,
    /// The first arrival's time since the Monday 00:00 before it, less its offset from UTC.
    start: f64,
}

impl Staffing {
    /// For traffic that starts with step 0.
    pub fn new(schedule: &Schedule) -> Result<Self, QueueError> {
        schedule.check()?;
        let (servers, steps) = (&schedule.servers, schedule.servers.len());
        let differs = |&step: &usize| servers[step] != servers[(step + steps - 1) % steps];
        Ok(Self {
            schedule: schedule.clone(),
            changes: (0..steps).filter(differs).collect(),
            clock: LocalClock::default(),
            start: 0.0,
        })
    }

    pub fn set_clock(&mut self, trace: &Trace) {
        self.clock = trace.local_clock();
        // Seconds since 1970 are only good to a microsecond or so.
        let in_week = (self.clock.local(0.0).rem_euclid(WEEK.into()) * 1e6).round() / 1e6;
        self.start = in_week - f64::from(self.clock.utc_offset(0.0));
    }

    /// The servers at this time, and a later time up to which they stay, unless they always do.
    pub fn shift_at(&self, time: f64) -> (u32, Option<f64>) {
        let Schedule { step, servers } = &self.schedule;
        let Some(first_change) = self.changes.first() else {
            return (servers[0], None);
        };
        // Rounding must not put a time that is on a change just before it.
        let time = time + 8.0 * f64::EPSILON * (time + f64::from(WEEK));
        let origin = self.start + f64::from(self.clock.utc_offset(time));
        let passed = ((origin + time) / step).floor();
        let index = passed.rem_euclid(servers.len() as f64) as usize;
        let later = self.changes.partition_point(|&change| change <= index);
        let next = (self.changes.get(later).copied()).unwrap_or(first_change + servers.len());
        let until = (passed + (next - index) as f64) * step - origin;
        let clock_change = self.clock.changes().iter().find(|change| change.at > time);
        let until = clock_change.map_or(until, |change| until.min(change.at));
        (servers[index], Some(until))
    }

    /// The servers, averaged from time 0 to `end`.
    pub fn mean_servers_until(&self, end: f64) -> f64 {
        let periods = (end / self.schedule.period()).floor() * self.schedule.period();
        let (mut time, mut sum) = (periods, periods * self.schedule.mean_servers());
        while time < end {
            let (servers, until) = self.shift_at(time);
            let until = until.map_or(end, |until| until.min(end));
            sum += f64::from(servers) * (until - time);
            time = until;
        }
        sum / end
    }
}
