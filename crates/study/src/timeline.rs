//! The arrival rate over time.

use burstlab_stats::{Measurements, counts_per_interval};
use burstlab_trace::{LocalClock, Trace};

const MAX_POINTS: usize = 400;

/// Arrivals a second in equal intervals.
#[derive(Debug)]
pub struct Timeline {
    /// Of the whole traffic.
    pub clock: LocalClock,
    pub whole_duration: f64,
    /// Seconds.
    pub interval: f64,
    /// Points (seconds from the whole traffic's first arrival to the interval's middle, rate).
    pub rates: Vec<[f64; 2]>,
}

impl Timeline {
    /// `measurements` are of a part of `whole`, or of all of it.
    pub(crate) fn of(measurements: &Measurements, whole: &Trace) -> Self {
        let start = measurements.trace().times()[0].abs_diff(whole.times()[0]) as f64 / 1e9;
        let summary = measurements.summary();
        let even = summary.duration / (summary.arrivals / 20).clamp(2, MAX_POINTS) as f64;
        // Intervals that are not whole ticks of a coarse clock would show a ripple that is not there.
        let interval =
            (measurements.bins().slot()).map_or(even, |slot| (even / slot).ceil() * slot);
        let counts = counts_per_interval(measurements.trace(), interval);
        let point = |(count, index)| {
            [
                start + (f64::from(index) + 0.5) * interval,
                f64::from(count) / interval,
            ]
        };
        let rates = counts.into_iter().zip(0_u32..).map(point).collect();
        Self {
            clock: whole.local_clock(),
            whole_duration: whole.duration(),
            interval,
            rates,
        }
    }
}
