//! How finely a queue is solved, by the size of its model.

use crate::solvers::input::MarkovInput;
use crate::solvers::lattice::{Lattice, exact_slot_of};

/// The settings that trade accuracy for time. The cost grows with the cube of phases times terms.
#[derive(Clone, Copy, Debug)]
pub(super) struct Discretization {
    /// Polynomials on an element.
    pub terms: usize,
    /// The first element's width in mean services.
    pub narrowest: f64,
    /// See [`Lattice::density`].
    pub density: i64,
    /// The same for the gaps in which exponential services are counted.
    pub departures_density: i64,
    /// Elimination starts from level 0, which an overloaded queue may never reach. Such a queue is
    /// emptied at this tiny rate per arrival, which keeps the equations regular.
    pub restart_rate: f64,
    /// Whether elements end at the times of a service table.
    pub follows_kinks: bool,
    pub refinement: Refinement,
}

/// How the mesh is laid out and then refined.
#[derive(Clone, Copy, Debug)]
pub(super) struct Refinement {
    /// Elements are sized for tail probabilities down to this; levels end at its square.
    pub resolved_tail: f64,
    /// An element is split while its error indicator is above this.
    pub tolerance: f64,
    pub max_elements: usize,
    pub rounds: usize,
}

impl Discretization {
    /// A coarse discretization and a fine one. They differ in every source of error, so that the
    /// distance between their solutions shows it.
    pub fn pair(input: &MarkovInput, counts_jobs: bool) -> [Self; 2] {
        let states = input.states.len();
        let has_small_buffer = input
            .limit
            .is_some_and(|limit| limit <= 256.0 * input.mean_service);
        let has_table = input
            .kinds
            .iter()
            .all(|kind| kind.service.values().is_some())
            && !input.kinds.iter().all(|kind| {
                kind.service.is_constant() && kind.service.mean() == input.kinds[0].service.mean()
            });
        let (terms, density, tolerance, max_elements, rounds) = match states {
            ..=4 if counts_jobs || exact_slot_of(input).is_some() => ([8, 10], 256, 3e-5, 160, 8),
            ..=4 if has_table => ([6, 7], 256, 1e-3, 128, 6),
            ..=12 => ([5, 6], 64, 2e-3, 96, 5),
            13..=64 if has_small_buffer || input.kinds.len() > 600 => ([3, 4], 32, 0.2, 40, 1),
            // With three terms, error from the short waits reaches the far tail and widens its range.
            13..=64 => ([4, 5], 32, 0.2, 40, 1),
            _ => ([3, 4], 32, 0.2, 32, 0),
        };
        let fine = Self {
            terms: terms[1],
            narrowest: if states > 64 { 1.0 } else { 0.25 },
            density,
            departures_density: if states <= 4 { 256 } else { 32 },
            restart_rate: 1e-13,
            follows_kinks: has_table,
            refinement: Refinement {
                resolved_tail: 1e-10,
                tolerance,
                max_elements,
                rounds,
            },
        };
        let coarse = Self {
            terms: terms[0],
            density: density / 2,
            departures_density: fine.departures_density / 2,
            restart_rate: 2.0 * fine.restart_rate,
            ..fine
        };
        [coarse, fine]
    }

    /// For an error of a few percent.
    pub fn coarse(terms: usize) -> Self {
        let refinement = Refinement {
            resolved_tail: 1e-4,
            tolerance: 1.0,
            max_elements: 32,
            rounds: 0,
        };
        Self {
            terms,
            narrowest: if terms > 3 { 0.25 } else { 1.0 },
            density: 8,
            departures_density: 8,
            restart_rate: 1e-13,
            follows_kinks: false,
            refinement,
        }
    }

    pub fn lattice(&self, input: &MarkovInput) -> Lattice {
        // Draining a MAP's work slot by slot has an error of first order in the slot, where
        // rounding has one of second order, so it needs far shorter slots.
        let slots_per_service = self.density * if input.drain.is_some() { 1 << 14 } else { 128 };
        Lattice::choose(input, slots_per_service as f64, self.density)
    }
}
