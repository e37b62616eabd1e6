//! A distribution's survival function, its other properties, and sampling.

use rand::RngExt;
use rand_distr::{Exp1, StandardNormal};
use statrs::function::gamma::gamma_ur;

use super::shape::{Distribution, Shape};
use burstlab_numeric::random::Random;
use burstlab_numeric::search::first_true;

impl Distribution {
    /// The survival function, P(X > x).
    pub fn survival(&self, x: f64) -> f64 {
        self.survival_and_excess(x).0
    }

    /// The expected excess, E max(X − x, 0).
    pub fn excess(&self, x: f64) -> f64 {
        self.survival_and_excess(x).1
    }

    /// The smallest value that is exceeded with no more than this probability.
    pub fn inverse_survival(&self, probability: f64) -> f64 {
        match self.survival(0.0) <= probability {
            true => 0.0,
            false => first_true(self.mean(), 1e-15, |x| self.survival(x) <= probability),
        }
    }

    /// The largest value, or infinity.
    pub fn largest(&self) -> f64 {
        match &self.shape {
            Shape::Piecewise(pieces) => pieces.max(),
            Shape::Mixture { parts, .. } => parts
                .iter()
                .map(|part| part.1.largest())
                .fold(0.0, f64::max),
            Shape::Shifted { by, of } => by + of.largest(),
            _ => f64::INFINITY,
        }
    }

    /// Each value with its probability, in rising order, for a table of separate values.
    pub fn values(&self) -> Option<Vec<(f64, f64)>> {
        match &self.shape {
            Shape::Piecewise(pieces) => pieces.values(),
            _ => None,
        }
    }

    /// The probability of a tie above 0 between two draws, counting only the [`Self::atoms`].
    /// It is 0 for a continuous distribution.
    pub fn tie_probability(&self) -> f64 {
        let atoms = self
            .atoms(0.0)
            .into_iter()
            .filter(|(value, _)| *value > 0.0);
        atoms
            .map(|(_, probability)| probability * probability)
            .sum()
    }

