//! Jobs with everything random already drawn, so that every capacity is tried on the same ones.

use std::ops::Range;

use burstlab_model::Arrival;
use burstlab_numeric::random::Random;
use burstlab_queue::{Queue, TrafficSummary, draw_jobs};

use crate::error::PlanError;
use crate::queue::OpenQueue;
use crate::spec::CapacityUnit;

/// In order of arrival.
#[derive(Debug, Default)]
pub(crate) struct Jobs {
    /// Seconds from the start.
    pub times: Vec<f64>,
    /// Seconds for servers, bits for a link, and mean jobs for a service rate.
    pub work: Vec<f32>,
    /// Seconds. Empty if no job gives up.
    pub patience: Vec<f32>,
    pub mean_work: f64,
}

impl Jobs {
    /// `times` has one entry for each arrival that is to be taken.
    pub fn draw(
        queue: &OpenQueue,
        traffic: TrafficSummary,
        times: Vec<f64>,
        sizes: impl Iterator<Item = f64>,
        random: Random,
    ) -> Result<Self, PlanError> {
        let checked = Queue::at_any_load(&queue.spec, traffic)?;
        let unit = match queue.unit {
            CapacityUnit::ServiceRate => checked.mean_service(),
            CapacityUnit::Servers | CapacityUnit::BitRate => 1.0,
        };
        let (mut work, mut patience) = (Vec::with_capacity(times.len()), Vec::new());
        let arrivals = sizes.map(|size| Arrival { size, gap: 0.0 });
        for job in draw_jobs(&checked, arrivals.take(times.len()), random) {
            work.push((job.service / unit) as f32);
            patience.extend(queue.spec.patience.as_ref().map(|_| job.patience as f32));
        }
        Ok(Self {
            times,
            work,
            patience,
            mean_work: checked.mean_service() / unit,
        })
    }

    pub fn len(&self) -> usize {
        self.times.len()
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
            let shifted = |index: usize| ((self.times[index] + shift) % span, index as u32);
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
            times: order.iter().map(|it| it.0).collect(),
            work: pick(&self.work),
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
        let (times, work) = (
            &self.jobs.times[self.indices()],
            &self.jobs.work[self.indices()],
        );
        match times
            .last()
            .zip(times.first())
            .map(|(last, first)| last - first)
        {
            Some(span) if span > 0.0 => {
                work.iter().map(|&it| f64::from(it)).sum::<f64>() * self.speed / span
            }
            _ => 0.0,
        }
    }
}
