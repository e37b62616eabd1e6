//! A queue as a user describes it.
//!
//! Functions that rescale or print a description name every field, with no `..`, so that a new
//! field does not compile until each has handled it.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{QueueError, format_load, positive};
use crate::patience::Patience;
use crate::schedule::spec::Schedule;
use crate::service::Service;
use crate::traffic::TrafficSummary;
use burstlab_numeric::units::{
    format_bit_rate, format_bytes, format_count, format_number, format_time, parse_bytes,
    parse_time,
};

/// The load of the queue that is studied when none is given.
pub const DEFAULT_LOAD: f64 = 0.7;

/// A first-come, first-served queue with one waiting line: G/G/c/K+G in Kendall's notation.
///
/// This is the unchecked form that links and JSON hold; [`Queue::new`](crate::Queue::new) checks
/// it. A missing field takes its default. An unknown one is refused, since ignoring it would
/// answer another question than the one asked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct QueueSpec {
    /// How long one server takes over a job.
    pub service: Service,
    /// The most jobs in the system, counting those in service, so at least `servers`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<u32>,
    /// The most unfinished work in the system. With a capacity too, a job must fit both.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffer: Option<Buffer>,
    /// Identical servers, from 1 to [`MAX_SERVERS`](crate::MAX_SERVERS). A schedule replaces it.
    pub servers: u32,
    /// How long a job waits before it gives up. Without it, for ever.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub patience: Option<Patience>,
    /// Servers that change with the time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub schedule: Option<Schedule>,
}

/// A limit, above 0, on unfinished work: what is left of the jobs in service, those waiting, and
/// the one arriving. A job that would not fit is blocked whole.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Buffer {
    /// Only with [`Service::Rate`].
    Bytes(f64),
    /// Of one server's time.
    Seconds(f64),
}

impl Default for QueueSpec {
    fn default() -> Self {
        Service::Load(DEFAULT_LOAD).into()
    }
}

impl From<Service> for QueueSpec {
    /// One server and an unlimited buffer.
    fn from(service: Service) -> Self {
        Self {
            service,
            capacity: None,
            buffer: None,
            servers: 1,
            patience: None,
            schedule: None,
        }
    }
}

impl QueueSpec {
    /// Whether a job can be blocked.
    pub fn is_limited(&self) -> bool {
        self.capacity.is_some() || self.buffer.is_some()
    }

    /// Whether the queue has a steady state at any load, as it sheds jobs by a limit or by patience.
    pub fn is_always_stable(&self) -> bool {
        self.is_limited() || self.patience.is_some()
    }

    /// The servers, or their average over a schedule's period.
    pub fn mean_servers(&self) -> f64 {
        (self.schedule.as_ref()).map_or(self.servers.into(), Schedule::mean_servers)
    }

    /// Refuses a buffer that is not positive, or that is in bytes without a link rate.
    pub fn check_buffer(&self) -> Result<(), QueueError> {
        self.work_limit().map(drop)
    }

    /// The buffer in seconds of work.
    pub(crate) fn work_limit(&self) -> Result<Option<f64>, QueueError> {
        match (self.buffer, &self.service) {
            (None, _) => Ok(None),
            (Some(Buffer::Seconds(time)), _) => Ok(Some(positive("the buffer", time)?)),
            (Some(Buffer::Bytes(bytes)), Service::Rate(rate)) => {
                Ok(Some(8.0 * positive("the buffer", bytes)? / rate))
            }
            (Some(Buffer::Bytes(_)), _) => Err(QueueError::BytesWithoutRate),
        }
    }

    /// The same queue, with a service that does not depend on the traffic's mean gap or slot.
    pub fn in_seconds(&self, traffic: TrafficSummary) -> Result<Self, QueueError> {
        let service = match &self.service {
            Service::Load(load) => Service::Constant(load * traffic.mean_gap),
            pmf @ Service::Pmf(_) => Service::Table(pmf.rows(traffic).ok_or(QueueError::NoSlot)?),
            Service::Constant(_)
            | Service::Exponential(_)
            | Service::Lognormal { .. }
            | Service::Gamma { .. }
            | Service::Table(_)
            | Service::Rate(_)
            | Service::Speed(_) => self.service.clone(),
        };
        Ok(Self {
            service,
            ..self.clone()
        })
    }

