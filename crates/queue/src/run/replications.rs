//! Estimates with 95% confidence intervals, from independent replications.

use super::histogram::Histogram;
use super::statistics::RunStatistics;
use crate::estimate::Estimate;
use crate::metrics::{Delay, Metrics};
use burstlab_numeric::interval::Confidence;

/// The upper end of the 95% interval for the mean of a Poisson count that came out as 0. It bounds
/// the probability of an event that no sample showed.
const MAX_UNSEEN_COUNT: f64 = 3.7;

pub(crate) struct Replications<'a> {
    runs: &'a [RunStatistics],
    waits: Histogram,
    sojourns: Histogram,
    confidence: Confidence,
}

impl<'a> Replications<'a> {
    pub fn new(runs: &'a [RunStatistics]) -> Self {
        let pool = |delay| {
            let mut pooled = runs[0].histogram(delay).clone();
            runs[1..]
                .iter()
                .for_each(|run| pooled.merge(run.histogram(delay)));
            pooled
        };
        Self {
            runs,
            waits: pool(Delay::Wait),
            sojourns: pool(Delay::Sojourn),
            confidence: Confidence::for_replications(runs.len()),
        }
    }

    pub fn pooled(&self, delay: Delay) -> &Histogram {
        match delay {
            Delay::Wait => &self.waits,
            Delay::Sojourn => &self.sojourns,
        }
    }

    fn average(&self, of_run: impl Fn(&RunStatistics) -> f64) -> Estimate {
        let values: Vec<f64> = self.runs.iter().map(of_run).collect();
        let (mean, margin) = self.confidence.mean_and_margin(values.iter().copied());
        Estimate::around(mean, margin)
    }

    fn probability(&self, of_run: impl Fn(&RunStatistics) -> f64) -> Estimate {
        let estimate = self.average(of_run);
        let samples: u64 = self.runs.iter().map(|run| run.arrivals).sum();
        Estimate {
            high: estimate.high.max(MAX_UNSEEN_COUNT / samples as f64),
            ..estimate
        }
    }
}

impl Metrics for Replications<'_> {
    fn mean(&self, delay: Delay) -> Estimate {
        self.average(|run| run.mean(delay))
    }

    fn survival(&self, delay: Delay, time: f64) -> Estimate {
        self.probability(|run| run.histogram(delay).above(time).0 / run.served().max(1.0))
    }

    /// Woodruff's interval: that of the tail probability at the quantile, mapped back to times
    /// through the pooled distribution.
    fn inverse_survival(&self, delay: Delay, probability: f64) -> Estimate {
        let pooled = self.pooled(delay);
        let value = pooled.inverse_survival(probability);
        let margin = self.survival(delay, value).margin();
        Estimate {
            value,
            low: pooled.bins[pooled.locate(probability + margin).0]
                .min
                .min(value),
            high: pooled.bins[pooled.locate((probability - margin).max(0.0)).0].max,
        }
    }

    fn loss(&self) -> Estimate {
        self.probability(RunStatistics::loss)
    }

    fn abandoned(&self) -> Estimate {
        self.probability(RunStatistics::abandoned)
    }

    fn p_found(&self, jobs: u32) -> Option<Estimate> {
        Some(self.probability(|run| run.p_found(jobs)))
    }

    fn tail_floor(&self) -> f64 {
        (100.0 / self.waits.count() as f64).min(0.01)
    }
}
