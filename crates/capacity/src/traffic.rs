//! Arrivals, multiplied by growth.

use burstlab_queue::{ExtraMetrics, Queue, QueueError, QueueResult, QueueSpec, TrafficSummary};
use serde::{Deserialize, Serialize};

use crate::arrivals::Arrivals;
use crate::scenario::Growth;

/// How today's traffic is turned into that of a scenario.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Scaling {
    /// Before any growth, which is what a load or a slot in the user's queue refers to.
    pub(crate) demand: TrafficSummary,
    speed: f64,
    pub(crate) copies: u32,
    seed: u64,
}

impl Scaling {
    /// `demand` is that of today's traffic. `seed` shifts a trace's copies and seeds simulations.
    pub fn new(demand: TrafficSummary, growth: Growth, seed: u64) -> Self {
        let (speed, copies) = match growth {
            Growth::None => (1.0, 1),
            Growth::Faster(speed) => (speed, 1),
            Growth::Independent(copies) => (1.0, copies),
        };
        Self {
            demand,
            speed,
            copies,
            seed,
        }
    }

    /// The mean service time, and the seconds of work that arrive in a second.
    pub(crate) fn offered(&self, queue: &QueueSpec) -> Result<[f64; 2], QueueError> {
        let mean_service = queue.service.mean_time(self.demand)?;
        let load = mean_service / self.demand.mean_gap;
        Ok([mean_service, load * self.speed * f64::from(self.copies)])
    }
}

/// The traffic of one scenario.
#[derive(Clone, Serialize, Deserialize)]
pub struct Traffic<A> {
    pub arrivals: A,
    pub scaling: Scaling,
}

impl<A: Arrivals> Traffic<A> {
    /// So many independent sources, each like this traffic.
    pub fn times(&self, count: u32) -> Self {
        let mut more = self.clone();
        more.scaling.copies *= count;
        more
    }

    pub fn through(
        &self,
        queue: &QueueSpec,
        extras: &ExtraMetrics,
    ) -> Result<QueueResult, QueueError> {
        let Scaling {
            demand,
            speed,
            copies,
            seed,
        } = self.scaling;
        let (speed, copies) = match self.arrivals.is_poisson() {
            true => (speed * f64::from(copies), 1),
            false => (speed, copies),
        };
        // Faster traffic is slower service, seen on a faster clock.
        let queue = queue.in_seconds(demand)?.slowed(speed);
        // An unstable queue is refused before any copies are merged for it.
        let mean_gap = demand.mean_gap / f64::from(copies);
        Queue::new(&queue, TrafficSummary { mean_gap, ..demand })?;
        let result =
            self.arrivals
                .through(copies, &queue, &extras.with_times_scaled(speed), seed)?;
        Ok(result.with_times_scaled(speed.recip()))
    }
}
