//! A checked distribution of gaps, sizes or service times.

mod shape;

use rand::RngExt;
use rand_distr::Exp1;
use statrs::function::gamma::gamma_ur;

use super::{DistributionSpec, ModelError};
use burstlab_numeric::random::{CategoricalSampler, Random};
use burstlab_numeric::search::first_true;
use shape::Shape;

/// A [`DistributionSpec`] whose parameters are valid. Its values are non-negative and its mean is finite.
#[derive(Clone, Debug)]
pub struct Distribution {
    shape: Shape,
    mean: f64,
}

impl Distribution {
    /// `slot` is the length of the slots that discrete laws count.
    pub fn new(law: &DistributionSpec, slot: Option<f64>) -> Result<Self, ModelError> {
        Ok(Self::of(Shape::new(law, slot)?))
    }

    fn of(shape: Shape) -> Self {
        Self {
            mean: shape.moment(1),
            shape,
        }
    }

    /// One of `parts`, whose probabilities sum to 1.
    pub(super) fn mixture(mut parts: Vec<(f64, Self)>) -> Self {
        parts.retain(|(probability, _)| *probability > 0.0);
        if parts.len() == 1 {
            return parts.remove(0).1;
        }
        let picker = CategoricalSampler::new(parts.iter().map(|part| part.0));
        Self::of(Shape::Mixture { parts, picker })
    }

    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// E Xᵏ for `order` k from 1 to 3. Infinite for a Pareto law whose shape is k or less.
    pub fn moment(&self, order: i32) -> f64 {
        self.shape.moment(order)
    }

    /// P(X > x).
    pub fn survival(&self, x: f64) -> f64 {
        self.beyond(x).0
    }

    /// E max(X − x, 0).
    pub fn excess(&self, x: f64) -> f64 {
        self.beyond(x).1
    }

    /// The smallest value that is exceeded with no more than this probability.
    pub fn inverse_survival(&self, probability: f64) -> f64 {
        match self.survival(0.0) <= probability {
            true => 0.0,
            false => first_true(self.mean, 1e-15, |x| self.survival(x) <= probability),
        }
    }

    /// The largest value, or infinity.
    pub fn largest(&self) -> f64 {
        match &self.shape {
            Shape::Pieces(pieces) => pieces.largest(),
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
            Shape::Pieces(pieces) => pieces.values(),
            _ => None,
        }
    }

    /// About the probability that two draws are the very same value above 0; none for a density.
    pub fn coincidence(&self) -> f64 {
        let atoms = self
            .atoms(0.0)
            .into_iter()
            .filter(|(value, _)| *value > 0.0);
        atoms
            .map(|(_, probability)| probability * probability)
            .sum()
    }

    /// The values that have a probability of their own above 0.1%, with that. A stretch no longer
    /// than `width` counts as a value.
    pub fn atoms(&self, width: f64) -> Vec<(f64, f64)> {
        let is_notable = |atom: &(f64, f64)| atom.1 > 1e-3;
        match &self.shape {
            Shape::Pieces(pieces) => pieces.atoms(width).filter(is_notable).collect(),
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

    pub fn is_constant(&self) -> bool {
        self.largest() <= self.mean * (1.0 + 1e-14)
    }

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
            Shape::Pieces(pieces) => pieces
                .values()
                .is_some_and(|all| all.iter().all(|one| whole(one.0))),
            Shape::Geometric { slot, .. } => whole(*slot),
            Shape::Mixture { parts, .. } => parts.iter().all(|part| part.1.is_on_lattice(slot)),
            Shape::Shifted { by, of } => whole(*by) && of.is_on_lattice(slot),
            _ => false,
        }
    }

    #[inline]
    pub fn sample(&self, random: &mut Random) -> f64 {
        let mut exponential = || random.sample::<f64, _>(Exp1);
        match &self.shape {
            Shape::Geometric { slot, decay } => (exponential() / decay).floor() * slot,
            Shape::Exponential { mean } => mean * exponential(),
            // libm gives the same last bit in the browser and on every machine.
            Shape::Weibull { shape, scale } => scale * libm::pow(exponential(), shape.recip()),
            Shape::Pareto { shape, least } => least * libm::exp(exponential() / shape),
            Shape::Pieces(pieces) => pieces.sample(random),
            Shape::Gamma { sampler, .. } => random.sample(sampler),
            Shape::Mixture { parts, picker } => parts[picker.pick(random)].1.sample(random),
            Shape::Shifted { by, of } => by + of.sample(random),
        }
    }

    /// P(X > x) and E max(X − x, 0).
    pub fn beyond(&self, x: f64) -> (f64, f64) {
        if x < 0.0 {
            return (1.0, self.mean - x);
        }
        match &self.shape {
            Shape::Pieces(pieces) => pieces.beyond(x),
            Shape::Geometric { slot, decay } => {
                let next = (x / slot * (1.0 + 1e-14)).floor() + 1.0;
                let survival = (-decay * next).exp();
                (survival, survival * (self.mean + next * slot - x))
            }
            Shape::Exponential { mean } => {
                let survival = (-x / mean).exp();
                (survival, mean * survival)
            }
            Shape::Gamma { shape, scale, .. } => {
                let survival = upper_gamma(*shape, x / scale);
                let excess = self.mean * upper_gamma(shape + 1.0, x / scale) - x * survival;
                (survival, excess.max(0.0))
            }
            Shape::Weibull { shape, scale } => {
                let hazard = (x / scale).powf(*shape);
                match hazard < 1e-14 {
                    true => (1.0, self.mean - x),
                    false => (
                        (-hazard).exp(),
                        self.mean * upper_gamma(shape.recip(), hazard),
                    ),
                }
            }
            Shape::Pareto { least, .. } if x < *least => (1.0, self.mean - x),
            Shape::Pareto { shape, least } => {
                let survival = (least / x).powf(*shape);
                (survival, survival * x / (shape - 1.0))
            }
            Shape::Mixture { parts, .. } => parts.iter().fold((0.0, 0.0), |sum, (share, part)| {
                let (survival, excess) = part.beyond(x);
                (sum.0 + share * survival, sum.1 + share * excess)
            }),
            Shape::Shifted { by, of } => of.beyond(x - by),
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

#[cfg(test)]
mod tests;
