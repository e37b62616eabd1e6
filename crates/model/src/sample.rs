//! The gaps of a model that has no formula for them, from one seeded run.

use std::sync::OnceLock;

use super::Model;
use burstlab_numeric::random::stream;

/// Drawn when first asked for.
#[derive(Debug, Default)]
pub(super) struct GapSample(OnceLock<Vec<f64>>);

pub(super) struct Gaps<'a>(&'a [f64]);

impl Model {
    /// Up to `wanted` arrivals: fewer where each is slow to generate.
    pub fn affordable_arrivals(&self, wanted: usize) -> usize {
        (wanted as f64 / (self.cost_per_arrival() / 20.0).max(1.0)) as usize
    }
}

impl GapSample {
    pub fn of(&self, model: &Model) -> Gaps<'_> {
        Gaps(self.0.get_or_init(|| {
            let arrivals = model
                .arrivals(stream(0, 0))
                .take(model.affordable_arrivals(300_000));
            arrivals.map(|arrival| arrival.gap).collect()
        }))
    }
}

impl Gaps<'_> {
    fn average(&self, terms: impl Iterator<Item = f64>) -> f64 {
        terms.sum::<f64>() / self.0.len().max(1) as f64
    }

    pub fn moment(&self, order: i32) -> f64 {
        self.average(self.0.iter().map(|gap| gap.powi(order)))
    }

    pub fn survival(&self, x: f64) -> f64 {
        self.average(self.0.iter().map(|&gap| f64::from(gap > x)))
    }

    pub fn autocovariance(&self, lags: &[usize]) -> Vec<f64> {
        let mean = self.moment(1);
        let at = |&lag: &usize| {
            let pairs = self.0.iter().zip(self.0.iter().skip(lag));
            self.average(pairs.map(|(first, second)| (first - mean) * (second - mean)))
        };
        lags.iter().map(at).collect()
    }
}