    /// The same queue with every job taking and waiting `factor` times as long, and limits that
    /// hold the same jobs. A schedule stays in step with the arrivals. A pmf cannot be scaled: use [`Self::in_seconds`] first.
    pub fn slowed(&self, factor: f64) -> Self {
        let Self {
            service,
            capacity,
            buffer,
            servers,
            patience,
            schedule,
        } = self;
        let service = match service.clone() {
            Service::Load(load) => Service::Load(load * factor),
            Service::Constant(time) => Service::Constant(time * factor),
            Service::Exponential(mean) => Service::Exponential(mean * factor),
            Service::Lognormal { mean, cv } => Service::Lognormal {
                mean: mean * factor,
                cv,
            },
            Service::Gamma { mean, cv } => Service::Gamma {
                mean: mean * factor,
                cv,
            },
            Service::Table(rows) => Service::Table(
                rows.into_iter()
                    .map(|(time, probability)| (time * factor, probability))
                    .collect(),
            ),
            Service::Rate(rate) => Service::Rate(rate / factor),
            Service::Speed(speed) => Service::Speed(speed / factor),
            pmf @ Service::Pmf(_) => pmf,
        };
        let buffer = match *buffer {
            Some(Buffer::Seconds(time)) => Some(Buffer::Seconds(time * factor)),
            unchanged @ (Some(Buffer::Bytes(_)) | None) => unchanged,
        };
        Self {
            service,
            capacity: *capacity,
            buffer,
            servers: *servers,
            patience: patience.as_ref().map(|patience| patience.scaled(factor)),
            schedule: schedule.clone(),
        }
    }

    /// The same queue with no capacity and no buffer, so that it admits every job.
    pub fn without_limits(&self) -> Self {
        Self {
            capacity: None,
            buffer: None,
            ..self.clone()
        }
    }

    /// The same queue, holding at most this many jobs.
    pub fn with_capacity(self, jobs: u32) -> Self {
        Self {
            capacity: Some(jobs),
            ..self
        }
    }
}

impl FromStr for Buffer {
    type Err = QueueError;

    /// `64kB` or `20ms`. A bare number is bytes.
    fn from_str(text: &str) -> Result<Self, QueueError> {
        let bytes = parse_bytes(text).map(Self::Bytes);
        Ok(bytes.or_else(|error| parse_time(text).map(Self::Seconds).map_err(|_| error))?)
    }
}

impl fmt::Display for QueueSpec {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            service,
            capacity,
            buffer,
            servers,
            patience,
            schedule,
        } = self;
        match (schedule, servers) {
            (Some(schedule), _) => write!(
                out,
                "a schedule of {} servers on average and {} at most, ",
                format_number(schedule.mean_servers()),
                schedule.peak_servers()
            )?,
            (None, 1) => write!(out, "one server, ")?,
            (None, servers) => write!(out, "{servers} servers, ")?,
        }
        let spread = |mean, cv| {
            format!(
                "service of mean {} and CV {}",
                format_time(mean),
                format_number(cv)
            )
        };
        match service {
            Service::Load(load) => write!(
                out,
                "constant service of {} mean gaps",
                format_load(*load, 3)
            ),
            Service::Constant(time) => write!(out, "constant service of {}", format_time(*time)),
            Service::Exponential(mean) => {
                write!(out, "exponential service of mean {}", format_time(*mean))
            }
            Service::Lognormal { mean, cv } => write!(out, "lognormal {}", spread(*mean, *cv)),
            Service::Gamma { mean, cv } => write!(out, "gamma {}", spread(*mean, *cv)),
            Service::Pmf(_) | Service::Table(_) => write!(out, "service times from a table"),
            Service::Rate(rate) => write!(out, "sending at {}", format_bit_rate(*rate)),
            Service::Speed(speed) => write!(
                out,
                "the recorded durations at speed {}",
                format_number(*speed)
            ),
        }?;
        if let Some(patience) = patience {
            write!(out, ", {patience}")?;
        }
        if let Some(jobs) = *capacity {
            write!(out, ", a job limit of {}", format_count(jobs.into()))?;
        }
        match *buffer {
            Some(Buffer::Bytes(bytes)) => write!(out, ", a buffer of {}", format_bytes(bytes)),
            Some(Buffer::Seconds(time)) => {
                write!(out, ", a buffer for {} of work", format_time(time))
            }
            None if capacity.is_none() => write!(out, ", an unlimited buffer"),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_a_buffer_in_bytes_or_time() {
        assert_eq!("64kB".parse(), Ok(Buffer::Bytes(64e3)));
        assert_eq!("20 ms".parse(), Ok(Buffer::Seconds(0.02)));
    }

    #[test]
    fn refuses_a_field_that_it_does_not_know() {
        let read = serde_json::from_str::<QueueSpec>;
        assert_eq!(read(r#"{"servers": 2}"#).unwrap().servers, 2);
        let refusal = read(r#"{"servers": 2, "priority": 1}"#).unwrap_err();
        assert!(refusal.to_string().contains("priority"));
    }
}
