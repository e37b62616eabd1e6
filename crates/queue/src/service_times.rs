//! A queue's service, checked and in seconds.

use crate::error::{QueueError, positive};
use crate::service::Service;
use crate::traffic::TrafficSummary;
use burstlab_model::{Distribution, DistributionSpec};
use burstlab_numeric::random::Random;
use burstlab_trace::SizeKind;

/// Where each job's service time comes from.
#[derive(Clone, Debug)]
pub(crate) enum ServiceTimes {
    /// Drawn independently for each job.
    Drawn(Distribution),
    /// Seconds per unit of the job's size.
    PerSize(f64),
}

impl ServiceTimes {
    pub fn new(service: &Service, traffic: TrafficSummary) -> Result<Self, QueueError> {
        let size_kind = traffic.mean_size.map(|(kind, _)| kind);
        let spec = match service {
            Service::Load(load) => {
                DistributionSpec::Constant(positive("the load", *load)? * traffic.mean_gap)
            }
            Service::Constant(time)
            | Service::Lognormal {
                mean: time,
                cv: 0.0,
            }
            | Service::Gamma {
                mean: time,
                cv: 0.0,
            } => DistributionSpec::Constant(positive("the service time", *time)?),
            Service::Exponential(mean) | Service::Gamma { mean, cv: 1.0 } => {
                DistributionSpec::Exponential { mean: *mean }
            }
            Service::Lognormal { mean, cv } => {
                return Ok(Self::Drawn(Distribution::lognormal(*mean, *cv)?));
            }
            Service::Gamma { cv, .. } if !(0.01..=4.4).contains(cv) => {
                return Err(QueueError::OutOfRange {
                    name: "the gamma's coefficient of variation",
                    value: *cv,
                    expected: "from 0.01 to 4.4",
                });
            }
            Service::Gamma { mean, cv } => DistributionSpec::Gamma {
                shape: (cv * cv).recip().min(1e4),
                mean: *mean,
            },
            Service::Pmf(_) if traffic.slot.is_none() => return Err(QueueError::NoSlot),
            Service::Pmf(pmf) => DistributionSpec::Pmf(pmf.clone()),
            Service::Table(rows) => {
                let (values, probabilities) = rows.iter().copied().unzip();
                DistributionSpec::Table {
                    values,
                    probabilities,
                }
            }
            Service::Rate(_) if size_kind != Some(SizeKind::Bytes) => {
                return Err(QueueError::NoBytes);
            }
            Service::Rate(rate) => return Ok(Self::PerSize(8.0 / positive("the rate", *rate)?)),
            Service::Speed(_) if size_kind != Some(SizeKind::Seconds) => {
                return Err(QueueError::NoDurations);
            }
            Service::Speed(speed) => {
                return Ok(Self::PerSize(positive("the speed", *speed)?.recip()));
            }
        };
        Ok(Self::Drawn(Distribution::new(&spec, traffic.slot)?))
    }

    pub fn mean(&self, traffic: TrafficSummary) -> f64 {
        match self {
            Self::Drawn(times) => times.mean(),
            Self::PerSize(seconds) => seconds * traffic.mean_size.map_or(0.0, |(_, mean)| mean),
        }
    }

    pub fn is_constant(&self) -> bool {
        matches!(self, Self::Drawn(times) if times.is_constant())
    }

    pub fn is_exponential(&self) -> bool {
        matches!(self, Self::Drawn(times) if times.is_exponential())
    }

    /// Whether a job's size leaves its service time to chance.
    pub fn is_random(&self) -> bool {
        matches!(self, Self::Drawn(times) if !times.is_constant())
    }

    /// The service time of a job of this size.
    #[inline]
    pub fn sample(&self, size: f64, random: &mut Random) -> f64 {
        match self {
            Self::Drawn(times) => times.sample(random),
            Self::PerSize(seconds) => size * seconds,
        }
    }
}
