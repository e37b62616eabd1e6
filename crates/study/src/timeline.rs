//! The arrival rate over time.

use burstlab_stats::{Measurements, counts_per_interval};

const MAX_POINTS: usize = 400;

/// Arrivals a second in equal intervals.
#[derive(Debug)]
pub struct Timeline {
    /// Seconds.
    pub interval: f64,
    /// Points (seconds from the first arrival to the interval's middle, rate).
    pub rates: Vec<[f64; 2]>,
}

impl Timeline {
    pub(crate) fn of(measurements: &Measurements) -> Self {
        let summary = measurements.summary();
        let even = summary.duration / (summary.arrivals / 20).clamp(2, MAX_POINTS) as f64;
        // Intervals that are not whole ticks of a coarse clock would show a ripple that is not there.
        let interval =
            (measurements.bins().slot()).map_or(even, |slot| (even / slot).ceil() * slot);
        let counts = counts_per_interval(measurements.trace(), interval);
        let point = |(count, index)| {
            [
                (f64::from(index) + 0.5) * interval,
                f64::from(count) / interval,
            ]
        };
        let rates = counts.into_iter().zip(0_u32..).map(point).collect();
        Self { interval, rates }
    }
}
