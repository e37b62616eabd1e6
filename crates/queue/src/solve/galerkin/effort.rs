//! How much work a solution gets, by the size of the model.

use crate::solve::flow::Flow;
use crate::solve::lattice::{Lattice, own_slot};

#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    /// Polynomials on an element.
    pub terms: usize,
    /// The first element's width in mean services.
    pub narrowest: f64,
    /// See [`Lattice::dense`].
    pub dense: i64,
    /// The same for the gaps in which exponential services are counted.
    pub departures_dense: i64,
    /// An overloaded queue may never empty. Emptying it this seldom gives elimination a floor.
    pub restart_rate: f64,
    pub refinement: Refinement,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Refinement {
    /// Elements are sized for tail probabilities down to this; levels end at its square.
    pub resolved_tail: f64,
    /// An element is split while its roughness is above this.
    pub roughness: f64,
    pub most_elements: usize,
    pub rounds: usize,
}

impl Effort {
    /// A coarse effort and a fine one. They differ in every source of error, so that the distance
    /// between their solutions shows it.
    pub fn pair(flow: &Flow, counts_jobs: bool) -> [Self; 2] {
        let states = flow.states.len();
        let is_small_room = flow
            .limit
            .is_some_and(|limit| limit <= 256.0 * flow.mean_service);
        let (terms, dense, roughness, most_elements, rounds) = match states {
            ..=4 if counts_jobs || own_slot(flow).is_some() => ([8, 10], 256, 3e-5, 160, 8),
            ..=12 => ([5, 6], 64, 2e-3, 96, 5),
            13..=64 if is_small_room => ([3, 4], 32, 0.2, 40, 1),
            // Three terms let the body of the waits leak into the far tail, which widens its margin.
            13..=64 => ([4, 5], 32, 0.2, 40, 1),
            _ => ([3, 4], 32, 0.2, 32, 0),
        };
        let fine = Self {
            terms: terms[1],
            narrowest: if states > 64 { 1.0 } else { 0.25 },
            dense,
            departures_dense: if states <= 4 { 256 } else { 32 },
            restart_rate: 1e-13,
            refinement: Refinement {
                resolved_tail: 1e-10,
                roughness,
                most_elements,
                rounds,
            },
        };
        let coarse = Self {
            terms: terms[0],
            dense: dense / 2,
            departures_dense: fine.departures_dense / 2,
            restart_rate: 2.0 * fine.restart_rate,
            ..fine
        };
        [coarse, fine]
    }

    /// For a few percent.
    pub fn sketch(terms: usize) -> Self {
        let refinement = Refinement {
            resolved_tail: 1e-4,
            roughness: 1.0,
            most_elements: 32,
            rounds: 0,
        };
        Self {
            terms,
            narrowest: if terms > 3 { 0.25 } else { 1.0 },
            dense: 8,
            departures_dense: 8,
            restart_rate: 1e-13,
            refinement,
        }
    }

    pub fn lattice(&self, flow: &Flow) -> Lattice {
        // Draining slot by slot adds spread of the order of a slot, not of its square.
        let slots_per_service = self.dense * if flow.drain.is_some() { 1 << 14 } else { 128 };
        Lattice::choose(flow, slots_per_service as f64, self.dense)
    }
}
