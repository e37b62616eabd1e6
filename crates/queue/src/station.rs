//! A queue checked against its traffic, with everything in seconds.

use serde::{Deserialize, Serialize};

use super::error::positive;
use super::{QueueError, QueueSpec, Service};
use burstlab_model::{Distribution, DistributionSpec, Model};
use burstlab_numeric::random::Random;
use burstlab_trace::{SizeKind, Trace};

/// The most servers that a queue may have.
pub const MAX_SERVERS: u32 = 100_000;

/// Times that differ by less than this share of a service time are one instant: a job that
/// arrives just as another leaves does not wait, whatever rounding does.
pub(super) const INSTANT: f64 = 1e-9;
/// The same for recorded durations, which a trace keeps to seven digits.
const RECORDED_INSTANT: f64 = 1e-5;

/// What a queue's description may refer to in its traffic.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Demand {
    pub mean_gap: f64,
    pub mean_size: Option<(SizeKind, f64)>,
    pub slot: Option<f64>,
}

impl From<&Model> for Demand {
    fn from(model: &Model) -> Self {
        Self {
            mean_gap: model.mean_gap(),
            mean_size: model.mean_size(),
            slot: model.slot(),
        }
    }
}

impl From<&Trace> for Demand {
    fn from(trace: &Trace) -> Self {
        Self {
            mean_gap: trace.mean_gap(),
            mean_size: trace.mean_size(),
            slot: burstlab_stats::slot_of(trace),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Timing {
    /// Drawn afresh for each job.
    Drawn(Distribution),
    /// Seconds per unit of the job's size.
    PerSize(f64),
}

#[derive(Clone, Debug)]
pub struct Queue {
    pub(super) timing: Timing,
    pub(super) servers: usize,
    pub(super) job_limit: Option<usize>,
    /// Room for unfinished work, the arriving job's included.
    pub(super) work_limit: Option<f64>,
    /// Seconds within which two times are one instant.
    pub(super) instant: f64,
    pub mean_service: f64,
    /// Work offered to each server per second.
    pub load: f64,
}

impl Queue {
    /// Refuses a queue that has no long run, as well as one that is wrongly described.
    pub fn new(queue: &QueueSpec, demand: Demand) -> Result<Self, QueueError> {
        if !(1..=MAX_SERVERS).contains(&queue.servers) {
            let (value, expected) = (queue.servers.into(), "from 1 to 100,000");
            return Err(QueueError::OutOfRange {
                name: "the number of servers",
                value,
                expected,
            });
        }
        if let Some(jobs) = queue.capacity.filter(|&jobs| jobs < queue.servers) {
            let expected = "at least the number of servers, as it counts the jobs in service";
            return Err(QueueError::OutOfRange {
                name: "the capacity",
                value: jobs.into(),
                expected,
            });
        }
        let timing = Timing::new(&queue.service, demand)?;
        let mean_service = timing.mean(demand);
        let work_limit = queue.work_limit()?;
        let mut station = Self {
            timing,
            servers: queue.servers as usize,
            job_limit: queue.capacity.map(|jobs| jobs as usize),
            work_limit,
            instant: mean_service
                * if matches!(queue.service, Service::Speed(_)) {
                    RECORDED_INSTANT
                } else {
                    INSTANT
                },
            mean_service: positive("the mean service time", mean_service)?,
            load: mean_service / demand.mean_gap / f64::from(queue.servers),
        };
        if !station.is_limited() && station.load >= 1.0 - 1e-12 {
            return Err(QueueError::Unstable(station.load));
        }
        // With one server and constant service, counting jobs is the same as measuring work.
        if station.servers == 1
            && station.has_constant_service()
            && let Some(jobs) = station.job_limit.take()
        {
            station.work_limit = Some(
                work_limit
                    .unwrap_or(f64::INFINITY)
                    .min(jobs as f64 * mean_service),
            );
        }
        Ok(station)
    }

    /// Also refuses sizes so heavy-tailed that the mean wait is infinite.
    pub(super) fn for_model(queue: &QueueSpec, model: &Model) -> Result<Self, QueueError> {
        let station = Self::new(queue, model.into())?;
        match station.lacks_wait_moment(model, 1) {
            true => Err(QueueError::InfiniteMeanWait),
            false => Ok(station),
        }
    }

    /// Whether the sizes' tail is so heavy that this moment of the wait is infinite.
    pub(super) fn lacks_wait_moment(&self, model: &Model, order: i32) -> bool {
        if let Model::Superposition(mix) = model {
            return mix
                .parts()
                .iter()
                .any(|(_, part)| self.lacks_wait_moment(part, order));
        }
        let jobs = model
            .as_ssmp()
            .into_iter()
            .flat_map(|ssmp| ssmp.states())
            .flat_map(|state| state.jobs());
        !self.is_limited()
            && matches!(self.timing, Timing::PerSize(_))
            && jobs
                .filter_map(|job| job.size.as_ref())
                .any(|size| size.moment(order + 1).is_infinite())
    }

    /// The mean service time in seconds.
    pub fn mean_service(&self) -> f64 {
        self.mean_service
    }

    /// The work offered to each server in a second.
    pub fn load(&self) -> f64 {
        self.load
    }

    pub fn is_limited(&self) -> bool {
        self.job_limit.is_some() || self.work_limit.is_some()
    }

    pub(super) fn has_constant_service(&self) -> bool {
        matches!(&self.timing, Timing::Drawn(times) if times.is_constant())
    }

    /// Exponential service with no limit on work: counting the jobs tells all there is to know.
    pub(super) fn is_memoryless(&self) -> bool {
        self.work_limit.is_none()
            && matches!(&self.timing, Timing::Drawn(times) if times.is_exponential())
    }

    pub(super) fn has_random_service(&self) -> bool {
        matches!(&self.timing, Timing::Drawn(times) if !times.is_constant())
    }

    #[inline]
    pub(super) fn service_time(&self, size: f64, random: &mut Random) -> f64 {
        match &self.timing {
            Timing::Drawn(times) => times.sample(random),
            Timing::PerSize(seconds) => size * seconds,
        }
    }
}

impl Timing {
    pub(super) fn mean(&self, demand: Demand) -> f64 {
        match self {
            Self::Drawn(times) => times.mean(),
            Self::PerSize(seconds) => seconds * demand.mean_size.map_or(0.0, |(_, mean)| mean),
        }
    }

    pub(super) fn new(service: &Service, demand: Demand) -> Result<Self, QueueError> {
        let size_kind = demand.mean_size.map(|(kind, _)| kind);
        let law = match service {
            Service::Load(load) => {
                DistributionSpec::Constant(positive("the load", *load)? * demand.mean_gap)
            }
            Service::Constant(time) => {
                DistributionSpec::Constant(positive("the service time", *time)?)
            }
            Service::Exponential(mean) => DistributionSpec::Exponential { mean: *mean },
            Service::Pmf(_) if demand.slot.is_none() => return Err(QueueError::NoSlot),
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
        Ok(Self::Drawn(Distribution::new(&law, demand.slot)?))
    }
}
