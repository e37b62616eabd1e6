//! One queue with buffers of different sizes.

use std::ops::RangeInclusive;

use burstlab_queue::{Buffer, QueueSpec, Service, ServiceKind};

/// The most steps that a search for a buffer takes.
pub const MAX_BUFFER: u32 = 1 << 24;
/// A buffer for work is searched in this many steps to a mean job.
const STEPS_PER_JOB: u32 = 8;

/// Limits a queue by its jobs where all are alike or memoryless, and otherwise by its work.
pub struct Buffers {
    unlimited: QueueSpec,
    mean_service: f64,
    counts_jobs: bool,
}

impl Buffers {
    /// The queue's own limits are dropped.
    pub fn new(queue: &QueueSpec, mean_service: f64) -> Self {
        let kind = queue.service.kind();
        Self {
            unlimited: queue.without_limits(),
            mean_service,
            counts_jobs: matches!(kind, ServiceKind::Constant | ServiceKind::Exponential),
        }
    }

    /// With space for this many mean jobs.
    pub fn holding(&self, jobs: f64) -> QueueSpec {
        if self.counts_jobs {
            return self.unlimited.clone().with_capacity(jobs as u32);
        }
        let seconds = jobs * self.mean_service;
        let buffer = match self.unlimited.service {
            Service::Rate(rate) => Buffer::Bytes((seconds * rate / 8.0).round()),
            _ => Buffer::Seconds(seconds),
        };
        QueueSpec {
            buffer: Some(buffer),
            ..self.unlimited.clone()
        }
    }

    /// The steps of a search, from the smallest buffer that the queue can have.
    pub fn steps(&self) -> RangeInclusive<u32> {
        let first = match (self.counts_jobs, &self.unlimited.schedule) {
            (true, Some(schedule)) => schedule.peak_servers(),
            (true, None) => self.unlimited.servers,
            (false, _) => STEPS_PER_JOB,
        };
        first..=MAX_BUFFER
    }

    /// With the buffer at one of the [`Self::steps`].
    pub fn at_step(&self, step: u32) -> QueueSpec {
        let per_job = if self.counts_jobs { 1 } else { STEPS_PER_JOB };
        self.holding(f64::from(step) / f64::from(per_job))
    }
}
