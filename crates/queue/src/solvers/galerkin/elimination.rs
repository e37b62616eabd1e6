//! Block Gaussian elimination of the projected generator, from the top element down.
//!
//! Eliminating an element censors the chain to the levels below it. Substituting back, each
//! element's solution is a product of multipliers with the solutions below it, never a difference,
//! so a tail probability of 10⁻¹² has as many digits as one near 1.

use std::borrow::Cow;
use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::block_row::{BlockRow, BlockRows};
use super::phases::Phases;
use super::projection::Projection;
use burstlab_numeric::dense::{add_product, dot, inverse, product};

/// The factored equations. Unknowns are ordered by element, then polynomial, then phase.
pub(super) struct Elimination {
    phases: Phases,
    /// See [`Projection::offsets`].
    offsets: Vec<usize>,
    /// For each element: the lower ones that step into it, each with the matrix that turns its
    /// solution into its part of this element's.
    multipliers: Vec<Vec<(usize, Multiplier)>>,
    /// For each element: the inverse of its pivot block, and its steps downwards. The pivot of
    /// level 0 is singular, as a generator is, so a constant is first added to its every entry. The
    /// other elements' are kept only for [`Self::relative_values`].
    kept: Vec<Option<(DMatrix<f64>, BlockRow)>>,
}

/// Multipliers take most of the solver's memory. Large ones belong to models that are solved to a
/// few digits, and are only ever multiplied, so single precision does for them.
#[derive(Clone)]
enum Multiplier {
    Double(DMatrix<f64>),
    Single(DMatrix<f32>),
}

impl Multiplier {
    fn new(matrix: DMatrix<f64>) -> Self {
        match matrix.ncols() {
            ..=256 => Self::Double(matrix),
            _ => Self::Single(matrix.map(|entry| entry as f32)),
        }
    }

    fn matrix(&self) -> Cow<'_, DMatrix<f64>> {
        match self {
            Self::Double(matrix) => Cow::Borrowed(matrix),
            Self::Single(matrix) => Cow::Owned(matrix.map(f64::from)),
        }
    }
}

impl Elimination {
    /// None if a pivot is singular. [`Self::relative_values`] needs `keep_rows`.
    pub fn new(projection: &Projection, phases: Phases, keep_rows: bool) -> Option<Self> {
        let count = projection.elements.len();
        let (mut multipliers, mut kept) = (vec![Vec::new(); count], vec![None; count]);
        let mut this = Self {
            phases,
            offsets: projection.offsets(),
            multipliers: Vec::new(),
            kept: Vec::new(),
        };
        let steps = BlockRows::new(projection, &this.phases);
        let mut rows: Vec<Option<BlockRow>> = vec![None; count];
        for top in (0..count).rev() {
            let row = rows[top].take().unwrap_or_else(|| steps.of(top));
            let own = this.polynomials_of(top);
            let mut pivot = this.pivot(row.to(own.clone()), own.len());
            if top == 0 {
                pivot.add_scalar_mut(pivot.amax().max(1e-6) / pivot.nrows() as f64);
            }
            let pivot_inverse = inverse(pivot)?;
            let moved = this.after_transitions(&pivot_inverse);
            let down = row.before(own.start);
            for source in (0..top)
                .rev()
                .take_while(|&source| projection.rows[source].targets.end > top)
            {
                let lower = rows[source].get_or_insert_with(|| steps.of(source));
                let mut multiplier =
                    DMatrix::zeros(this.unknowns_of(source).len(), pivot_inverse.ncols());
                add_product(
                    multiplier.as_mut_slice(),
                    lower.to(own.clone()),
                    moved.as_slice(),
                    moved.nrows(),
                );
                lower.add_product(&multiplier, &down);
                multipliers[top].push((source, Multiplier::new(multiplier)));
            }
            kept[top] = (keep_rows || top == 0).then_some((pivot_inverse, down));
        }
        (this.multipliers, this.kept) = (multipliers, kept);
        Some(this)
    }

    fn polynomials_of(&self, element: usize) -> Range<usize> {
        self.offsets[element]..self.offsets[element + 1]
    }

