//! A checked distribution: its parameters and its moments.

use statrs::function::gamma::gamma;

use super::piecewise::Piecewise;
use burstlab_numeric::random::CategoricalSampler;

/// A distribution of non-negative values with a finite mean, built from a
/// [`DistributionSpec`](crate::DistributionSpec), which gives the formulas and the valid ranges.
///
/// Tails are computed directly, never as 1 − F, so they keep their relative accuracy until they
/// underflow. statrs's and rand_distr's distributions lack tables, mixtures and the expected
/// excess that the queue solvers need; their special functions and samplers are used here.
#[derive(Clone, Debug)]
pub struct Distribution {
    pub(super) shape: Shape,
    /// E X, E X² and E X³. Recomputing them would take time exponential in the depth of nesting.
    moments: [f64; 3],
}

impl Distribution {
    pub(super) fn of(shape: Shape) -> Self {
        Self {
            moments: [1, 2, 3].map(|order| shape.moment(order)),
            shape,
        }
    }

    /// One of `parts`, whose probabilities sum to 1.
    pub(crate) fn mixture(mut parts: Vec<(f64, Self)>) -> Self {
        parts.retain(|(probability, _)| *probability > 0.0);
        if parts.len() == 1 {
            return parts.remove(0).1;
        }
        let sampler = CategoricalSampler::new(parts.iter().map(|part| part.0));
        Self::of(Shape::Mixture { parts, sampler })
    }

    /// E X.
    pub fn mean(&self) -> f64 {
        self.moments[0]
    }

    /// E Xᵏ for `order` k from 1 to 3. Infinite for a Pareto distribution whose shape is k or less.
    pub fn moment(&self, order: i32) -> f64 {
        self.moments[order as usize - 1]
    }
}

/// The family of a [`Distribution`], with the parameters that its formulas use.
#[derive(Clone, Debug)]
pub(super) enum Shape {
    Piecewise(Piecewise),
    /// P(X > k slots) = exp(−decay (k + 1)).
    Geometric {
        slot: f64,
        decay: f64,
    },
    Exponential {
        mean: f64,
    },
    Gamma {
        shape: f64,
        scale: f64,
        sampler: rand_distr::Gamma<f64>,
    },
    /// ln X is normal with mean `location` and standard deviation `spread`.
    Lognormal {
        location: f64,
        spread: f64,
    },
    Weibull {
        shape: f64,
        scale: f64,
    },
    Pareto {
        shape: f64,
        scale: f64,
    },
    Mixture {
        parts: Vec<(f64, Distribution)>,
        sampler: CategoricalSampler,
    },
    Shifted {
        by: f64,
        of: Box<Distribution>,
    },
}

impl Shape {
    fn moment(&self, order: i32) -> f64 {
        let k = f64::from(order);
        let rising = |from: f64| {
            (0..order)
                .map(|step| from + f64::from(step))
                .product::<f64>()
        };
        match self {
            Self::Piecewise(pieces) => pieces.moment(order),
            Self::Geometric { slot, decay } => {
                let mean = decay.exp_m1().recip();
                let factor = match order {
                    1 => 1.0,
                    2 => 1.0 + 2.0 * mean,
                    _ => 1.0 + 6.0 * mean * (1.0 + mean),
                };
                slot.powi(order) * mean * factor
            }
            Self::Exponential { mean } => mean.powi(order) * rising(1.0),
            Self::Gamma { shape, scale, .. } => scale.powi(order) * rising(*shape),
            Self::Lognormal { location, spread } => {
                libm::exp(k * location + 0.5 * (k * spread).powi(2))
            }
            Self::Weibull { shape, scale } => scale.powi(order) * gamma(1.0 + k / shape),
            Self::Pareto { shape, .. } if *shape <= k => f64::INFINITY,
            Self::Pareto { shape, scale } => scale.powi(order) * shape / (shape - k),
            Self::Mixture { parts, .. } => parts
                .iter()
                .map(|(share, part)| share * part.moment(order))
                .sum(),
            Self::Shifted { of, .. } if of.moment(order).is_infinite() => f64::INFINITY,
            Self::Shifted { by, of } => {
                // Up to the third power, every inner binomial coefficient is the order itself.
                let inner = (1..order).map(|power| k * by.powi(order - power) * of.moment(power));
                by.powi(order) + inner.sum::<f64>() + of.moment(order)
            }
        }
    }
}
