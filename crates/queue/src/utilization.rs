//! From a queue's service to its utilization, and back.

use crate::error::QueueError;
use crate::service::Service;
use crate::service_times::ServiceTimes;
use crate::spec::{Buffer, QueueSpec};
use crate::traffic::TrafficSummary;
use burstlab_numeric::units::round_to_digits;
use burstlab_trace::SizeKind;

/// A service that is derived from a utilization has this many significant digits, so that it can
/// be shown exactly as it is used.
pub const SERVICE_DIGITS: usize = 5;

/// The service times, with their probabilities, of a table that has no other to take its shape from.
const FIRST_TABLE: [(f64, f64); 2] = [(0.5, 0.8), (3.0, 0.2)];

/// The coefficient of variation of a lognormal or a gamma that has no other to take it from.
const FIRST_CV: f64 = 1.5;

/// A kind of [`Service`], without its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ServiceKind {
    Constant,
    Exponential,
    Lognormal,
    Gamma,
    Table,
    Rate,
    Speed,
}

impl ServiceKind {
    /// The sizes that the traffic's jobs must have for this kind of service.
    pub fn needs_sizes(self) -> Option<SizeKind> {
        match self {
            Self::Constant | Self::Exponential | Self::Lognormal | Self::Gamma | Self::Table => {
                None
            }
            Self::Rate => Some(SizeKind::Bytes),
            Self::Speed => Some(SizeKind::Seconds),
        }
    }
}

impl Service {
    /// A load counts as constant, and a pmf as a table.
    pub fn kind(&self) -> ServiceKind {
        match self {
            Self::Load(_) | Self::Constant(_) => ServiceKind::Constant,
            Self::Exponential(_) => ServiceKind::Exponential,
            Self::Lognormal { .. } => ServiceKind::Lognormal,
            Self::Gamma { .. } => ServiceKind::Gamma,
            Self::Pmf(_) | Self::Table(_) => ServiceKind::Table,
            Self::Rate(_) => ServiceKind::Rate,
            Self::Speed(_) => ServiceKind::Speed,
        }
    }

    /// The mean service time in seconds. Fails if the service is not valid, or if the traffic
    /// lacks the sizes or the slot that it needs.
    pub fn mean_time(&self, traffic: TrafficSummary) -> Result<f64, QueueError> {
        Ok(ServiceTimes::new(self, traffic)?.mean(traffic))
    }
}

impl QueueSpec {
    /// The work offered to each server per second. It may be 1 or more.
    pub fn utilization(&self, traffic: TrafficSummary) -> Result<f64, QueueError> {
        Ok(self.service.mean_time(traffic)? / traffic.mean_gap / self.mean_servers())
    }

    /// The same queue with a service of this kind that gives each server this utilization. A table,
    /// a lognormal or a gamma keeps its shape. A buffer in bytes is dropped with the link rate that gave it a meaning.
    pub fn with_utilization(
        &self,
        kind: ServiceKind,
        utilization: f64,
        traffic: TrafficSummary,
    ) -> Self {
        let Self {
            service, buffer, ..
        } = self;
        let cv = match service {
            Service::Lognormal { cv, .. } | Service::Gamma { cv, .. } => *cv,
            _ => FIRST_CV,
        };
        let gaps = utilization * self.mean_servers();
        let mean = gaps * traffic.mean_gap;
        let size = traffic.mean_size.map_or(1.0, |(_, size)| size);
        let rounded = |value| round_to_digits(value, SERVICE_DIGITS);
        let service = match kind {
            ServiceKind::Constant => Service::Load(round_to_digits(gaps, 12)),
            ServiceKind::Exponential => Service::Exponential(rounded(mean)),
            ServiceKind::Lognormal => Service::Lognormal {
                mean: rounded(mean),
                cv,
            },
            ServiceKind::Gamma => Service::Gamma {
                mean: rounded(mean),
                cv,
            },
            ServiceKind::Rate => Service::Rate(rounded(8.0 * size / mean)),
            ServiceKind::Speed => Service::Speed(rounded(size / mean)),
            ServiceKind::Table => {
                let rows = service.rows(traffic).unwrap_or(FIRST_TABLE.into());
                let factor = mean
                    / rows
                        .iter()
                        .map(|(time, probability)| time * probability)
                        .sum::<f64>();
                let scaled =
                    |&(time, probability): &(f64, f64)| (rounded(time * factor), probability);
                Service::Table(rows.iter().map(scaled).collect())
            }
        };
        let has_meaning =
            |it: &Buffer| kind == ServiceKind::Rate || !matches!(it, Buffer::Bytes(_));
        Self {
            service,
            buffer: buffer.filter(has_meaning),
            ..self.clone()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_service_gets_the_utilization_asked_for() {
        use ServiceKind::{Constant, Exponential, Gamma, Lognormal, Rate, Speed, Table};
        let pool = QueueSpec {
            servers: 3,
            ..QueueSpec::default()
        };
        for kind in [Constant, Exponential, Lognormal, Gamma, Table, Rate, Speed] {
            let mean_size = kind.needs_sizes().map(|sizes| (sizes, 1500.0));
            let traffic = TrafficSummary {
                mean_gap: 0.02,
                mean_size,
                slot: None,
            };
            let queue = pool.with_utilization(kind, 1.25, traffic);
            assert_eq!(queue.service.kind(), kind);
            // Three servers at 1.25 take 3.75 gaps of 20 ms over a job.
            assert!((queue.service.mean_time(traffic).unwrap() / 0.075 - 1.0).abs() < 1e-4);
            assert!((queue.utilization(traffic).unwrap() / 1.25 - 1.0).abs() < 1e-4);
        }
    }
}
