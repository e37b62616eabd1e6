//! Gap statistics from one seeded run, for a process that has no formula for them.

use crate::process::{GapStatistics, Process};
use burstlab_numeric::random::stream;

const SAMPLE_ARRIVALS: usize = 300_000;

#[derive(Debug)]
pub(crate) struct GapSample(Vec<f64>);

impl GapSample {
    pub fn draw(process: &dyn Process) -> Self {
        let count = process.affordable_arrivals(SAMPLE_ARRIVALS);
        let arrivals = process.boxed_arrivals(stream(0, 0)).take(count);
        Self(arrivals.map(|arrival| arrival.gap).collect())
    }

    fn average(&self, terms: impl Iterator<Item = f64>) -> f64 {
        terms.sum::<f64>() / self.0.len().max(1) as f64
    }
}

impl GapStatistics for GapSample {
    fn moment(&self, order: i32) -> f64 {
        self.average(self.0.iter().map(|gap| gap.powi(order)))
    }

    fn survivals(&self, xs: &[f64]) -> Vec<f64> {
        let at = |&x: &f64| self.average(self.0.iter().map(|&gap| f64::from(gap > x)));
        xs.iter().map(at).collect()
    }

    fn covariances(&self, lags: &[usize]) -> Vec<f64> {
        let mean = self.moment(1);
        let at = |&lag: &usize| {
            let pairs = self.0.iter().zip(self.0.iter().skip(lag));
            self.average(pairs.map(|(first, second)| (first - mean) * (second - mean)))
        };
        lags.iter().map(at).collect()
    }
}
