//! Distributions as they are written down, in model files and by the fits.

use serde::{Deserialize, Serialize};
use statrs::distribution::{Binomial, Discrete};

use super::ModelError;

/// The description of a non-negative random quantity: seconds for a gap or a service time.
/// [`super::Distribution::new`] checks one and makes it usable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum DistributionSpec {
    Constant(f64),
    /// The probabilities of 0, 1, 2, … slots.
    Pmf(Vec<f64>),
    /// `k` slots with probability (1 − q) qᵏ, from `k` = 0; q follows from the mean.
    Geometric {
        mean: f64,
    },
    Exponential {
        mean: f64,
    },
    /// Erlang where the shape is a whole number.
    Gamma {
        shape: f64,
        mean: f64,
    },
    Weibull {
        shape: f64,
        mean: f64,
    },
    /// P(X > x) = (least / x)^shape. The shape is above 1; up to 2 the variance is infinite.
    Pareto {
        shape: f64,
        mean: f64,
    },
    /// Separate values, each with its probability.
    Table {
        values: Vec<f64>,
        probabilities: Vec<f64>,
    },
    /// P(X ≤ `x[k]`) = `p[k]`, joined by straight lines from `p` = 0 to 1. A repeated `x` is a
    /// value with a probability of its own.
    Quantiles {
        p: Vec<f64>,
        x: Vec<f64>,
    },
    /// One of several laws, chosen afresh each time.
    Mixture {
        probabilities: Vec<f64>,
        of: Vec<DistributionSpec>,
    },
    /// A constant added to another law.
    Shifted {
        by: f64,
        of: Box<DistributionSpec>,
    },
}

/// A range of values with its probability and its mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bin {
    pub least: f64,
    pub mean: f64,
    pub most: f64,
    pub weight: f64,
}

impl DistributionSpec {
    /// A binomial number of slots.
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
            knots.push((below, bin.least));
            if bin.most > bin.least {
                // Two uniform pieces that meet at the mean have that mean when shared like this.
                let mean = bin.mean.clamp(bin.least, bin.most);
                let lower_share = (bin.most - mean) / (bin.most - bin.least);
                knots.push((below + bin.weight * lower_share, mean));
            }
            below += bin.weight;
            knots.push((below, bin.most));
        }
        knots.dedup();
        let (p, x) = knots.iter().map(|&(below, x)| (below / total, x)).unzip();
        Self::Quantiles { p, x }
    }
}
