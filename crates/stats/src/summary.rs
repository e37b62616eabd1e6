//! The few figures that describe a trace.

use serde::{Deserialize, Serialize};

use crate::autocorrelation::ROUNDING;
use burstlab_trace::Trace;

/// A trace's length and the first statistics of its gaps (interarrival times). Times are seconds,
/// and gaps of zero count.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    pub arrivals: usize,
    /// From the first arrival to the last.
    pub duration: f64,
    pub mean_gap: f64,
    /// The squared coefficient of variation, the gaps' variance over their squared mean: 1
    /// for Poisson arrivals.
    pub scv: f64,
    /// The correlation of successive gaps; 0 where all are equal.
    pub lag1: f64,
}

impl Summary {
    pub fn of(trace: &Trace) -> Self {
        let mean_gap = trace.mean_gap();
        let (mut squares, mut products, mut previous) = (0.0, 0.0, 0.0);
        for deviation in trace.gaps().map(|gap| gap / mean_gap - 1.0) {
            squares += deviation * deviation;
            products += deviation * previous;
            previous = deviation;
        }
        let scv = squares / trace.gaps().len() as f64;
        let varies = scv > ROUNDING;
        Self {
            arrivals: trace.arrivals(),
            duration: trace.duration(),
            mean_gap,
            scv: if varies { scv } else { 0.0 },
            lag1: if varies { products / squares } else { 0.0 },
        }
    }
}
