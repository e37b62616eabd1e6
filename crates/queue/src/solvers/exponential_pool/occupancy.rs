//! The number of jobs that an arrival finds.

use nalgebra::{DMatrix, DVector};

use crate::error::{QueueError, unsolvable};
use burstlab_numeric::dense::inverse;

/// Entries of the matrices that are kept, one matrix for each level: 96 MB.
const MAX_STORED_ENTRIES: f64 = 12e6;
const MAX_LEVELS: usize = 400_000;
/// Floating-point operations: a few seconds' work, after which simulating is the quicker.
const MAX_OPERATIONS: f64 = 3e10;

/// The shares of all arrivals that find each number of jobs.
pub(super) struct Occupancy {
    /// Those admitted at each level from 0. With a `tail`, only up to the last with a free server.
    pub found: Vec<f64>,
    /// Those that find the level after these, where there is no `tail`.
    pub blocked: f64,
    pub tail: Option<GeometricTail>,
}

/// The share `first` Rᵏ `weights` of arrivals finds all servers busy and k jobs waiting.
pub(super) struct GeometricTail {
    pub first: DVector<f64>,
    /// Neuts's rate matrix R.
    pub rate: DMatrix<f64>,
    /// (I − R)⁻¹.
    pub sum_of_powers: DMatrix<f64>,
    /// How often jobs arrive in each phase.
    pub weights: DVector<f64>,
}

impl Occupancy {
    /// From the phases' distribution at level 0, and for each level the matrix that turns its
    /// distribution into the next one's. `tail_rate` does that for all the levels after those.
    pub fn new<'a>(
        empty: DVector<f64>,
        rates: impl Iterator<Item = &'a DMatrix<f64>>,
        tail_rate: Option<DMatrix<f64>>,
        weights: DVector<f64>,
    ) -> Option<Self> {
        // Levels differ by more than floats can hold, so their masses are kept as logarithms.
        let (mut phases, mut ln_mass, mut ln_found) = (empty, 0.0, Vec::new());
        for rate in rates {
            ln_found.push(ln_mass + phases.dot(&weights).ln());
            phases = rate.tr_mul(&phases).map(|mass| mass.max(0.0));
            ln_mass += phases.sum().ln();
            phases /= phases.sum().max(f64::MIN_POSITIVE);
        }
        let largest = ln_found.iter().copied().fold(ln_mass, f64::max);
        let mut found: Vec<f64> = ln_found.iter().map(|ln| (ln - largest).exp()).collect();
        phases *= (ln_mass - largest).exp();
        let sum_of_powers = match &tail_rate {
            Some(rate) => inverse(identity_like(rate) - rate)?,
            None => DMatrix::identity(phases.len(), phases.len()),
        };
        let rest = phases.dot(&(&sum_of_powers * &weights));
        let total = found.iter().sum::<f64>() + rest;
        found.iter_mut().for_each(|share| *share /= total);
        (total.is_finite() && rest >= 0.0).then(|| Self {
            found,
            blocked: if tail_rate.is_some() {
                0.0
            } else {
                rest / total
            },
            tail: tail_rate.map(|rate| GeometricTail {
                first: phases / total,
                rate,
                sum_of_powers,
                weights,
            }),
        })
    }

    /// About how many levels the distribution spreads over. Round-off grows with that.
    pub fn spread(&self) -> f64 {
        let tail = self
            .tail
            .as_ref()
            .map_or(0.0, |tail| norm(&tail.sum_of_powers));
        self.found.len() as f64 + tail
    }
}

pub(super) fn identity_like(matrix: &DMatrix<f64>) -> DMatrix<f64> {
    DMatrix::identity(matrix.nrows(), matrix.nrows())
}

/// The largest sum of a row's magnitudes.
pub(super) fn norm(matrix: &DMatrix<f64>) -> f64 {
    matrix.abs().column_sum().max()
}

/// (−Q)⁻¹ for a chain Q with these moves between phases, which leaves each phase at its `leaks`.
/// As in the GTH algorithm, the diagonal is the sum of all that leaves, never a difference.
pub(super) fn occupation_times(moves: DMatrix<f64>, leaks: &DVector<f64>) -> Option<DMatrix<f64>> {
    let mut negated = -moves;
    negated.fill_diagonal(0.0);
    negated.set_diagonal(&(leaks - negated.column_sum()));
    inverse(negated)
}

/// Refuses a chain that would take too much memory or time.
pub(super) fn check_cost(levels: usize, phases: usize, operations: f64) -> Result<(), QueueError> {
    let entries = levels as f64 * (phases * phases) as f64;
    match levels <= MAX_LEVELS && entries <= MAX_STORED_ENTRIES && operations <= MAX_OPERATIONS {
        true => Ok(()),
        false => unsolvable(format!(
            "following up to {levels} jobs in each of the model's {phases} states is past the solver's limits on time and memory"
        )),
    }
}
