//! Arrivals counted over time.

use crate::autocorrelation::autocorrelation;
use crate::counts::{CountScale, Plateau};
use burstlab_trace::Trace;

/// The arrival rate measured as counts in equal intervals, as in Nogueira, Salvador and Valadas,
/// "Fitting Algorithms for MMPP ATM Traffic Models". It includes the Poisson noise of counting.
#[derive(Clone, Debug, PartialEq)]
pub struct RateProfile {
    /// The length of an interval, in seconds.
    pub interval: f64,
    /// How many whole intervals the trace spans.
    pub intervals: usize,
    /// Arrivals a second.
    pub mean: f64,
    /// The rate's standard deviation.
    pub deviation: f64,
    /// At lags of 0, 1, 2, … intervals.
    pub autocorrelation: Vec<f64>,
    /// Each rate that occurs, in rising order, with its share of the intervals.
    pub distribution: Vec<(f64, f64)>,
}

impl RateProfile {
    /// None unless the trace spans at least 10 intervals, and no more than it has arrivals
    /// (or 100,000), which bounds the memory.
    pub fn of(trace: &Trace, interval: f64) -> Option<Self> {
        let interval = (interval * 1e9).round() / 1e9;
        let max_intervals = trace.arrivals().max(100_000) as f64;
        if !(10.0..=max_intervals).contains(&(trace.duration() / interval)) {
            return None;
        }
        let mut counts = counts_per_interval(trace, interval);
        let intervals = counts.len();
        let series = counts.iter().copied().map(f64::from);
        let autocorrelation = autocorrelation(series, (intervals / 10).clamp(1, 8191));
        counts.sort_unstable();
        let rate_and_share = |equal: &[u32]| {
            let share = equal.len() as f64 / intervals as f64;
            (f64::from(equal[0]) / interval, share)
        };
        let distribution: Vec<_> = counts.chunk_by(u32::eq).map(rate_and_share).collect();
        let mean: f64 = distribution.iter().map(|(rate, share)| rate * share).sum();
        let squares = distribution
            .iter()
            .map(|(rate, share)| (rate - mean).powi(2) * share);
        Some(Self {
            interval,
            intervals,
            mean,
            deviation: squares.sum::<f64>().sqrt(),
            autocorrelation,
            distribution,
        })
    }

    /// An interval long enough for changes of rate to stand out from Poisson noise, and short
    /// enough not to average them away.
    pub(super) fn suitable_interval(scales: &[CountScale], plateau: Plateau) -> Option<f64> {
        let suits = |scale: &&CountScale| match plateau.is_bursty() {
            true => {
                let excess = (0.2 * (plateau.dispersion - 1.0)).min(4.0);
                scale.counts.mean > 1.9 && scale.counts.dispersion() >= 1.0 + excess
            }
            false => scale.counts.mean > 15.0,
        };
        let mut reliable = scales.iter().filter(|scale| scale.is_reliable());
        let scale = reliable.clone().find(suits).or(reliable.next_back())?;
        Some(scale.counts.width)
    }
}

/// The arrivals in each whole interval of `width` seconds from the first arrival on.
pub fn counts_per_interval(trace: &Trace, width: f64) -> Vec<u32> {
    let times = trace.times();
    let intervals = (trace.duration() / width * (1.0 + 1e-12)) as usize;
    let nanoseconds = (width * 1e9).round().max(1.0) as u64;
    let mut counts = vec![0; intervals];
    let (mut index, mut end) = (0, nanoseconds);
    for time in times {
        let since = time.abs_diff(times[0]);
        if since >= end {
            index = (since / nanoseconds) as usize;
            end = (index as u64 + 1).saturating_mul(nanoseconds);
        }
        if let Some(count) = counts.get_mut(index) {
            *count += 1;
        }
    }
    counts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leaves_out_the_unfinished_interval() {
        let trace = Trace::from_gaps([0.5, 0.5, 0.0, 2.25, 1.0]).unwrap();
        assert_eq!(counts_per_interval(&trace, 1.0), [2, 2, 0, 1]);
    }
}
