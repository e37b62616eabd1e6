//! A trace with a cache of its measurements.

use std::sync::OnceLock;

use crate::autocorrelation::autocorrelation;
use crate::bins::GapBins;
use crate::counts::{CountScale, Plateau};
use crate::local::LocalCorrelation;
use crate::peakedness::peakedness;
use crate::rate::RateProfile;
use crate::summary::Summary;
use burstlab_trace::Trace;

/// The longest lag at which the gaps' autocorrelation is measured.
const MAX_LAG: usize = 16_384;

/// A trace and its statistics. Each is computed when first asked for and then kept, so that the
/// fits and the charts share one pass over the trace.
#[derive(Debug)]
pub struct Measurements {
    trace: Trace,
    summary: Summary,
    bins: OnceLock<GapBins>,
    local: OnceLock<Vec<LocalCorrelation>>,
    autocorrelation: OnceLock<Vec<f64>>,
    scales: OnceLock<Vec<CountScale>>,
    peakedness: OnceLock<Vec<[f64; 2]>>,
    rate: OnceLock<Option<RateProfile>>,
}

impl Measurements {
    /// Computes only the [`Summary`].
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

    /// The histogram of the gaps.
    pub fn bins(&self) -> &GapBins {
        self.bins.get_or_init(|| GapBins::of(&self.trace))
    }

    /// The local correlations at the upper end of each bin but the last.
    pub fn local_correlations(&self) -> &[LocalCorrelation] {
        self.local
            .get_or_init(|| LocalCorrelation::measure(self.bins()))
    }

    /// The correlation of gaps at lags 0, 1, 2, …, out to a tenth of the trace at most.
    pub fn autocorrelation(&self) -> &[f64] {
        self.autocorrelation.get_or_init(|| {
            let max_lag = (self.trace.arrivals() / 10).clamp(1, MAX_LAG);
            autocorrelation(self.trace.gaps(), max_lag)
        })
    }

    /// E gapᵏ for `order` k.
    pub fn gap_moment(&self, order: i32) -> f64 {
        let gaps = self.trace.gaps();
        gaps.clone().map(|gap| gap.powi(order)).sum::<f64>() / gaps.len() as f64
    }

    /// The counts in windows that double in length, up to a tenth of the trace.
    pub fn scales(&self) -> &[CountScale] {
        self.scales
            .get_or_init(|| CountScale::all(&self.trace, self.bins().slot()))
    }

    /// Points (holding time, peakedness), for holding times that double from a quarter of the mean
    /// gap.
    pub fn peakedness(&self) -> &[[f64; 2]] {
        self.peakedness
            .get_or_init(|| peakedness(&self.trace, self.summary.mean_gap / 4.0, 15))
    }

    /// The limit of the index of dispersion for counts; None for a trace of a few arrivals.
    pub fn plateau(&self) -> Option<Plateau> {
        Plateau::of(self.scales())
    }

    /// The arrival rate over an interval that suits the trace; None for a trace of a few arrivals.
    pub fn rate(&self) -> Option<&RateProfile> {
        let measure = || {
            let interval = RateProfile::suitable_interval(self.scales(), self.plateau()?)?;
            RateProfile::of(&self.trace, interval)
        };
        self.rate.get_or_init(measure).as_ref()
    }
}
