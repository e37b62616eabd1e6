//! Each figure of a result, held against the truth.

use std::fmt;

use super::cases::Case;
use super::truth::{Known, Survival};
use burstlab_queue::{Estimate, ExtraMetrics, QueueResult};

const PERCENTILES: [f64; 4] = [50.0, 90.0, 99.9, 99.999];

pub struct Figure {
    pub kind: &'static str,
    /// The time or the percentile, where the kind has one.
    at: f64,
    pub estimate: Estimate,
    /// For a percentile: the true tail probability at the end of the range that is in doubt.
    truth: Known,
    pub holds: bool,
}

impl fmt::Display for Figure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            kind,
            at,
            estimate,
            truth,
            ..
        } = self;
        write!(out, "{kind} at {at}, {estimate:?}, true {truth:?}")
    }
}

/// Waits at the awkward times, and across the tail.
pub fn extras(case: &Case) -> ExtraMetrics {
    let p_wait = (case.truth.wait)(0.0).map_or(1.0, |known| known[1]);
    let typical = case.truth.mean_wait[1] / p_wait;
    let spread = [0.1, 1.0, 3.0, 7.0, 14.0].map(|factor| factor * typical);
    ExtraMetrics {
        waits: case.awkward_waits.iter().copied().chain(spread).collect(),
        percentiles: PERCENTILES.into(),
        ..ExtraMetrics::default()
    }
}

/// Those that the oracle reaches, and that the queue does not make 0 by its kind.
pub fn figures(case: &Case, result: &QueueResult) -> Vec<Figure> {
    let Case { truth, queue, .. } = case;
    let value = |kind, at, estimate: Estimate, truth: Option<Known>| {
        let truth = truth?;
        let holds = estimate.low <= truth[1] && truth[0] <= estimate.high;
        Some(Figure {
            kind,
            at,
            estimate,
            truth,
            holds,
        })
    };
    let percentile = |kind, at: f64, estimate: Estimate, survival: &Survival| {
        let (tail, at_high) = ((100.0 - at) / 100.0, survival(estimate.high)?);
        let below_low = survival(estimate.low * (1.0 - 1e-6))?;
        let (truth, holds) = match at_high[0] > tail {
            true => (at_high, false),
            false => (below_low, estimate.low == 0.0 || below_low[1] >= tail),
        };
        Some(Figure {
            kind,
            at,
            estimate,
            truth,
            holds,
        })
    };
    let mut figures = vec![
        value(
            "mean wait",
            0.0,
            result.mean_wait_estimate(),
            Some(truth.mean_wait),
        ),
        value("P(W > 0)", 0.0, result.p_wait_estimate(), (truth.wait)(0.0)),
        value(
            "loss",
            0.0,
            result.loss_estimate(),
            queue.is_limited().then_some(truth.loss),
        ),
        value(
            "abandoned",
            0.0,
            result.abandoned_estimate(),
            queue.patience.as_ref().map(|_| truth.abandoned),
        ),
        percentile(
            "percentile to 99",
            99.0,
            result.p99_wait_estimate(),
            &truth.wait,
        ),
        percentile(
            "sojourn's 99th",
            99.0,
            result.p99_sojourn_estimate(),
            &truth.sojourn,
        ),
    ];
    for point in result
        .p_wait_over
        .iter()
        .chain(result.tail.iter().skip(5).step_by(16))
    {
        figures.push(value(
            "P(W > t)",
            point.at,
            point.estimate,
            (truth.wait)(point.at),
        ));
    }
    for point in &result.percentiles {
        let kind = if point.at > 99.0 {
            "percentile beyond"
        } else {
            "percentile to 99"
        };
        figures.push(percentile(kind, point.at, point.estimate, &truth.wait));
    }
    figures.into_iter().flatten().collect()
}
