//! The stationary distribution over levels and phases.

use std::rc::Rc;

use nalgebra::DVector;

use super::basis::Basis;
use super::elimination::Elimination;
use super::problem::Problem;
use super::profile::Profile;
use crate::solve::waits::{Levels, Waits};
use crate::solve::walk::HIGHEST_LEVEL;

pub(super) struct Solution {
    elements: Rc<[Basis]>,
    phases: usize,
    /// Ordered as the unknowns of [`Elimination`].
    pub coefficients: DVector<f64>,
}

impl Solution {
    /// None if rounding has overwhelmed it.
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

    /// The share of arrivals that find level 0, in each phase.
    pub fn empty(&self) -> DVector<f64> {
        self.coefficients.rows(0, self.phases).into_owned()
    }

    /// Over all phases.
    pub fn levels(&self) -> Profile {
        self.profile(&DVector::repeat(self.phases, 1.0), HIGHEST_LEVEL)
    }

    fn profile(&self, rates: &DVector<f64>, admitted_up_to: i64) -> Profile {
        Profile::new(
            self.elements.clone(),
            &self.coefficients,
            rates,
            admitted_up_to,
        )
    }

    pub fn waits(&self, Problem { flow, walk, .. }: &Problem) -> Waits<Profile> {
        let groups = walk.services.iter().map(|service| {
            (
                service.slots,
                self.profile(
                    &walk.arrivals_of(service, self.phases),
                    service.admitted_up_to,
                ),
            )
        });
        Waits::new(flow, walk.lattice.slot, groups.collect())
    }
}
