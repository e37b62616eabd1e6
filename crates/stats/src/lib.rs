//! A trace's measured curves, each computed once and shared by the fits and the plots.

mod autocorrelation;
mod bins;
mod counts;
mod hurst;
mod intervals;
mod local;
mod peakedness;
mod rate;
mod summary;

use std::sync::OnceLock;

pub use autocorrelation::autocorrelation;
pub use bins::{GapBins, slot_of};
pub use counts::{Plateau, Scale};
pub use hurst::{HurstEstimator, HurstLine};
pub use intervals::{interval_dispersion, model_interval_dispersion};
pub use local::LocalCorrelation;
pub use peakedness::peakedness;
pub use rate::{RateProfile, counts_per_interval};
pub use summary::Summary;

use burstlab_trace::Trace;

/// The longest lag at which the gaps' autocorrelation is measured.
const LONGEST_LAG: usize = 16_384;

/// A trace, with its measurements taken when first asked for.
#[derive(Debug)]
pub struct Measurements {
    trace: Trace,
    summary: Summary,
    bins: OnceLock<GapBins>,
    local: OnceLock<Vec<LocalCorrelation>>,
    autocorrelation: OnceLock<Vec<f64>>,
    scales: OnceLock<Vec<Scale>>,
    peakedness: OnceLock<Vec<[f64; 2]>>,
    rate: OnceLock<Option<RateProfile>>,
}

impl Measurements {
    pub fn new(trace: Trace) -> Self {
        Self {
            summary: Summary::of(&trace),
            trace,
            bins: OnceLock::new(),
            local: OnceLock::new(),
            autocorrelation: OnceLock::new(),
            scales: OnceLock::new(),
            peakedness: OnceLock::new(),
            rate: OnceLock::new(),
        }
    }

    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    pub fn bins(&self) -> &GapBins {
        self.bins.get_or_init(|| GapBins::of(&self.trace))
    }

    /// One for the upper end of each bin but the last.
    pub fn local_correlations(&self) -> &[LocalCorrelation] {
        self.local
            .get_or_init(|| LocalCorrelation::measure(self.bins()))
    }

    /// The correlation of gaps at lags 0, 1, 2, …, out to a tenth of the trace at most.
    pub fn autocorrelation(&self) -> &[f64] {
        self.autocorrelation.get_or_init(|| {
            let longest = (self.trace.arrivals() / 10).clamp(1, LONGEST_LAG);
            autocorrelation(self.trace.gaps(), longest)
        })
    }

    /// E gapᵏ for `order` k.
    pub fn gap_moment(&self, order: i32) -> f64 {
        let gaps = self.trace.gaps();
        gaps.clone().map(|gap| gap.powi(order)).sum::<f64>() / gaps.len() as f64
    }

    /// The counts in windows that double in length, up to a tenth of the trace.
    pub fn scales(&self) -> &[Scale] {
        self.scales
            .get_or_init(|| Scale::all(&self.trace, self.bins().slot()))
    }

    /// Points (holding time, peakedness), for holding times that double from a quarter of the mean gap.
    pub fn peakedness(&self) -> &[[f64; 2]] {
        self.peakedness
            .get_or_init(|| peakedness(&self.trace, self.summary.mean_gap / 4.0, 15))
    }

    /// None for a trace of a few arrivals.
    pub fn plateau(&self) -> Option<Plateau> {
        Plateau::of(self.scales())
    }

    /// Over an interval that suits the trace; None for a trace of a few arrivals.
    pub fn rate(&self) -> Option<&RateProfile> {
        let measure = || {
            let interval = RateProfile::suitable_interval(self.scales(), self.plateau()?)?;
            RateProfile::of(&self.trace, interval)
        };
        self.rate.get_or_init(measure).as_ref()
    }
}
