//! Distributions as they are written down, in model files and by the fits.

use serde::{Deserialize, Serialize};
use statrs::distribution::{Binomial, Discrete};

use crate::error::ModelError;

/// The unchecked description of a non-negative random quantity: a gap or a service time in
/// seconds, or a size. [`Distribution::new`](crate::Distribution::new) checks it.
///
/// Means lie from 1e-30 to 1e30, and other values from 0 to 1e30, so that third moments stay
/// finite. Probabilities must sum to within 1e-5 of 1, and are rescaled.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum DistributionSpec {
    /// Always this value.
    Constant(f64),
    /// The probabilities of 0, 1, 2, … slots.
    Pmf(Vec<f64>),
    /// `k` slots with probability (1 − q) qᵏ, from `k` = 0; q follows from the mean.
    Geometric { mean: f64 },
    /// P(X > x) = exp(−x / mean).
    Exponential { mean: f64 },
    /// Density ∝ x^(shape − 1) exp(−x shape / mean), for a shape from 0.05 to 10,000. The squared
    /// coefficient of variation is 1 / shape. Erlang where the shape is a whole number.
    Gamma { shape: f64, mean: f64 },
    /// P(X > x) = exp(−(x / scale)^shape) with scale = mean / Γ(1 + 1 / shape), for a shape from
    /// 0.05 to 10,000.
    Weibull { shape: f64, mean: f64 },
    /// P(X > x) = (scale / x)^shape from x = scale = mean (shape − 1) / shape. The shape is above
    /// 1; up to 2 the variance is infinite.
    Pareto { shape: f64, mean: f64 },
    /// Separate values, each with its probability.
    Table {
        values: Vec<f64>,
        probabilities: Vec<f64>,
    },
    /// P(X ≤ `x[k]`) = `p[k]`, joined by straight lines from `p` = 0 to 1. A repeated `x` is a
    /// value with a probability of its own.
    Quantiles { p: Vec<f64>, x: Vec<f64> },
    /// One of several distributions, chosen afresh each time.
    Mixture {
        probabilities: Vec<f64>,
        of: Vec<DistributionSpec>,
    },
    /// A constant added to another distribution.
    Shifted { by: f64, of: Box<DistributionSpec> },
}

/// One bin of a histogram: the smallest, mean and largest of its values, in that order of size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bin {
    pub min: f64,
    pub mean: f64,
    pub max: f64,
    /// The bin's count or probability. Only ratios of weights matter.
    pub weight: f64,
}

impl DistributionSpec {
    /// A binomial number of slots, for a probability from 0 to 1.
    pub fn binomial(trials: u32, probability: f64) -> Result<Self, ModelError> {
        let binomial =
            Binomial::new(probability, trials.into()).map_err(|_| ModelError::OutOfRange {
                name: "the binomial's probability".to_owned(),
                value: probability,
                expected: "from 0 to 1",
            })?;
        Ok(Self::Pmf(
            (0..=trials)
                .map(|slots| binomial.pmf(slots.into()))
                .collect(),
        ))
    }

    /// A quantile table that keeps each bin's range, weight and mean. Bins come in rising order.
    pub fn from_bins(bins: &[Bin]) -> Self {
        let total: f64 = bins.iter().map(|bin| bin.weight).sum();
        let mut knots: Vec<(f64, f64)> = Vec::new();
        let mut below = 0.0;
        for bin in bins.iter().filter(|bin| bin.weight > 0.0) {
            knots.push((below, bin.min));
            if bin.max > bin.min {
                // Two uniform pieces that meet at the mean have that mean if the lower has this
                // share.
                let mean = bin.mean.clamp(bin.min, bin.max);
                let lower_share = (bin.max - mean) / (bin.max - bin.min);
                knots.push((below + bin.weight * lower_share, mean));
            }
            below += bin.weight;
            knots.push((below, bin.max));
        }
        knots.dedup();
        let (p, x) = knots.iter().map(|&(below, x)| (below / total, x)).unzip();
        Self::Quantiles { p, x }
    }
}