    pub fn unknowns_of(&self, element: usize) -> Range<usize> {
        let count = self.phases.count();
        count * self.offsets[element]..count * self.offsets[element + 1]
    }

    /// An element's own block of the generator, negated, from its steps within itself.
    fn pivot(&self, steps: &[f64], terms: usize) -> DMatrix<f64> {
        let (
            Phases {
                generator,
                next_phase,
                ..
            },
            count,
        ) = (&self.phases, self.phases.count());
        let mut block = DMatrix::zeros(terms * count, terms * count);
        for (at, column) in block
            .as_mut_slice()
            .chunks_exact_mut(terms * count)
            .enumerate()
        {
            column[at - at % count..][..count]
                .copy_from_slice(&generator.as_slice()[at % count * count..][..count]);
        }
        let polynomials = block.as_mut_slice().chunks_exact_mut(terms * count * count);
        for (columns, steps) in polynomials.zip(steps.chunks_exact(steps.len() / terms)) {
            add_product(columns, steps, next_phase.as_slice(), next_phase.nrows());
        }
        block
            .as_mut_slice()
            .iter_mut()
            .for_each(|entry| *entry = -*entry);
        block
    }

    /// Turns rows by polynomial and phase into rows by polynomial and exit, by averaging over the
    /// phases that each exit leads to.
    fn after_transitions(&self, by_phase: &DMatrix<f64>) -> DMatrix<f64> {
        let next_phase = &self.phases.next_phase;
        let mut by_exit = DMatrix::zeros(
            by_phase.nrows() / next_phase.ncols() * next_phase.nrows(),
            by_phase.ncols(),
        );
        add_product(
            by_exit.as_mut_slice(),
            next_phase.as_slice(),
            by_phase.as_slice(),
            next_phase.ncols(),
        );
        by_exit
    }

    /// The stationary vector, up to a factor.
    pub fn stationary(&self) -> DVector<f64> {
        let mut solution = DVector::zeros(self.unknowns_of(self.multipliers.len() - 1).end);
        if let Some((empty, _)) = &self.kept[0] {
            solution
                .rows_range_mut(self.unknowns_of(0))
                .copy_from(&empty.row_sum_tr());
        }
        for (element, multipliers) in self.multipliers.iter().enumerate() {
            for (source, multiplier) in multipliers {
                let (lower, own) = solution
                    .as_mut_slice()
                    .split_at_mut(self.unknowns_of(element).start);
                let (lower, matrix) = (&lower[self.unknowns_of(*source)], multiplier.matrix());
                for (sum, column) in own
                    .iter_mut()
                    .zip(matrix.as_slice().chunks_exact(lower.len()))
                {
                    *sum += dot(column, lower);
                }
            }
        }
        solution
    }

    /// For each column of rewards with stationary mean 0, the expected total reward to come from
    /// each state: the solution of Poisson's equation. The rows must have been kept.
    pub fn relative_values(&self, mut rewards: DMatrix<f64>) -> DMatrix<f64> {
        for (element, multipliers) in self.multipliers.iter().enumerate().rev() {
            let above = rewards.rows_range(self.unknowns_of(element)).into_owned();
            for (source, multiplier) in multipliers {
                let mut lower = rewards.rows_range_mut(self.unknowns_of(*source));
                lower += product(&multiplier.matrix(), &above);
            }
        }
        let mut moved = vec![Vec::new(); rewards.ncols()];
        for (element, (pivot_inverse, down)) in self.kept.iter().flatten().enumerate() {
            let mut sums = rewards.rows_range(self.unknowns_of(element)).into_owned();
            down.add_applied(&mut sums, &moved);
            let values = product(pivot_inverse, &sums);
            let after = self.after_transitions(&values);
            for (column, more) in moved.iter_mut().zip(after.as_slice().chunks(after.nrows())) {
                column.extend_from_slice(more);
            }
            rewards
                .rows_range_mut(self.unknowns_of(element))
                .copy_from(&values);
        }
        rewards
    }
}
