//! Block Gaussian elimination of the projected generator, from the top element down.
//!
//! Eliminating an element censors the chain to the levels below it. Substituting back, each
//! element's solution is a product of multipliers with the solutions below it, never a difference,
//! so a tail probability of 10⁻¹² has as many digits as one near 1.

use std::borrow::Cow;
use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::phases::Phases;
use super::projection::Projection;
use burstlab_numeric::dense::{add_product, inverse, product};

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

/// One block row of the equations: the steps from one element. There is a row for each of its unknowns, and a column for each
/// polynomial reached and exit.
#[derive(Clone)]
struct BlockRow {
    entries: Vec<f64>,
    first_polynomial: usize,
    /// The number of entries for each polynomial reached.
    stride: usize,
}

impl BlockRow {
    fn place(&self, polynomials: Range<usize>) -> Range<usize> {
        let entry = |polynomial| (polynomial - self.first_polynomial) * self.stride;
        entry(polynomials.start)..entry(polynomials.end)
    }

    fn to(&self, polynomials: Range<usize>) -> &[f64] {
        &self.entries[self.place(polynomials)]
    }
}

impl Elimination {
    /// None if a pivot is singular. [`Self::relative_values`] needs `keep_rows`.
    pub fn new(projection: &Projection, phases: Phases, keep_rows: bool) -> Option<Self> {
        let count = projection.elements.len();
        let mut this = Self {
            phases,
            offsets: projection.offsets(),
            multipliers: vec![Vec::new(); count],
            kept: vec![None; count],
        };
        let mut rows: Vec<Option<BlockRow>> = vec![None; count];
        for top in (0..count).rev() {
            let mut row = rows[top]
                .take()
                .unwrap_or_else(|| this.steps(projection, top));
            let own = this.polynomials_of(top);
            let mut pivot = this.pivot(row.to(own.clone()), own.len());
            if top == 0 {
                pivot.add_scalar_mut(pivot.amax().max(1e-6) / pivot.nrows() as f64);
            }
            let pivot_inverse = inverse(pivot)?;
            let moved = this.after_transitions(&pivot_inverse);
            let below = row.first_polynomial..own.start;
            for source in (0..top)
                .rev()
                .take_while(|&source| projection.rows[source].targets.end > top)
            {
                let lower = rows[source].get_or_insert_with(|| this.steps(projection, source));
                let mut multiplier =
                    DMatrix::zeros(this.unknowns_of(source).len(), pivot_inverse.ncols());
                add_product(
                    multiplier.as_mut_slice(),
                    lower.to(own.clone()),
                    moved.as_slice(),
                    moved.nrows(),
                );
                let place = lower.place(below.clone());
                add_product(
                    &mut lower.entries[place],
                    multiplier.as_slice(),
                    row.to(below.clone()),
                    multiplier.ncols(),
                );
                this.multipliers[top].push((source, Multiplier::new(multiplier)));
            }
            row.entries.truncate(row.place(below).end);
            this.kept[top] = (keep_rows || top == 0).then_some((pivot_inverse, row));
        }
        Some(this)
    }

    fn polynomials_of(&self, element: usize) -> Range<usize> {
        self.offsets[element]..self.offsets[element + 1]
    }

    pub fn unknowns_of(&self, element: usize) -> Range<usize> {
        let count = self.phases.count();
        count * self.offsets[element]..count * self.offsets[element + 1]
    }

    fn steps(&self, projection: &Projection, source: usize) -> BlockRow {
        let (phases, targets) = (&self.phases, projection.rows[source].targets.clone());
        let height = self.unknowns_of(source).len();
        let (first_polynomial, stride) = (self.offsets[targets.start], height * phases.exits());
        let mut entries = vec![0.0; (self.offsets[targets.end] - first_polynomial) * stride];
        let reached = targets
            .flat_map(|target| (0..projection.elements[target].terms).map(move |to| (target, to)));
        for (columns, (target, to)) in entries.chunks_exact_mut(stride).zip(reached) {
            for from in 0..projection.elements[source].terms {
                let overlaps = projection.entry(source, from, target, to);
                for step in &phases.exit_rates {
                    columns[step.exit * height + from * phases.count() + step.phase] +=
                        overlaps[step.kind] * step.rate;
                }
            }
        }
        BlockRow {
            entries,
            first_polynomial,
            stride,
        }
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
        for first in (0..terms * count).step_by(count) {
            block
                .view_mut((first, first), (count, count))
                .copy_from(generator);
        }
        let polynomials = block.as_mut_slice().chunks_exact_mut(terms * count * count);
        for (columns, steps) in polynomials.zip(steps.chunks_exact(steps.len() / terms)) {
            add_product(columns, steps, next_phase.as_slice(), next_phase.nrows());
        }
        -block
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
                let contribution = multiplier
                    .matrix()
                    .tr_mul(&solution.rows_range(self.unknowns_of(*source)));
                solution
                    .rows_range_mut(self.unknowns_of(element))
                    .axpy(1.0, &contribution, 1.0);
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
        let exits = self.phases.exits();
        let mut moved = vec![Vec::new(); rewards.ncols()];
        for (element, (pivot_inverse, down)) in self.kept.iter().flatten().enumerate() {
            let mut sums = rewards.rows_range(self.unknowns_of(element)).into_owned();
            let below: Vec<&[f64]> = moved
                .iter()
                .map(|column| &column[down.first_polynomial * exits..])
                .collect();
            add_product(
                sums.as_mut_slice(),
                &down.entries,
                &below.concat(),
                below[0].len(),
            );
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
