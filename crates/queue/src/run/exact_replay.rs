//! Exact metrics of a replay that has nothing random in it.

use super::sample_path::{arrivals_of, run_jobs};
use super::statistics::RunStatistics;
use crate::estimate::Estimate;
use crate::metrics::{Delay, Metrics};
use crate::queue::Queue;
use crate::simulators::job::Outcome;
use burstlab_numeric::random::stream;
use burstlab_trace::Trace;

/// Where the run's histogram is too coarse for an exact answer, the trace is replayed again. That
/// needs no memory per arrival.
pub(super) struct ExactReplay<'a> {
    pub trace: &'a Trace,
    pub queue: &'a Queue,
    pub run: &'a RunStatistics,
}

impl ExactReplay<'_> {
    fn for_each_delay(&self, delay: Delay, mut visit: impl FnMut(f64)) {
        let unused = stream(0, 0);
        run_jobs(
            self.queue,
            false,
            arrivals_of(self.trace),
            unused,
            |record| {
                if let Outcome::Served { wait, service } = record.outcome {
                    visit(match delay {
                        Delay::Wait => wait,
                        Delay::Sojourn => wait + service,
                    });
                }
            },
        );
    }
}

impl Metrics for ExactReplay<'_> {
    fn mean(&self, delay: Delay) -> Estimate {
        Estimate::exact(self.run.mean(delay))
    }

    fn survival(&self, delay: Delay, time: f64) -> Estimate {
        Estimate::exact(self.run.above(delay, time) / self.run.served())
    }

    fn inverse_survival(&self, delay: Delay, probability: f64) -> Estimate {
        let histogram = self.run.histogram(delay);
        let (index, above) = histogram.locate(probability);
        let bin = histogram.bins[index];
        if above == 0 || bin.min == bin.max {
            return Estimate::exact(bin.max);
        }
        let mut delays = Vec::new();
        self.for_each_delay(delay, |time| {
            if (bin.min..=bin.max).contains(&time) {
                delays.push(time);
            }
        });
        match delays.len().checked_sub(above as usize + 1) {
            Some(rank) => Estimate::exact(*delays.select_nth_unstable_by(rank, f64::total_cmp).1),
            None => Estimate::exact(bin.min),
        }
    }

    fn loss(&self) -> Estimate {
        Estimate::exact(self.run.loss())
    }

    fn abandoned(&self) -> Estimate {
        Estimate::exact(self.run.abandoned())
    }

    fn p_found(&self, jobs: u32) -> Option<Estimate> {
        Some(Estimate::exact(self.run.p_found(jobs)))
    }

    fn tail_floor(&self) -> f64 {
        0.0
    }

    fn tail_point_near(&self, time: f64) -> f64 {
        self.run.histogram(Delay::Wait).exact_time_near(time)
    }
}
