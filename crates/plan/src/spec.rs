//! What a user asks of a plan.

use burstlab_capacity::{Goal, check_growth};
use burstlab_model::DAY;
use burstlab_queue::{Buffer, MAX_SERVERS, Patience, Service};
use serde::{Deserialize, Serialize};

use crate::error::PlanError;

/// What a plan's capacity counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CapacityUnit {
    /// Servers, for jobs whose service times are known.
    Servers,
    /// The bits a second of a link that sends each job's bytes.
    BitRate,
    /// The jobs a second of each server.
    ServiceRate,
}

/// Links store this, so every field has a default and none may change its meaning.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PlanSpec {
    /// None leaves it to the service if one is given, and otherwise to the trace.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<CapacityUnit>,
    /// None picks one that suits the trace.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub goal: Option<Goal>,
    /// None takes the trace's durations or bytes, as the unit needs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub service: Option<Service>,
    /// The servers that share the line, where it is their rate that is planned.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub servers: Option<u32>,
    /// As in [`QueueSpec`](burstlab_queue::QueueSpec).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffer: Option<Buffer>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub patience: Option<Patience>,
    /// Plan for this many times the traffic, from 0.001 to 1,000.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub growth: Option<f64>,
    /// A capacity to replay as well, in the plan's unit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tried: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub schedule: Option<ScheduleSpec>,
    /// Days to leave out, as whole days of the trace's [`LocalClock`](burstlab_trace::LocalClock).
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub excluded_days: Vec<i64>,
}

/// How a schedule may vary.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ScheduleSpec {
    /// Seconds in a period: whole minutes that divide a day, from 5.
    pub every: f64,
    /// The fewest servers in any period. It is 1 unless given, and may be 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_servers: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_servers: Option<u32>,
}

impl ScheduleSpec {
    pub fn every(seconds: f64) -> Self {
        Self {
            every: seconds,
            min_servers: None,
            max_servers: None,
        }
    }

    pub fn periods_a_day(self) -> usize {
        (DAY / self.every) as usize
    }

    pub fn check(self) -> Result<(), PlanError> {
        if !(300.0..=DAY).contains(&self.every)
            || DAY % self.every != 0.0
            || self.every % 60.0 != 0.0
        {
            return Err(PlanError::Period(self.every));
        }
        let (min, max) = (
            self.min_servers.unwrap_or(0),
            self.max_servers.unwrap_or(MAX_SERVERS),
        );
        match min <= max && (1..=MAX_SERVERS).contains(&max) {
            true => Ok(()),
            false => Err(PlanError::Bounds { min, max }),
        }
    }
}

impl PlanSpec {
    /// Refuses settings that suit no trace.
    pub fn check(&self) -> Result<(), PlanError> {
        self.goal.map_or(Ok(()), Goal::check)?;
        self.growth.map_or(Ok(()), check_growth)?;
        self.schedule.map_or(Ok(()), ScheduleSpec::check)?;
        match self.tried.filter(|tried| !(1e-12..=1e24).contains(tried)) {
            Some(tried) => Err(PlanError::Tried(tried)),
            None => Ok(()),
        }
    }
}
