//! The stationary distribution over levels and phases.

use std::rc::Rc;

use nalgebra::DVector;

use super::basis::Basis;
use super::elimination::Elimination;
use super::piecewise::PiecewisePolynomial;
use crate::solvers::delays::LevelDistribution;
use crate::solvers::walk::HIGHEST_LEVEL;

/// A coefficient for each element, polynomial and phase, scaled to a total probability of 1.
pub(super) struct Solution {
    elements: Rc<[Basis]>,
    phases: usize,
    /// Ordered as the unknowns of [`Elimination`].
    pub coefficients: DVector<f64>,
}

impl Solution {
    /// None if round-off has made a coefficient infinite or NaN.
    pub fn new(elements: &[Basis], elimination: &Elimination) -> Option<Self> {
        let phases = elimination.unknowns_of(0).len();
        let mut solution = Self {
            elements: elements.into(),
            phases,
            coefficients: elimination.stationary(),
        };
        solution.coefficients /= solution.levels().admitted_above(-1);
        solution
            .coefficients
            .iter()
            .all(|value| value.is_finite())
            .then_some(solution)
    }

    /// The fraction of arrivals that find level 0, in each phase.
    pub fn empty(&self) -> DVector<f64> {
        self.coefficients.rows(0, self.phases).into_owned()
    }

    /// The distribution of the level, over all phases.
    pub fn levels(&self) -> PiecewisePolynomial {
        self.weighted(&DVector::repeat(self.phases, 1.0), HIGHEST_LEVEL)
    }

    /// The levels found by jobs that arrive at these `rates` in each phase.
    pub fn weighted(&self, rates: &DVector<f64>, admitted_up_to: i64) -> PiecewisePolynomial {
        PiecewisePolynomial::new(
            self.elements.clone(),
            &self.coefficients,
            rates,
            admitted_up_to,
        )
    }
}
