//! How far a model's figures are from the replay's, as residuals for least squares.

use nalgebra::{DMatrix, DVector};

use crate::baseline::{WAIT_OFFSET, loss_offset};
use burstlab_queue::CoarseResult;

/// For the mean wait and each of the coarse solver's three quantiles.
const WAIT_WEIGHTS: [(f64, Priority); 4] = [
    (1.0, Priority::Primary),
    (0.3, Priority::Secondary),
    (1.0, Priority::Primary),
    (0.2, Priority::Secondary),
];
const LOSS_WEIGHT: f64 = 1.2;
/// A logarithmic error that counts as large.
const LARGE_ERROR: f64 = 0.4;

/// How a large error in a figure is treated.
#[derive(Clone, Copy)]
enum Priority {
    /// It counts more than in proportion, which holds down the maximum error.
    Primary,
    /// Its cost levels off. A quantile at a jump of the distribution, or a loss near 0, may be
    /// beyond any model, and must not pull the others away.
    Secondary,
}

/// A figure of one queue that the model should match.
pub(super) struct Target {
    value: f64,
    /// Added to the value and to the model's before their ratio is taken.
    offset: f64,
    weight: f64,
    priority: Priority,
}

impl Target {
    /// The mean wait and the three quantiles. `importance` is the weight of their queue.
    pub fn waits(replay: &CoarseResult, importance: f64) -> impl Iterator<Item = Self> {
        let target = move |(value, (weight, priority)): (f64, (f64, Priority))| Self {
            value,
            offset: WAIT_OFFSET,
            weight: importance * weight,
            priority,
        };
        waits(replay).into_iter().zip(WAIT_WEIGHTS).map(target)
    }

    /// The loss, in a trace of so many arrivals.
    pub fn loss(replay: &CoarseResult, importance: f64, arrivals: usize) -> Self {
        let offset = loss_offset(arrivals);
        Self {
            value: replay.loss,
            offset,
            weight: importance * LOSS_WEIGHT,
            priority: match replay.loss > offset {
                true => Priority::Primary,
                false => Priority::Secondary,
            },
        }
    }

    /// The residual for a weighted logarithmic error, and its derivative by that error.
    fn residual(&self, error: f64) -> (f64, f64) {
        let growth = (1.0 + (error / LARGE_ERROR).powi(2)).sqrt();
        match self.priority {
            Priority::Primary => (error * growth, 2.0 * growth - growth.recip()),
            Priority::Secondary => (error / growth, growth.powi(-3)),
        }
    }
}

/// In the order of [`Target::waits`].
pub(super) fn waits(result: &CoarseResult) -> [f64; 4] {
    let [p90, p99, p999] = result.quantiles;
    [result.mean, p90, p99, p999]
}

/// A model's residuals, with their derivatives by its parameters.
#[derive(Default)]
pub(super) struct Residuals {
    values: Vec<f64>,
    /// For each residual in turn, one for each parameter.
    gradients: Vec<f64>,
}

impl Residuals {
    /// Adds the model's `value` of a figure, which has this gradient.
    pub fn push(&mut self, target: &Target, value: f64, gradient: impl Iterator<Item = f64>) {
        let shifted = value + target.offset;
        let error = target.weight * libm::log(shifted / (target.value + target.offset));
        let (residual, gain) = target.residual(error);
        self.values.push(residual);
        let scale = gain * target.weight / shifted;
        self.gradients.extend(gradient.map(|slope| scale * slope));
    }

    pub fn are_finite(&self) -> bool {
        (self.values.iter().chain(&self.gradients)).all(|value| value.is_finite())
    }

    /// The weighted mean square of the figures' logarithmic errors.
    pub fn cost(&self) -> f64 {
        self.sum_of_squares() / self.values.len() as f64
    }

    pub fn sum_of_squares(&self) -> f64 {
        self.values.iter().map(|value| value * value).sum()
    }

    pub fn values(&self) -> DVector<f64> {
        DVector::from_column_slice(&self.values)
    }

    /// A column for each residual.
    pub fn gradients(&self) -> DMatrix<f64> {
        let count = self.values.len();
        DMatrix::from_column_slice(self.gradients.len() / count, count, &self.gradients)
    }
}
