//! A sample of a candidate's arrivals, which gives a queue's metrics and their gradients.
//!
//! The gradients are by infinitesimal perturbation analysis: a longer gap shortens, by as much, the
//! wait of every later job in the same busy period.

use super::tally::{Tally, run};
use burstlab_model::{Arrival, Ssmp};
use burstlab_numeric::random::{CategoricalSampler, Random};
use burstlab_queue::{COARSE_TAILS, CoarseResult, Queue};

/// A number for the mean wait, for each of its three quantiles, and for the loss.
pub(super) type Metrics = [f64; 5];
pub(super) const LOSS: usize = 4;

/// Single precision halves the memory.
#[derive(Clone, Copy)]
struct SampledJob {
    gap: f32,
    size: f32,
    state: u8,
}

pub(super) struct Sample {
    jobs: Vec<SampledJob>,
    /// For each state: its stationary probability over its share of the sample. Weighting by it
    /// takes out much of the chance in how often the rare, busy states came up.
    weights: Vec<f64>,
    /// For random service times and patience, which are the same in every run.
    random: Random,
}

impl Sample {
    /// The model has one kind of job in each of at most 256 states.
    pub fn draw(model: &Ssmp, length: usize, mut random: Random) -> Self {
        let next: Vec<_> = (model.transitions().row_iter())
            .map(|row| CategoricalSampler::new(row.iter().copied()))
            .collect();
        let mut state =
            CategoricalSampler::new(model.stationary().iter().copied()).pick(&mut random);
        let mut visits = vec![0_u32; next.len()];
        let draw_job = |_| {
            state = next[state].pick(&mut random);
            visits[state] += 1;
            let kind = &model.states()[state].jobs()[0];
            SampledJob {
                gap: kind.gap.sample(&mut random) as f32,
                size: (kind.size.as_ref()).map_or(0.0, |size| size.sample(&mut random) as f32),
                state: state as u8,
            }
        };
        let jobs = (0..length).map(draw_job).collect();
        let weight =
            |(share, visits): (&f64, u32)| share * length as f64 / f64::from(visits.max(1));
        let weights = model.stationary().iter().zip(visits).map(weight).collect();
        Self {
            jobs,
            weights,
            random,
        }
    }

    /// The queue's metrics when each state's gaps are multiplied by its stretch; and for each
    /// state, their derivatives by the logarithm of that stretch.
    pub fn measure(
        &self,
        queue: &Queue,
        servers: u32,
        stretches: &[f64],
    ) -> (CoarseResult, Vec<Metrics>) {
        let arrivals = self.jobs.iter().map(|job| Arrival {
            gap: f64::from(job.gap) * stretches[usize::from(job.state)],
            size: job.size.into(),
        });
        let (mut tally, mut waits) = (Tally::new(), vec![0.0; self.jobs.len()]);
        run(queue, arrivals, self.random.clone(), |number, wait| {
            tally.add(wait, self.weights[usize::from(self.jobs[number].state)]);
            waits[number] = wait.map_or(f32::INFINITY, |wait| wait as f32);
        });
        let in_services = |stretch: &f64| stretch / queue.mean_service();
        let scales: Vec<f64> = stretches.iter().map(in_services).collect();
        (
            tally.result(),
            self.slopes(&waits, &tally, &scales, servers),
        )
    }

    /// A job that was not served has an infinite wait. `scales` turn each state's sampled gaps into
    /// mean services.
    fn slopes(&self, waits: &[f32], tally: &Tally, scales: &[f64], servers: u32) -> Vec<Metrics> {
        // A quantile moves as the waits near it do.
        let bands = COARSE_TAILS.map(|tail| [1.5, 0.5].map(|by| tally.quantile(by * tail) as f32));
        let mut slopes = vec![[0.0; 5]; scales.len()];
        // What a longer gap here would take off each metric, from the jobs still to come.
        let mut affected: Metrics = [0.0; 5];
        let mut totals: Metrics = [waits.len() as f64, 0.0, 0.0, 0.0, waits.len() as f64];
        for (job, &wait) in self.jobs.iter().zip(waits).rev() {
            if wait == 0.0 && affected[0] + affected[LOSS] < 1e-3 {
                continue;
            }
            let state = usize::from(job.state);
            let (gap, weight) = (f64::from(job.gap) * scales[state], self.weights[state]);
            (slopes[state].iter_mut().zip(affected)).for_each(|(sum, jobs)| *sum -= gap * jobs);
            if wait == 0.0 {
                // A pool's busy period starts with jobs that came about a service time before it.
                let kept = if servers > 1 {
                    (1.0 - gap).max(0.0)
                } else {
                    0.0
                };
                affected = affected.map(|jobs| jobs * kept);
            } else if wait.is_finite() {
                affected[0] += weight;
                for (at, [low, high]) in (1..).zip(bands) {
                    let inside = if low <= wait && wait <= high {
                        weight
                    } else {
                        0.0
                    };
                    affected[at] += inside;
                    totals[at] += inside;
                }
            } else {
                // The time gained goes to serving this job, so less is left for those after it.
                affected = affected.map(|jobs| 0.5 * jobs);
                affected[LOSS] += 0.5 * weight * f64::from(servers);
            }
        }
        let averaged = |sums: Metrics| std::array::from_fn(|at| sums[at] / totals[at].max(1.0));
        slopes.into_iter().map(averaged).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstlab_model::{DistributionSpec, Model};
    use burstlab_numeric::{assert_close, random::stream};
    use burstlab_queue::{QueueSpec, Service};

    #[test]
    fn gradients_agree_with_finite_differences() {
        let gaps = [0.6, 2.0].map(|mean| DistributionSpec::Exponential { mean });
        let model = Ssmp::two_state(0.5, 0.9, gaps, None).unwrap();
        let sample = Sample::draw(&model, 100_000, stream(1, 0));
        // They are exact for the mean at one server, and otherwise rough.
        for (servers, capacity, tolerance) in [(1, None, 0.02), (6, None, 0.3), (6, Some(9), 0.5)] {
            let service = Service::Exponential(0.8 * f64::from(servers));
            let spec = QueueSpec {
                servers,
                capacity,
                ..service.into()
            };
            let queue = Queue::new(&spec, (&Model::from(model.clone())).into()).unwrap();
            let at = |stretch| sample.measure(&queue, servers, &[stretch, 1.0]);
            let [(before, _), (_, slopes), (after, _)] = [0.98, 1.0, 1.02].map(at);
            match capacity {
                None => {
                    assert_close(slopes[0][0], (after.mean - before.mean) / 0.04, tolerance);
                    assert_close(slopes[0][2], (after.p99() - before.p99()) / 0.04, 0.35);
                }
                Some(_) => assert_close(
                    slopes[0][LOSS],
                    (after.loss - before.loss) / 0.04,
                    tolerance,
                ),
            }
        }
    }
}
