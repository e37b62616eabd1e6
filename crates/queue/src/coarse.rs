//! The few metrics by which fits compare a model with a trace, found quickly.

use serde::{Deserialize, Serialize};

/// The tail probabilities of [`CoarseResult::quantiles`].
pub const COARSE_TAILS: [f64; 3] = [0.1, 0.01, 0.001];

/// A queue's main metrics, good to a few percent and without error bounds. Waits are in mean
/// service times.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CoarseResult {
    /// The mean wait.
    pub mean: f64,
    /// The waits that are exceeded with each of the probabilities [`COARSE_TAILS`].
    pub quantiles: [f64; 3],
    /// The blocking probability.
    pub loss: f64,
}

impl CoarseResult {
    /// The 99th percentile of the wait.
    pub fn p99(&self) -> f64 {
        self.quantiles[1]
    }
}
