//! A trace's measured curves, each computed once and shared by the fits and the plots.

mod autocorrelation;
mod bins;
mod counts;
mod hurst;
mod intervals;
mod local;
mod measurements;
mod peakedness;
mod rate;
mod summary;

pub use autocorrelation::autocorrelation;
pub use bins::{GapBins, slot_of};
pub use counts::{CountScale, Plateau};
pub use hurst::{HurstEstimator, HurstLine};
pub use intervals::{interval_dispersion, model_interval_dispersion};
pub use local::LocalCorrelation;
pub use measurements::Measurements;
pub use peakedness::peakedness;
pub use rate::{RateProfile, counts_per_interval};
pub use summary::Summary;
