//! A schedule as a user describes it.

use serde::{Deserialize, Serialize};

use crate::error::{QueueError, check_servers};

pub(super) const DAY: u32 = 86_400;
pub(super) const WEEK: u32 = 7 * DAY;

/// The number of servers in each step of a period that repeats.
///
/// Step 0 starts at Monday 00:00 on a trace's local clock, and at time 0 for a model or a trace
/// without dates. When the number falls, busy servers finish their jobs, and no job starts until
/// fewer are busy than the schedule allows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Schedule {
    /// The length of a step, in whole seconds. A week must be a whole number of periods.
    pub step: f64,
    /// Up to [`MAX_SERVERS`](crate::MAX_SERVERS) in each step. Some steps may have none.
    pub servers: Vec<u32>,
}

impl Schedule {
    /// Seconds until the schedule repeats.
    pub fn period(&self) -> f64 {
        self.step * self.servers.len() as f64
    }

    /// The servers, averaged over a period.
    pub fn mean_servers(&self) -> f64 {
        self.servers.iter().copied().map(f64::from).sum::<f64>() / self.servers.len() as f64
    }

    /// The most servers in any step.
    pub fn peak_servers(&self) -> u32 {
        self.servers.iter().copied().max().unwrap_or(0)
    }

    /// The servers this many seconds after a Monday 00:00.
    pub fn servers_at(&self, time: f64) -> u32 {
        let index = (time / self.step)
            .floor()
            .rem_euclid(self.servers.len() as f64);
        self.servers.get(index as usize).copied().unwrap_or(0)
    }

    pub(crate) fn check(&self) -> Result<(), QueueError> {
        check_servers(
            "the schedule's largest number of servers",
            self.peak_servers(),
        )?;
        let is_whole = self.step >= 1.0 && self.step.fract() == 0.0;
        match is_whole && f64::from(WEEK) % self.period() == 0.0 {
            true => Ok(()),
            false => Err(QueueError::OutOfRange {
                name: "the schedule's step",
                value: self.step,
                expected: "whole seconds, and such that all its steps fit a whole number of times in a week",
            }),
        }
    }
}
