//! Checks a distribution's description, and derives the parameters that its formulas use.

use statrs::function::gamma::gamma;

use super::piecewise::{Piece, Piecewise};
use super::shape::{Distribution, Shape};
use super::spec::DistributionSpec;
use crate::error::{ModelError, non_negative, normalised, positive, require, require_length};

impl Distribution {
    /// `slot` is the length in seconds of the slots that a pmf or a geometric distribution counts.
    pub fn new(spec: &DistributionSpec, slot: Option<f64>) -> Result<Self, ModelError> {
        Ok(Self::of(Shape::new(spec, slot)?))
    }

    /// The lognormal distribution with this mean and this coefficient of variation (standard
    /// deviation over mean), from 0.01 to 100. ln X has the variance ln(1 + cv²).
    ///
    /// It serves as a service time only, so model files have no spelling for it.
    pub fn lognormal(mean: f64, cv: f64) -> Result<Self, ModelError> {
        let is_valid = (0.01..=100.0).contains(&cv);
        require(
            is_valid,
            "the coefficient of variation",
            cv,
            "from 0.01 to 100",
        )?;
        let variance = libm::log1p(cv * cv);
        Ok(Self::of(Shape::Lognormal {
            location: libm::log(positive("the mean", mean)?) - 0.5 * variance,
            spread: variance.sqrt(),
        }))
    }
}

impl Shape {
    fn new(spec: &DistributionSpec, slot: Option<f64>) -> Result<Self, ModelError> {
        let slot_for = |name| positive("the slot", slot.ok_or(ModelError::NoSlot(name))?);
        let checked_mean = |mean: &f64| positive("the mean", *mean);
        let checked_shape = |shape: &f64| {
            require(
                (0.05..=1e4).contains(shape),
                "the shape",
                *shape,
                "from 0.05 to 10,000",
            )
        };
        Ok(match spec {
            DistributionSpec::Constant(value) => Self::table(&[*value], &[1.0])?,
            DistributionSpec::Table {
                values,
                probabilities,
            } => Self::table(values, probabilities)?,
            DistributionSpec::Pmf(pmf) => {
                let slot = slot_for("pmf")?;
                let values = (0..pmf.len()).map(|slots| slots as f64 * slot);
                Self::Piecewise(Piecewise::from_values(values, normalised("the pmf", pmf)?))
            }
            DistributionSpec::Quantiles { p, x } => Self::quantiles(p, x)?,
            DistributionSpec::Geometric { mean } => {
                let slot = slot_for("geometric")?;
                Self::Geometric {
                    slot,
                    decay: (slot / checked_mean(mean)?).ln_1p(),
                }
            }
            DistributionSpec::Exponential { mean } => Self::Exponential {
                mean: checked_mean(mean)?,
            },
            DistributionSpec::Gamma { shape, mean } => {
                let scale = checked_mean(mean)? / checked_shape(shape)?;
                let sampler =
                    rand_distr::Gamma::new(*shape, scale).expect("both were just checked");
                Self::Gamma {
                    shape: *shape,
                    scale,
                    sampler,
                }
            }
            DistributionSpec::Weibull { shape, mean } => {
                let scale = checked_mean(mean)? / gamma(1.0 + checked_shape(shape)?.recip());
                Self::Weibull {
                    shape: *shape,
                    scale,
                }
            }
            DistributionSpec::Pareto { shape, mean } => {
                require(
                    *shape > 1.0,
                    "the Pareto shape",
                    *shape,
                    "above 1, for a finite mean",
                )?;
                Self::Pareto {
                    shape: *shape,
                    scale: checked_mean(mean)? * (shape - 1.0) / shape,
                }
            }
            DistributionSpec::Mixture { probabilities, of } => {
                require_length("the mixture's probabilities", probabilities.len(), of.len())?;
                let shares = normalised("the mixture's probabilities", probabilities)?;
                let part = |(share, spec)| Ok((share, Distribution::new(spec, slot)?));
                let parts: Result<_, ModelError> = shares.into_iter().zip(of).map(part).collect();
                Distribution::mixture(parts?).shape
            }
            DistributionSpec::Shifted { by, of } => Self::Shifted {
                by: non_negative("the shift", *by)?,
                of: Box::new(Distribution::new(of, slot)?),
            },
        })
    }

    fn table(values: &[f64], probabilities: &[f64]) -> Result<Self, ModelError> {
        require_length(
            "the table's probabilities",
            probabilities.len(),
            values.len(),
        )?;
        for &value in values {
            non_negative("a value", value)?;
        }
        let probabilities = normalised("the table's probabilities", probabilities)?;
        Ok(Self::Piecewise(Piecewise::from_values(
            values.iter().copied(),
            probabilities,
        )))
    }

    fn quantiles(p: &[f64], x: &[f64]) -> Result<Self, ModelError> {
        require_length("the quantile table's p", p.len(), x.len().max(2))?;
        require_length("the quantile table's x", x.len(), p.len())?;
        require(p[0] == 0.0, "the quantile table's first p", p[0], "0")?;
        let steps: Vec<f64> = p.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let mut pieces = Vec::new();
        for (probability, ends) in normalised("the steps of p", &steps)?
            .into_iter()
            .zip(x.windows(2))
        {
            let (start, end) = (
                non_negative("an x", ends[0])?,
                non_negative("an x", ends[1])?,
            );
            require(end >= start, "an x", end, "at least the one before it")?;
            pieces.push(Piece {
                start,
                end,
                probability,
            });
        }
        Ok(Self::Piecewise(Piecewise::new(pieces)))
    }
}