    /// Each value whose own probability is above 0.1%, with that probability. A uniform piece no
    /// wider than `width` counts as a value.
    pub fn atoms(&self, width: f64) -> Vec<(f64, f64)> {
        let is_notable = |atom: &(f64, f64)| atom.1 > 1e-3;
        match &self.shape {
            Shape::Piecewise(pieces) => pieces.atoms(width).filter(is_notable).collect(),
            &Shape::Geometric { slot, decay } => {
                let atoms = std::iter::successors(
                    Some((0.0, -(-decay).exp_m1())),
                    |(value, probability)| Some((value + slot, probability * (-decay).exp())),
                );
                atoms.take_while(is_notable).collect()
            }
            Shape::Mixture { parts, .. } => {
                let scaled = |(share, part): &(f64, Self)| {
                    part.atoms(width)
                        .into_iter()
                        .map(|atom| (atom.0, share * atom.1))
                        .collect::<Vec<_>>()
                };
                parts.iter().flat_map(scaled).filter(is_notable).collect()
            }
            Shape::Shifted { by, of } => of
                .atoms(width)
                .into_iter()
                .map(|atom| (by + atom.0, atom.1))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Whether it has a single value, to within rounding.
    pub fn is_constant(&self) -> bool {
        self.largest() <= self.mean() * (1.0 + 1e-14)
    }

    /// Whether it was described as exponential. A gamma or Weibull of shape 1 does not count.
    pub fn is_exponential(&self) -> bool {
        matches!(self.shape, Shape::Exponential { .. })
    }

    /// Whether every value is a whole number of slots of this length.
    pub fn is_on_lattice(&self, slot: f64) -> bool {
        let whole = |value: f64| {
            let slots = value / slot;
            (slots - slots.round()).abs() <= 1e-12 * slots
        };
        match &self.shape {
            Shape::Piecewise(pieces) => pieces
                .values()
                .is_some_and(|all| all.iter().all(|one| whole(one.0))),
            Shape::Geometric { slot, .. } => whole(*slot),
            Shape::Mixture { parts, .. } => parts.iter().all(|part| part.1.is_on_lattice(slot)),
            Shape::Shifted { by, of } => whole(*by) && of.is_on_lattice(slot),
            _ => false,
        }
    }

    /// One value. The same stream gives the same values on every platform.
    #[inline]
    pub fn sample(&self, random: &mut Random) -> f64 {
        let mut exponential = || random.sample::<f64, _>(Exp1);
        match &self.shape {
            Shape::Geometric { slot, decay } => (exponential() / decay).floor() * slot,
            Shape::Exponential { mean } => mean * exponential(),
            // libm gives the same last bit in the browser and on every machine.
            Shape::Weibull { shape, scale } => scale * libm::pow(exponential(), shape.recip()),
            Shape::Pareto { shape, scale } => scale * libm::exp(exponential() / shape),
            Shape::Piecewise(pieces) => pieces.sample(random),
            Shape::Lognormal { location, spread } => {
                libm::exp(location + spread * random.sample::<f64, _>(StandardNormal))
            }
            Shape::Gamma { sampler, .. } => random.sample(sampler),
            Shape::Mixture { parts, sampler } => parts[sampler.pick(random)].1.sample(random),
            Shape::Shifted { by, of } => by + of.sample(random),
        }
    }

    /// P(X > x) and E max(X − x, 0).
    pub fn survival_and_excess(&self, x: f64) -> (f64, f64) {
        if x < 0.0 {
            return (1.0, self.mean() - x);
        }
        match &self.shape {
            Shape::Piecewise(pieces) => pieces.survival_and_excess(x),
            Shape::Geometric { slot, decay } => {
                let next = (x / slot * (1.0 + 1e-14)).floor() + 1.0;
                let survival = (-decay * next).exp();
                (survival, survival * (self.mean() + next * slot - x))
            }
            Shape::Exponential { mean } => {
                let survival = (-x / mean).exp();
                (survival, mean * survival)
            }
            Shape::Gamma { shape, scale, .. } => {
                let survival = upper_gamma(*shape, x / scale);
                let excess = self.mean() * upper_gamma(shape + 1.0, x / scale) - x * survival;
                (survival, excess.max(0.0))
            }
            Shape::Lognormal { location, spread } => {
                let above = |z: f64| 0.5 * libm::erfc(z * std::f64::consts::FRAC_1_SQRT_2);
                let z = (x.ln() - location) / spread;
                let excess = self.mean() * above(z - spread) - x * above(z);
                (above(z), excess.max(0.0))
            }
            Shape::Weibull { shape, scale } => {
                let hazard = (x / scale).powf(*shape);
                match hazard < 1e-14 {
                    true => (1.0, self.mean() - x),
                    false => (
                        (-hazard).exp(),
                        self.mean() * upper_gamma(shape.recip(), hazard),
                    ),
                }
            }
            Shape::Pareto { scale, .. } if x < *scale => (1.0, self.mean() - x),
            Shape::Pareto { shape, scale } => {
                let survival = (scale / x).powf(*shape);
                (survival, survival * x / (shape - 1.0))
            }
            Shape::Mixture { parts, .. } => parts.iter().fold((0.0, 0.0), |sum, (share, part)| {
                let (survival, excess) = part.survival_and_excess(x);
                (sum.0 + share * survival, sum.1 + share * excess)
            }),
            Shape::Shifted { by, of } => of.survival_and_excess(x - by),
        }
    }
}

/// The regularised upper incomplete gamma function, with its limits at 0 and infinity.
fn upper_gamma(shape: f64, x: f64) -> f64 {
    match x {
        ..=0.0 => 1.0,
        1e100.. => 0.0,
        _ => gamma_ur(shape, x),
    }
}
