//! The coarse metrics of any queue, from passing jobs through it.

use burstlab_model::Arrival;
use burstlab_numeric::random::Random;
use burstlab_queue::{COARSE_TAILS, CoarseResult, Outcome, Queue, run_jobs};

use crate::baseline::WAIT_OFFSET;

/// Waits are binned by the leading bits of a float: 32 bins to a doubling, over 32 doublings.
const BIN_SHIFT: u32 = 18;
const BINS: usize = 1024;

/// Passes the arrivals through the queue, and reports each one's number and its wait in mean service
/// times. A job that is blocked or gives up has no wait.
#[inline]
pub(super) fn run(
    queue: &Queue,
    arrivals: impl Iterator<Item = Arrival>,
    random: Random,
    mut report: impl FnMut(usize, Option<f64>),
) {
    let per_second = queue.mean_service().recip();
    run_jobs(queue, false, arrivals, random, |record| {
        let wait = match record.outcome {
            Outcome::Served { wait, .. } => Some(wait * per_second),
            Outcome::Blocked | Outcome::Abandoned => None,
        };
        report(record.number as usize, wait);
    });
}

/// Weighted counts of what jobs met. Waits are in mean service times.
pub(super) struct Tally {
    /// Of the jobs that waited at all.
    bins: Vec<f64>,
    served: f64,
    lost: f64,
    total_wait: f64,
}

impl Tally {
    pub fn new() -> Self {
        Self {
            bins: vec![0.0; BINS],
            served: 0.0,
            lost: 0.0,
            total_wait: 0.0,
        }
    }

    /// A job with no wait to report was blocked or gave up.
    #[inline]
    pub fn add(&mut self, wait: Option<f64>, weight: f64) {
        let Some(wait) = wait else {
            self.lost += weight;
            return;
        };
        self.served += weight;
        if wait > 0.0 {
            self.total_wait += weight * wait;
            let code = ((1.0 + wait / WAIT_OFFSET) as f32).to_bits() - 1_f32.to_bits();
            self.bins[((code >> BIN_SHIFT) as usize).min(BINS - 1)] += weight;
        }
    }

    /// The wait that this share of the served jobs exceed.
    pub fn quantile(&self, tail: f64) -> f64 {
        let mut left = tail * self.served;
        for (bin, &weight) in self.bins.iter().enumerate().rev() {
            if weight > left {
                let code = (bin as f64 + 1.0 - left / weight) * f64::from(1 << BIN_SHIFT);
                let ratio = f32::from_bits(code as u32 + 1_f32.to_bits());
                return WAIT_OFFSET * (f64::from(ratio) - 1.0);
            }
            left -= weight;
        }
        0.0
    }

    /// Its loss is the share of jobs that were not served.
    pub fn result(&self) -> CoarseResult {
        CoarseResult {
            mean: self.total_wait / self.served.max(f64::MIN_POSITIVE),
            quantiles: COARSE_TAILS.map(|tail| self.quantile(tail)),
            loss: self.lost / (self.lost + self.served),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstlab_numeric::assert_close;

    #[test]
    fn gives_the_metrics_of_weighted_uniform_waits() {
        let mut tally = Tally::new();
        (0..10_000).for_each(|step| tally.add(Some(f64::from(step) / 1000.0), 0.5));
        tally.add(Some(0.0), 5000.0);
        tally.add(None, 2500.0);
        let CoarseResult {
            mean,
            quantiles,
            loss,
        } = tally.result();
        assert_close(mean, 2.5, 1e-3);
        assert_close(loss, 0.2, 1e-12);
        for (found, exact) in quantiles.into_iter().zip([8.0, 9.8, 9.98]) {
            assert_close(found, exact, 0.025);
        }
        assert_eq!(tally.quantile(0.6), 0.0);
    }
}
