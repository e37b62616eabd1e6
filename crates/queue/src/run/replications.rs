//! Estimates with 95% confidence intervals, from independent replications.

use super::histogram::Histogram;
use super::statistics::RunStatistics;
use crate::estimate::Estimate;
use crate::metrics::{Delay, Metrics};
use burstlab_numeric::interval::Confidence;

/// The upper end of the 95% interval for the mean of a Poisson count that came out as 0. It bounds
/// the probability of an event that no sample showed, in bursts.
const MAX_UNSEEN_COUNT: f64 = 3.7;
/// The share of the runs that must reach a quantile for it to be well estimated.
const MIN_REACHING: f64 = 0.75;

pub(crate) struct Replications<'a> {
    runs: &'a [RunStatistics],
    waits: Histogram,
    sojourns: Histogram,
    confidence: Confidence,
    /// The jobs that share a rare event, such as a wait that few runs reach. At least 1.
    burst: f64,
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
        let mut this = Self {
            burst: 1.0,
            runs,
            waits: pool(Delay::Wait),
            sojourns: pool(Delay::Sojourn),
            confidence: Confidence::for_replications(runs.len()),
        };
        let rare = this.median_maximum(Delay::Wait);
        let counts = runs.iter().map(|run| run.above(Delay::Wait, rare));
        let (sum, squares) = counts.fold((0.0, 0.0), |sums, it| (sums.0 + it, sums.1 + it * it));
        this.burst = (squares / f64::max(sum, 1.0)).max(1.0);
        this
    }

    pub fn pooled(&self, delay: Delay) -> &Histogram {
        match delay {
            Delay::Wait => &self.waits,
            Delay::Sojourn => &self.sojourns,
        }
    }

    /// The ratio of the sums over all runs of what `of_run` gives: an amount, and the jobs that it
    /// is spread over. Runs may differ in both.
    ///
    /// Amounts come in rare large lumps, the bursts, so that a run which is low by chance also
    /// understates its own error. The upper end allows for that.
    fn ratio(&self, of_run: impl Fn(&RunStatistics) -> [f64; 2]) -> Estimate {
        let pairs: Vec<[f64; 2]> = self.runs.iter().map(of_run).collect();
        let [amount, jobs] = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).sum::<f64>());
        let (value, mean_jobs) = (amount / jobs.max(1.0), jobs.max(1.0) / pairs.len() as f64);
        let residuals = pairs
            .iter()
            .map(|[amount, jobs]| (amount - value * jobs) / mean_jobs);
        let margin = self.confidence.mean_and_margin(residuals).1;
        Estimate {
            high: self.confidence.skewed_upper_end(value, margin),
            ..Estimate::around(value, margin)
        }
    }

    fn probability(&self, of_run: impl Fn(&RunStatistics) -> [f64; 2]) -> Estimate {
        let estimate = self.ratio(of_run);
        let samples: u64 = self.runs.iter().map(|run| run.arrivals).sum();
        Estimate {
            high: estimate
                .high
                .max(MAX_UNSEEN_COUNT * self.burst / samples as f64),
            ..estimate
        }
    }

    /// The delay that half of the runs exceed at some time.
    fn median_maximum(&self, delay: Delay) -> f64 {
        let longest = |run: &RunStatistics| run.histogram(delay).inverse_survival(0.0);
        let mut maxima: Vec<f64> = self.runs.iter().map(longest).collect();
        maxima.sort_by(f64::total_cmp);
        maxima[(maxima.len() - 1) / 2]
    }

    /// The quantile beyond what the runs reach, if the tail goes on falling as it did over the last
    /// tenfold fall that they do reach.
    fn extrapolated(&self, delay: Delay, probability: f64) -> f64 {
        let (pooled, last) = (self.pooled(delay), self.median_maximum(delay));
        let reached = self.survival(delay, last * (1.0 - 1e-6)).high.min(0.1);
        let per_decade = last - pooled.inverse_survival(10.0 * reached);
        last + per_decade * (reached / probability).log10().max(0.0)
    }

    /// Whether nearly every run has delays beyond the quantile with this tail probability. If few
    /// have, it rests on a handful of bursts, and most often comes out too low.
    pub fn reaches(&self, delay: Delay, probability: f64) -> bool {
        let pooled = self.pooled(delay);
        let quantile = pooled.bins[pooled.locate(probability).0].min;
        let reaches = |run: &&RunStatistics| run.histogram(delay).inverse_survival(0.0) >= quantile;
        self.runs.iter().filter(reaches).count() as f64 >= MIN_REACHING * self.runs.len() as f64
    }
}

impl Metrics for Replications<'_> {
    fn mean(&self, delay: Delay) -> Estimate {
        self.ratio(|run| [run.histogram(delay).sum, run.served()])
    }

    fn survival(&self, delay: Delay, time: f64) -> Estimate {
        self.probability(|run| [run.above(delay, time), run.served()])
    }

    /// Woodruff's interval: that of the tail probability at the quantile, mapped back to times
    /// through the pooled distribution.
    fn inverse_survival(&self, delay: Delay, probability: f64) -> Estimate {
        let pooled = self.pooled(delay);
        let value = pooled.inverse_survival(probability);
        let bin_at = |probability: f64| pooled.bins[pooled.locate(probability).0];
        // The interval of the tail there, as factors. At a jump, that just below it may be the wider.
        let [at, below] =
            [value, bin_at(probability).min * (1.0 - 1e-6)].map(|time| self.survival(delay, time));
        let tail = if at.value > 0.0 { at } else { below };
        let widening = (tail.high / tail.value.max(f64::MIN_POSITIVE)).max(1.0);
        let rarest = probability / widening;
        let high = match self.reaches(delay, rarest) || value == 0.0 {
            true => bin_at(rarest).max,
            false => bin_at(rarest).max.max(self.extrapolated(delay, rarest)),
        };
        Estimate {
            value,
            low: bin_at(probability * widening).min.min(value),
            high,
        }
    }

    fn loss(&self) -> Estimate {
        self.probability(|run| run.of_arrivals(run.loss()))
    }

    fn abandoned(&self) -> Estimate {
        self.probability(|run| run.of_arrivals(run.abandoned()))
    }

    fn p_found(&self, jobs: u32) -> Option<Estimate> {
        Some(self.probability(|run| run.of_arrivals(run.p_found(jobs))))
    }

    fn tail_floor(&self) -> f64 {
        (100.0 / self.waits.count() as f64).min(0.01)
    }

    fn tail_point_near(&self, time: f64) -> f64 {
        self.waits.exact_time_near(time)
    }
}
