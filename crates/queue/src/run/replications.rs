//! Figures and 95% intervals from independent runs.

use super::histogram::Histogram;
use super::tally::Tally;
use crate::Estimate;
use crate::answers::{Answers, Delay};
use burstlab_numeric::interval::Confidence;

/// An event that was never seen may still be this many times likelier than one in all samples.
const UNSEEN: f64 = 3.7;

pub(super) struct Replications<'a> {
    runs: &'a [Tally],
    waits: Histogram,
    sojourns: Histogram,
    confidence: Confidence,
}

impl<'a> Replications<'a> {
    pub fn new(runs: &'a [Tally]) -> Self {
        let pool = |delay| {
            let mut pooled = runs[0].of(delay).clone();
            runs[1..].iter().for_each(|run| pooled.merge(run.of(delay)));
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

    fn average(&self, of_run: impl Fn(&Tally) -> f64) -> Estimate {
        let values: Vec<f64> = self.runs.iter().map(of_run).collect();
        let (mean, margin) = self.confidence.mean_and_margin(values.iter().copied());
        Estimate::around(mean, margin)
    }

    fn probability(&self, of_run: impl Fn(&Tally) -> f64) -> Estimate {
        let figure = self.average(of_run);
        let samples: u64 = self.runs.iter().map(|run| run.arrivals).sum();
        Estimate {
            high: figure.high.max(UNSEEN / samples as f64),
            ..figure
        }
    }

    fn share_above(&self, delay: Delay, time: f64) -> Estimate {
        self.probability(|run| run.of(delay).above(time).0 / run.admitted().max(1.0))
    }
}

impl Answers for Replications<'_> {
    fn mean(&self, delay: Delay) -> Estimate {
        self.average(|run| run.mean(delay))
    }

    fn survival(&self, time: f64) -> Estimate {
        self.share_above(Delay::Wait, time)
    }

    /// The interval of the tail probability there, read back through the pooled distribution.
    fn inverse_survival(&self, delay: Delay, probability: f64) -> Estimate {
        let pooled = self.pooled(delay);
        let value = pooled.inverse_survival(probability);
        let margin = self.share_above(delay, value).margin();
        Estimate {
            value,
            low: pooled.bins[pooled.locate(probability + margin).0]
                .least
                .min(value),
            high: pooled.bins[pooled.locate((probability - margin).max(0.0)).0].most,
        }
    }

    fn loss(&self) -> Estimate {
        self.probability(Tally::loss)
    }

    fn finding(&self, jobs: u32) -> Option<Estimate> {
        Some(self.probability(|run| run.finding(jobs)))
    }

    fn tail_floor(&self) -> f64 {
        (100.0 / self.waits.count() as f64).min(0.01)
    }
}
