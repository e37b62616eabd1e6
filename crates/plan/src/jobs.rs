//! Jobs with everything random already drawn, so that every capacity is tried on the same ones.

use std::ops::Range;

use burstlab_model::Arrival;
use burstlab_numeric::random::Random;
use burstlab_queue::{Queue, Service, TrafficSummary, draw_jobs};
use burstlab_trace::Trace;

use crate::error::PlanError;
use crate::queue::OpenQueue;
use crate::spec::CapacityUnit;
use crate::times::Times;

/// When jobs arrive.
#[derive(Debug)]
pub(crate) enum Arrivals {
    Recorded(Trace),
    /// Nanoseconds from the start.
    Drawn(Vec<i64>),
}

/// In order of arrival.
#[derive(Debug)]
pub(crate) struct Jobs {
    arrivals: Arrivals,
    /// Empty if it is the recorded durations.
    work: Vec<f32>,
    /// Seconds. Empty if no job gives up.
    pub patience: Vec<f32>,
    pub mean_work: f64,
}

impl Jobs {
    /// `sizes` has one entry for each arrival.
    pub fn draw(
        queue: &OpenQueue,
        traffic: TrafficSummary,
        arrivals: Arrivals,
        sizes: impl Iterator<Item = f64>,
        random: Random,
    ) -> Result<Self, PlanError> {
        let checked = Queue::at_any_load(&queue.spec, traffic)?;
        let unit = match queue.unit {
            CapacityUnit::ServiceRate => checked.mean_service(),
            CapacityUnit::Servers | CapacityUnit::BitRate => 1.0,
        };
        let is_recorded = matches!(arrivals, Arrivals::Recorded(_))
            && (unit, &queue.spec.service) == (1.0, &Service::Speed(1.0));
        let mut jobs = Self {
            arrivals,
            work: Vec::new(),
            patience: Vec::new(),
            mean_work: checked.mean_service() / unit,
        };
        let has_patience = queue.spec.patience.is_some();
        jobs.work
            .reserve_exact(if is_recorded { 0 } else { jobs.len() });
        jobs.patience
            .reserve_exact(if has_patience { jobs.len() } else { 0 });
        for job in draw_jobs(
            &checked,
            sizes.map(|size| Arrival { size, gap: 0.0 }),
            random,
        ) {
            jobs.work
                .extend((!is_recorded).then_some((job.service / unit) as f32));
            jobs.patience
                .extend(has_patience.then_some(job.patience as f32));
        }
        Ok(jobs)
    }

    /// Seconds from the start.
    pub fn times(&self) -> Times<'_> {
        match &self.arrivals {
            Arrivals::Recorded(trace) => Times::of(trace),
            Arrivals::Drawn(nanoseconds) => Times {
                nanoseconds,
                origin: 0,
            },
        }
    }

    /// Seconds for servers, bits for a link, and mean jobs for a service rate.
    pub fn work(&self) -> &[f32] {
        match &self.arrivals {
            Arrivals::Recorded(trace) if self.work.is_empty() => {
                trace.durations().unwrap_or_default()
            }
            _ => &self.work,
        }
    }

    pub fn len(&self) -> usize {
        self.times().len()
    }

    pub fn all(&self) -> Stream<'_> {
        Stream {
            jobs: self,
            first: 0,
            end: self.len(),
            speed: 1.0,
        }
    }

    /// These jobs' arrivals again, each shifted round a ring `span` seconds long, and merged. The
    /// share `last_share` of the last copy's jobs is taken, evenly.
    pub fn merged_copies(&self, shifts: &[f64], span: f64, last_share: f64) -> Self {
        let mut order: Vec<(f64, u32)> = Vec::new();
        for (copy, shift) in shifts.iter().enumerate() {
            let share = if copy + 1 == shifts.len() {
                last_share
            } else {
                1.0
            };
            let is_taken = |&index: &usize| {
                ((index + 1) as f64 * share) as usize > (index as f64 * share) as usize
            };
            let shifted = |index: usize| ((self.times().at(index) + shift) % span, index as u32);
            order.extend((0..self.len()).filter(is_taken).map(shifted));
        }
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let pick = |values: &[f32]| {
            order
                .iter()
                .filter_map(|it| values.get(it.1 as usize).copied())
                .collect()
        };
        Self {
            arrivals: Arrivals::Drawn(order.iter().map(|it| (it.0 * 1e9).round() as i64).collect()),
            work: pick(self.work()),
            patience: pick(&self.patience),
            mean_work: self.mean_work,
        }
    }
}

/// Consecutive jobs, perhaps arriving faster than they did.
#[derive(Clone, Copy)]
pub(crate) struct Stream<'a> {
    pub jobs: &'a Jobs,
    first: usize,
    end: usize,
    /// The gaps are divided by this.
    pub speed: f64,
}

impl Stream<'_> {
    pub fn indices(self) -> Range<usize> {
        self.first..self.end
    }

    pub fn faster(self, factor: f64) -> Self {
        let speed = self.speed * factor;
        Self { speed, ..self }
    }

    /// Part number `index` of `count` that have equally many jobs.
    pub fn part(self, index: usize, count: usize) -> Self {
        let at = |index: usize| {
            self.first + (self.indices().len() as u64 * index as u64 / count as u64) as usize
        };
        Self {
            first: at(index),
            end: at(index + 1),
            ..self
        }
    }

    /// The units of work that arrive in a second. 0 if the jobs all come at once.
    pub fn offered(self) -> f64 {
        let (times, work) = (self.jobs.times(), &self.jobs.work()[self.indices()]);
        match (!work.is_empty()).then(|| times.at(self.end - 1) - times.at(self.first)) {
            Some(span) if span > 0.0 => {
                work.iter().map(|&it| f64::from(it)).sum::<f64>() * self.speed / span
            }
            _ => 0.0,
        }
    }
}
