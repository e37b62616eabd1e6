//! The queue that is planned: everything about it but its capacity.

use burstlab_capacity::Goal;
use burstlab_numeric::units::round_to_digits;
use burstlab_queue::{Buffer, MAX_SERVERS, QueueSpec, Service, TrafficSummary};
use burstlab_trace::Trace;
use serde::{Deserialize, Serialize};

use crate::error::PlanError;
use crate::levels::Levels;
use crate::spec::{CapacityUnit, PlanSpec, ScheduleSpec};

/// A queue with its capacity left open.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OpenQueue {
    pub unit: CapacityUnit,
    /// For a rate, its service gives only the shape of the service times.
    pub spec: QueueSpec,
}

impl OpenQueue {
    /// Without a unit or a service: servers if the jobs have durations, a link if they have bytes
    /// and `is_link` says that those are its work, and otherwise jobs a second.
    pub(crate) fn new(plan: &PlanSpec, trace: &Trace, is_link: bool) -> Result<Self, PlanError> {
        use CapacityUnit::{BitRate, Servers, ServiceRate};
        let has_durations = trace.mean_duration().is_some_and(|mean| mean > 0.0);
        let unit = plan.unit.unwrap_or(match &plan.service {
            Some(Service::Rate(_)) => BitRate,
            Some(Service::Load(_)) => ServiceRate,
            Some(_) => Servers,
            None if has_durations => Servers,
            None if is_link && trace.mean_bytes().is_some_and(|mean| mean > 0.0) => BitRate,
            None => ServiceRate,
        });
        let service = match (unit, plan.service.clone()) {
            (BitRate, _) => Service::Rate(1.0),
            (_, Some(service)) => service,
            (Servers, None) if has_durations => Service::Speed(1.0),
            (Servers, None) => return Err(PlanError::NoDurations),
            (ServiceRate, None) => Service::Constant(1.0),
        };
        let spec = QueueSpec {
            service,
            capacity: plan.capacity,
            buffer: plan.buffer,
            servers: plan.servers.filter(|_| unit != Servers).unwrap_or(1),
            patience: plan.patience.clone(),
            schedule: None,
        };
        let is_one_server = unit != Servers && spec.servers == 1;
        if spec.buffer.is_some() && (!is_one_server || spec.patience.is_some()) {
            return Err(PlanError::Buffer);
        }
        Ok(Self { unit, spec })
    }

    /// Refuses a goal that this queue cannot fail, and settings that do not suit its unit.
    pub(crate) fn check(&self, plan: &PlanSpec) -> Result<(), PlanError> {
        let has_bounds = |it: ScheduleSpec| it.min_servers.or(it.max_servers).is_some();
        let is_count =
            |servers: f64| servers.fract() == 0.0 && servers <= self.levels(1).last().into();
        match (plan.goal, self.unit == CapacityUnit::Servers, plan.tried) {
            (Some(Goal::Loss(_)), ..) if !self.spec.is_limited() => Err(PlanError::NothingLost),
            (Some(Goal::Abandoned(_)), ..) if self.spec.patience.is_none() => {
                Err(PlanError::NoPatience)
            }
            (_, false, _) if plan.schedule.is_some_and(has_bounds) => Err(PlanError::BoundsOnRate),
            (_, true, Some(servers)) if !is_count(servers) => Err(PlanError::TriedServers(servers)),
            _ => Ok(()),
        }
    }

    /// 99% of waits within a round time: a quarter of the mean service time where that is known,
    /// and else ten mean gaps.
    pub(crate) fn default_goal(&self, trace: &Trace) -> Result<Goal, PlanError> {
        let wait = match (self.unit, &self.spec.service) {
            (CapacityUnit::Servers, Service::Speed(speed)) => {
                trace.mean_duration().unwrap_or(0.0) / speed / 4.0
            }
            (CapacityUnit::Servers, service) => {
                service.mean_time(TrafficSummary::from(trace))? / 4.0
            }
            _ => 10.0 * trace.mean_gap(),
        };
        Ok(Goal::Percentile {
            percent: 99.0,
            wait: round_time(wait.clamp(1e-9, 1e9)),
        })
    }

    pub(crate) fn levels(&self, rate_digits: u32) -> Levels {
        match self.unit {
            CapacityUnit::Servers => {
                Levels::Whole(self.spec.capacity.unwrap_or(MAX_SERVERS).min(MAX_SERVERS))
            }
            _ => Levels::Digits(rate_digits),
        }
    }

    /// The number of servers at this capacity, and the seconds that each takes for a unit of work.
    pub(crate) fn servers_and_pace(&self, capacity: f64) -> (usize, f64) {
        match self.unit {
            CapacityUnit::Servers => (capacity as usize, 1.0),
            _ if capacity > 0.0 => (self.spec.servers as usize, capacity.recip()),
            _ => (0, 0.0),
        }
    }

    /// The limit on unfinished work at this pace, in seconds.
    pub(crate) fn work_limit(&self, pace: f64) -> f64 {
        match self.spec.buffer {
            Some(Buffer::Seconds(time)) => time,
            Some(Buffer::Bytes(bytes)) => 8.0 * bytes * pace,
            None => f64::INFINITY,
        }
    }

    /// The same queue at a capacity, as a replay or a model takes it.
    pub fn at(&self, capacity: f64, traffic: TrafficSummary) -> Result<QueueSpec, PlanError> {
        let mut spec = self.spec.in_seconds(traffic)?;
        match self.unit {
            CapacityUnit::Servers => spec.servers = capacity as u32,
            CapacityUnit::BitRate => spec.service = Service::Rate(capacity),
            CapacityUnit::ServiceRate => {
                let factor = (capacity * spec.service.mean_time(traffic)?).recip();
                spec.service = spec.slowed(factor).service;
            }
        }
        Ok(spec)
    }
}

/// The nearest time that people would say: 1, 2 or 5 times a power of ten, or round minutes.
fn round_time(seconds: f64) -> f64 {
    const CLOCK: [f64; 11] = [
        20.0, 30.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1800.0, 3600.0, 7200.0, 21_600.0,
    ];
    let power = 10_f64.powf(seconds.log10().floor());
    let decimal = [1.0, 2.0, 5.0, 10.0].map(|multiple| round_to_digits(multiple * power, 1));
    let choices: &[f64] = if (20.0..=21_600.0).contains(&seconds) {
        &CLOCK
    } else {
        &decimal
    };
    let distance = |time: &f64| (time / seconds).ln().abs();
    (choices
        .iter()
        .copied()
        .min_by(|a, b| distance(a).total_cmp(&distance(b))))
    .unwrap_or(seconds)
}
