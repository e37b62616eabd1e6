//! The few figures by which fits compare a model with a trace, found quickly and without error bars.

use serde::{Deserialize, Serialize};

/// The tail probabilities of [`CoarseResult::quantiles`].
pub const COARSE_TAILS: [f64; 3] = [0.1, 0.01, 0.001];

/// Waits are in mean service times. Good to a few percent.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct CoarseResult {
    pub mean: f64,
    pub quantiles: [f64; 3],
    pub loss: f64,
}

impl CoarseResult {
    pub fn p99(&self) -> f64 {
        self.quantiles[1]
    }
}
