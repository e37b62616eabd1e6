//! The number of arrivals in a window of time.

use serde::Serialize;

/// The moments of the count in a window of `width` seconds that opens at a random instant.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct CountMoments {
    pub width: f64,
    pub mean: f64,
    pub variance: f64,
    /// About the mean.
    pub third: f64,
}

impl CountMoments {
    /// The index of dispersion for counts (IDC): 1 for Poisson arrivals.
    pub fn dispersion(&self) -> f64 {
        self.variance / self.mean
    }
}
