//! An exponential (Kingman) bound on the tail of the unfinished work, which tells where to cut it off.

use nalgebra::DVector;

use super::input::MarkovInput;
use super::walk::Walk;
use burstlab_numeric::search::bisect;

/// With an unlimited buffer, P(level > x) ≤ exp(`log_factor` − `rate` x).
#[derive(Clone, Copy, Debug)]
pub(super) struct TailBound {
    /// Per slot; just below the tail's true rate of decay.
    pub rate: f64,
    log_factor: f64,
}

impl TailBound {
    /// None where the work does not drift downwards.
    pub fn of(input: &MarkovInput, walk: &Walk) -> Option<Self> {
        // Where waits are bounded any rate will do, and this one cannot overflow.
        let steepest = 50.0 / walk.reach() as f64;
        let mut rates = std::iter::successors(Some(steepest), |rate| Some(rate / 8.0))
            .take_while(|&rate| rate > 1e-16);
        let valid = rates.find(|&rate| Self::at_rate(input, walk, rate).is_some())?;
        let root = bisect(valid, steepest.min(8.0 * valid), 4e-3, |rate| {
            Self::at_rate(input, walk, rate).is_none()
        });
        Self::at_rate(input, walk, 0.98 * root).or_else(|| Self::at_rate(input, walk, valid))
    }

    /// The bound with this rate of decay, if there is one.
    ///
    /// Let π be the phases' stationary distribution, and Q their generator with each step weighted
    /// by exp(rate × shift). If ν = π(−Q)⁻¹ is positive, a step of the walk cannot increase the
    /// function c ν exp(−rate x). With c ν ≥ π that function starts above the tail of an empty
    /// queue, so by induction it stays above the tail.
    fn at_rate(input: &MarkovInput, walk: &Walk, rate: f64) -> Option<Self> {
        let growth = walk
            .shifts
            .iter()
            .map(|&shift| (rate * shift as f64).exp_m1());
        let growth = &walk.bands[0].steps * DVector::from_iterator(walk.shifts.len(), growth);
        let mut tilted = -input.generator.transpose();
        for (transitions, growth) in walk.transitions.iter().zip(&growth) {
            transitions.iter().for_each(|transition| {
                tilted[(transition.to, transition.from)] -= transition.rate * growth
            });
        }
        let weights = tilted.lu().solve(&input.stationary)?;
        let factor = input.stationary.component_div(&weights).max() * weights.sum();
        (weights.min() > 0.0 && factor.is_finite()).then(|| Self {
            rate,
            log_factor: factor.ln(),
        })
    }

    /// A probability that P(level > `level`) does not exceed.
    pub fn bound_at(self, level: f64) -> f64 {
        (self.log_factor - self.rate * level).exp()
    }

    /// A level that is exceeded with no more than this probability.
    pub fn level_at(self, probability: f64) -> f64 {
        ((self.log_factor - probability.ln()) / self.rate).ceil()
    }
}
