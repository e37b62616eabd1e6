//! A number with the range in which it lies.

use serde::{Deserialize, Serialize};

/// A value with the range in which the truth lies: `low` ≤ `value` ≤ `high`.
///
/// The range may be a bound, an estimated error or a confidence interval. A result's
/// [`ErrorKind`](crate::ErrorKind) says which.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

/// One point of a curve: an estimate at some time, percentile or number of jobs.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    /// Seconds, a percentage or a number of jobs, as the curve has it.
    pub at: f64,
    #[serde(flatten)]
    pub estimate: Estimate,
}

impl Estimate {
    /// A value with no error.
    pub fn exact(value: f64) -> Self {
        Self {
            value,
            low: value,
            high: value,
        }
    }

    /// `value` ± `margin`, cut off at 0: for a quantity that cannot be negative.
    pub fn around(value: f64, margin: f64) -> Self {
        Self {
            value: value.max(0.0),
            low: (value - margin).max(0.0),
            high: (value + margin).max(0.0),
        }
    }

    pub(crate) fn new(value: f64, [low, high]: [f64; 2]) -> Self {
        Self { value, low, high }
    }

    /// The larger distance from the value to an end of its range.
    pub fn margin(self) -> f64 {
        (self.high - self.value).max(self.value - self.low)
    }

    /// Whether the range holds `value`, its ends included.
    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    pub(crate) fn at_most(self, max: f64) -> Self {
        Self {
            value: self.value.min(max),
            low: self.low.min(max),
            high: self.high.min(max),
        }
    }

    pub(crate) fn range(self) -> [f64; 2] {
        [self.low, self.high]
    }
}
