//! A number with the range in which it lies.

use serde::{Deserialize, Serialize};

/// A figure with its range.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

/// A figure at some time, percentile or count.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub at: f64,
    #[serde(flatten)]
    pub figure: Estimate,
}

impl Estimate {
    pub fn exact(value: f64) -> Self {
        Self {
            value,
            low: value,
            high: value,
        }
    }

    /// Of a quantity that cannot be negative.
    pub fn around(value: f64, margin: f64) -> Self {
        Self {
            value: value.max(0.0),
            low: (value - margin).max(0.0),
            high: (value + margin).max(0.0),
        }
    }

    pub(super) fn new(value: f64, [low, high]: [f64; 2]) -> Self {
        Self { value, low, high }
    }

    /// The larger distance from the value to an end of its range.
    pub fn margin(self) -> f64 {
        (self.high - self.value).max(self.value - self.low)
    }

    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub(super) fn at_most(self, most: f64) -> Self {
        Self {
            value: self.value.min(most),
            low: self.low.min(most),
            high: self.high.min(most),
        }
    }

    pub(super) fn range(self) -> [f64; 2] {
        [self.low, self.high]
    }
}
