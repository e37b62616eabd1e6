//! A queue as a user describes it.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::error::positive;
use super::{Demand, QueueError};
use burstlab_numeric::units::{
    format_bit_rate, format_bytes, format_count, format_number, format_time, parse_bytes,
    parse_number, parse_time,
};

/// The load of the queue that is studied when none is given.
pub const DEFAULT_LOAD: f64 = 0.7;

/// First come, first served, with one waiting line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct QueueSpec {
    pub service: Service,
    /// Room in jobs, counting those in service.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capacity: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffer: Option<Buffer>,
    pub servers: u32,
}

/// How long one server takes over a job. Times are seconds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Service {
    /// Constant, at this multiple of the mean gap.
    Load(f64),
    Constant(f64),
    /// With this mean.
    Exponential(f64),
    /// The probabilities of 0, 1, 2, … of the traffic's slots.
    Pmf(Vec<f64>),
    /// Times, each with its probability.
    Table(Vec<(f64, f64)>),
    /// Each job's bytes, sent at this many bits a second.
    Rate(f64),
    /// Each job's recorded duration, on a server this many times as fast.
    Speed(f64),
}

/// Room for unfinished work. A job that would not fit is lost whole.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Buffer {
    Bytes(f64),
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
        }
    }
}

impl QueueSpec {
    pub fn is_limited(&self) -> bool {
        self.capacity.is_some() || self.buffer.is_some()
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

    /// With a service that no longer depends on the traffic's mean gap or slot.
    pub fn in_seconds(&self, demand: Demand) -> Result<Self, QueueError> {
        let service = match &self.service {
            Service::Load(load) => Service::Constant(load * demand.mean_gap),
            pmf @ Service::Pmf(_) => Service::Table(pmf.rows(demand).ok_or(QueueError::NoSlot)?),
            other => other.clone(),
        };
        Ok(Self {
            service,
            ..self.clone()
        })
    }

    /// With every job taking `factor` times as long, and room for the same jobs. A pmf cannot be
    /// stretched: use [`Self::in_seconds`] first.
    pub fn slowed(&self, factor: f64) -> Self {
        let service = match self.service.clone() {
            Service::Load(load) => Service::Load(load * factor),
            Service::Constant(time) => Service::Constant(time * factor),
            Service::Exponential(mean) => Service::Exponential(mean * factor),
            Service::Table(rows) => Service::Table(
                rows.into_iter()
                    .map(|(time, share)| (time * factor, share))
                    .collect(),
            ),
            Service::Rate(rate) => Service::Rate(rate / factor),
            Service::Speed(speed) => Service::Speed(speed / factor),
            pmf @ Service::Pmf(_) => pmf,
        };
        let buffer = match self.buffer {
            Some(Buffer::Seconds(time)) => Some(Buffer::Seconds(time * factor)),
            other => other,
        };
        Self {
            service,
            buffer,
            ..self.clone()
        }
    }

    /// The same queue with no capacity and no buffer, so that it admits every job.
    pub fn without_limits(&self) -> Self {
        let Self {
            service,
            capacity: _,
            buffer: _,
            servers,
        } = self;
        Self {
            service: service.clone(),
            capacity: None,
            buffer: None,
            servers: *servers,
        }
    }

    pub fn with_capacity(self, jobs: u32) -> Self {
        Self {
            capacity: Some(jobs),
            ..self
        }
    }
}

impl FromStr for Service {
    type Err = QueueError;

    /// `det:5ms`, `exp:5ms`, `pmf:0,0.5,0.5` or `table:1ms=0.9,20ms=0.1`.
    fn from_str(text: &str) -> Result<Self, QueueError> {
        let unknown = || QueueError::UnknownService(text.to_owned());
        let (kind, rest) = text.split_once(':').ok_or_else(unknown)?;
        match kind.trim() {
            "det" => Ok(Self::Constant(parse_time(rest)?)),
            "exp" => Ok(Self::Exponential(parse_time(rest)?)),
            "pmf" => Ok(Self::Pmf(
                rest.split(',')
                    .map(parse_number)
                    .collect::<Result<_, _>>()?,
            )),
            "table" => Self::parse_table(rest),
            _ => Err(unknown()),
        }
    }
}

impl Service {
    /// Each time with its probability, for a table, or for a pmf where the traffic has a slot.
    pub fn rows(&self, demand: Demand) -> Option<Vec<(f64, f64)>> {
        match self {
            Self::Table(rows) => Some(rows.clone()),
            Self::Pmf(shares) => {
                let slot = demand.slot?;
                let times = (0..).map(|slots| f64::from(slots) * slot);
                Some(times.zip(shares.iter().copied()).collect())
            }
            _ => None,
        }
    }

    /// Rows of `time = probability`. Semicolons or line ends part them; without either, commas do.
    pub fn parse_table(text: &str) -> Result<Self, QueueError> {
        let commas_part_rows = !text.trim().contains([';', '\n']) && text.matches('=').count() > 1;
        let rows = text.split(|c| c == ';' || c == '\n' || (c == ',' && commas_part_rows));
        let parse_row = |row: &str| {
            let (time, probability) = row
                .split_once('=')
                .ok_or_else(|| QueueError::TableRow(row.trim().to_owned()))?;
            Ok((parse_time(time)?, parse_number(probability)?))
        };
        let rows = rows.filter(|row| !row.trim().is_empty()).map(parse_row);
        rows.collect::<Result<_, _>>().map(Self::Table)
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
        match self.servers {
            1 => write!(out, "one server, ")?,
            servers => write!(out, "{servers} servers, ")?,
        }
        match &self.service {
            Service::Load(load) => write!(
                out,
                "constant service of {} mean gaps",
                format_number(*load)
            ),
            Service::Constant(time) => write!(out, "constant service of {}", format_time(*time)),
            Service::Exponential(mean) => {
                write!(out, "exponential service of mean {}", format_time(*mean))
            }
            Service::Pmf(_) | Service::Table(_) => write!(out, "service times from a table"),
            Service::Rate(rate) => write!(out, "sending at {}", format_bit_rate(*rate)),
            Service::Speed(speed) => write!(
                out,
                "the recorded durations at speed {}",
                format_number(*speed)
            ),
        }?;
        if let Some(jobs) = self.capacity {
            write!(out, ", room for {} jobs", format_count(jobs.into()))?;
        }
        match self.buffer {
            Some(Buffer::Bytes(bytes)) => write!(out, ", a buffer of {}", format_bytes(bytes)),
            Some(Buffer::Seconds(time)) => write!(out, ", room for {} of work", format_time(time)),
            None if self.capacity.is_none() => write!(out, ", an unlimited buffer"),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_spelling() {
        assert_eq!("det:5ms".parse(), Ok(Service::Constant(0.005)));
        assert_eq!(
            "pmf:0,0.5,0.5".parse(),
            Ok(Service::Pmf(vec![0.0, 0.5, 0.5]))
        );
        let table = Ok(Service::Table(vec![(0.001, 0.9), (0.02, 0.1)]));
        assert_eq!("table:1ms=0.9,20ms=0.1".parse(), table);
        assert_eq!(Service::parse_table("1 ms = 0,9\n20 ms = 10%\n"), table);
        assert_eq!("64kB".parse(), Ok(Buffer::Bytes(64e3)));
        assert_eq!("20 ms".parse(), Ok(Buffer::Seconds(0.02)));
        assert!(
            "normal:1"
                .parse::<Service>()
                .unwrap_err()
                .to_string()
                .contains("normal:1")
        );
    }
}
