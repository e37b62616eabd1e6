//! Two estimates of the Hurst parameter, each from the slope of a log-log plot.

use crate::measurements::Measurements;
use crate::rate::counts_per_interval;
use burstlab_model::CountMoments;

/// Shorter windows than this many mean gaps show single arrivals, not how the rate scales.
const MIN_WINDOW: f64 = 15.0;
const MIN_SCALES: usize = 3;

/// A way to estimate the Hurst parameter H, which is 0.5 without long-range dependence and nears 1
/// as correlation lasts longer.
///
/// Each reads the slope of a log-log plot. Any slow modulation gives a high slope over some range,
/// so trust H only where the plot is straight over several decades. It is not clamped to (0, 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HurstEstimator {
    /// The rate's variance over its squared mean falls as the window to the power 2H − 2.
    VarianceTime,
    /// Abry and Veitch's, with Haar's wavelet: half the mean squared difference of neighbouring
    /// counts, over the mean count, grows as the window to the power 2H − 1.
    Wavelet,
}

/// The least-squares line through a [`HurstEstimator`]'s plot, on log-log axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HurstLine {
    /// The estimate that its slope gives.
    pub hurst: f64,
    /// Its first and last point.
    pub ends: [[f64; 2]; 2],
}

impl HurstEstimator {
    pub const ALL: [Self; 2] = [Self::VarianceTime, Self::Wavelet];

    /// The plot: a point for each window from about 16 mean gaps to a thirtieth of the trace.
    pub fn measure(self, measurements: &Measurements) -> Vec<[f64; 2]> {
        let reliable = measurements
            .scales()
            .iter()
            .filter(|scale| scale.is_reliable());
        let mut windows = reliable
            .map(|scale| scale.counts)
            .skip_while(|counts| counts.mean < MIN_WINDOW)
            .peekable();
        let Some(first) = windows.peek().filter(|_| self == Self::Wavelet) else {
            return windows.map(|counts| variance_time(&counts)).collect();
        };
        let mut counts = counts_per_interval(measurements.trace(), first.width);
        let energy = |window: CountMoments| {
            let squares = counts
                .windows(2)
                .map(|pair| f64::from(pair[0].abs_diff(pair[1])).powi(2));
            let energy = 0.5 * squares.sum::<f64>() / (counts.len() - 1) as f64;
            counts = counts
                .chunks_exact(2)
                .map(|pair| pair[0] + pair[1])
                .collect();
            [window.width, energy / window.mean]
        };
        windows.map(energy).collect()
    }

    /// The same plot from a model's counts in windows that double.
    pub fn of_counts(self, windows: &[CountMoments]) -> Vec<[f64; 2]> {
        let energy = |pair: &[CountMoments]| {
            [
                pair[0].width,
                (2.0 * pair[0].variance - 0.5 * pair[1].variance) / pair[0].mean,
            ]
        };
        match self {
            Self::VarianceTime => windows.iter().map(variance_time).collect(),
            Self::Wavelet => windows.windows(2).map(energy).collect(),
        }
    }

    /// The least-squares line; None with fewer than three points, or counts that do not vary.
    pub fn line(self, points: &[[f64; 2]]) -> Option<HurstLine> {
        if points.len() < MIN_SCALES || points.iter().any(|point| point[1] < 1e-20) {
            return None;
        }
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            points.iter().map(|[x, y]| of(x.ln(), y.ln())).sum::<f64>() / points.len() as f64
        };
        let (middle, height) = (mean(&|x, _| x), mean(&|_, y| y));
        let slope = mean(&|x, y| (x - middle) * (y - height)) / mean(&|x, _| (x - middle).powi(2));
        let on_line = |[x, _]: [f64; 2]| [x, (height + slope * (x.ln() - middle)).exp()];
        Some(HurstLine {
            hurst: 0.5 * slope + if self == Self::Wavelet { 0.5 } else { 1.0 },
            ends: [points[0], points[points.len() - 1]].map(on_line),
        })
    }
}

fn variance_time(counts: &CountMoments) -> [f64; 2] {
    [counts.width, counts.variance / counts.mean.powi(2)]
}
