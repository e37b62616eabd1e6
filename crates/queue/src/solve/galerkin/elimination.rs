//! Block elimination of the projected generator, from the top element down.
//!
//! Going down, each element's solution is a product with those below it, never a difference, so
//! a tail of 10⁻¹² has as many digits as the body.

use std::borrow::Cow;
use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::phases::Phases;
use super::projection::Projection;
use burstlab_numeric::dense::{add_product, inverse, product};

/// Unknowns are ordered by element, then polynomial, then phase.
pub(super) struct Elimination {
    phases: Phases,
    /// The polynomials below each element, and the count of all.
    offsets: Vec<usize>,
    /// For each element: the lower ones that step into it, and what each contributes.
    gains: Vec<Vec<(usize, Gain)>>,
    /// For each element: its inverted block and its steps downwards. That of level 0 is made
    /// regular by adding a constant to every entry. The others are only for [`Self::values`].
    kept: Vec<Option<(DMatrix<f64>, Steps)>>,
}

/// Gains take most of the solver's memory. Large ones belong to models that are solved to a few
/// digits, and are only ever multiplied, so single precision does for them.
#[derive(Clone)]
enum Gain {
    Full(DMatrix<f64>),
    Short(DMatrix<f32>),
}

impl Gain {
    fn new(matrix: DMatrix<f64>) -> Self {
        match matrix.ncols() {
            ..=256 => Self::Full(matrix),
            _ => Self::Short(matrix.map(|entry| entry as f32)),
        }
    }

    fn matrix(&self) -> Cow<'_, DMatrix<f64>> {
        match self {
            Self::Full(matrix) => Cow::Borrowed(matrix),
            Self::Short(matrix) => Cow::Owned(matrix.map(f64::from)),
        }
    }
}

/// The steps from one element. There is a row for each of its unknowns, and a column for each
/// polynomial reached and exit.
#[derive(Clone)]
struct Steps {
    entries: Vec<f64>,
    first_polynomial: usize,
    /// The entries of one polynomial.
    stride: usize,
}

impl Steps {
    fn place(&self, polynomials: Range<usize>) -> Range<usize> {
        let entry = |polynomial| (polynomial - self.first_polynomial) * self.stride;
        entry(polynomials.start)..entry(polynomials.end)
    }

    fn to(&self, polynomials: Range<usize>) -> &[f64] {
        &self.entries[self.place(polynomials)]
    }
}

impl Elimination {
    /// None if a block is singular.
    pub fn new(projection: &Projection, phases: Phases, keep_rows: bool) -> Option<Self> {
        let count = projection.elements.len();
        let mut this = Self {
            phases,
            offsets: projection.offsets(),
            gains: vec![Vec::new(); count],
            kept: vec![None; count],
        };
        let mut rows: Vec<Option<Steps>> = vec![None; count];
        for top in (0..count).rev() {
            let mut row = rows[top]
                .take()
                .unwrap_or_else(|| this.steps(projection, top));
            let own = this.polynomials_of(top);
            let mut leaving = this.leaving(row.to(own.clone()), own.len());
            if top == 0 {
                leaving.add_scalar_mut(leaving.amax().max(1e-6) / leaving.nrows() as f64);
            }
            let stay = inverse(leaving)?;
            let moved = this.after_moves(&stay);
            let below = row.first_polynomial..own.start;
            for source in (0..top)
                .rev()
                .take_while(|&source| projection.rows[source].targets.end > top)
            {
                let lower = rows[source].get_or_insert_with(|| this.steps(projection, source));
                let mut gain = DMatrix::zeros(this.unknowns_of(source).len(), stay.ncols());
                add_product(
                    gain.as_mut_slice(),
                    lower.to(own.clone()),
                    moved.as_slice(),
                    moved.nrows(),
                );
                let place = lower.place(below.clone());
                add_product(
                    &mut lower.entries[place],
                    gain.as_slice(),
                    row.to(below.clone()),
                    gain.ncols(),
                );
                this.gains[top].push((source, Gain::new(gain)));
            }
            row.entries.truncate(row.place(below).end);
            this.kept[top] = (keep_rows || top == 0).then_some((stay, row));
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

    fn steps(&self, projection: &Projection, source: usize) -> Steps {
        let (phases, targets) = (&self.phases, projection.rows[source].targets.clone());
        let height = self.unknowns_of(source).len();
        let (first_polynomial, stride) = (self.offsets[targets.start], height * phases.exits());
        let mut entries = vec![0.0; (self.offsets[targets.end] - first_polynomial) * stride];
        let reached = targets
            .flat_map(|target| (0..projection.elements[target].terms).map(move |to| (target, to)));
        for (columns, (target, to)) in entries.chunks_exact_mut(stride).zip(reached) {
            for from in 0..projection.elements[source].terms {
                let overlaps = projection.entry(source, from, target, to);
                for one in &phases.departures {
                    columns[one.exit * height + from * phases.count() + one.phase] +=
                        overlaps[one.kind] * one.rate;
                }
            }
        }
        Steps {
            entries,
            first_polynomial,
            stride,
        }
    }

    /// An element's own block of the generator, negated, from its steps within itself.
    fn leaving(&self, steps: &[f64], terms: usize) -> DMatrix<f64> {
        let (
            Phases {
                generator, onward, ..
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
            add_product(columns, steps, onward.as_slice(), onward.nrows());
        }
        -block
    }

    /// From rows by polynomial and phase, what each polynomial and exit leads to.
    fn after_moves(&self, by_phase: &DMatrix<f64>) -> DMatrix<f64> {
        let onward = &self.phases.onward;
        let mut by_exit = DMatrix::zeros(
            by_phase.nrows() / onward.ncols() * onward.nrows(),
            by_phase.ncols(),
        );
        add_product(
            by_exit.as_mut_slice(),
            onward.as_slice(),
            by_phase.as_slice(),
            onward.ncols(),
        );
        by_exit
    }

    /// The stationary vector, up to a factor.
    pub fn stationary(&self) -> DVector<f64> {
        let mut solution = DVector::zeros(self.unknowns_of(self.gains.len() - 1).end);
        if let Some((ground, _)) = &self.kept[0] {
            solution
                .rows_range_mut(self.unknowns_of(0))
                .copy_from(&ground.row_sum_tr());
        }
        for (element, gains) in self.gains.iter().enumerate() {
            for (source, gain) in gains {
                let gained = gain
                    .matrix()
                    .tr_mul(&solution.rows_range(self.unknowns_of(*source)));
                solution
                    .rows_range_mut(self.unknowns_of(element))
                    .axpy(1.0, &gained, 1.0);
            }
        }
        solution
    }

    /// For each column of rewards with stationary mean 0, the total reward to come from each
    /// state (the solution of Poisson's equation). The rows must have been kept.
    pub fn values(&self, mut rewards: DMatrix<f64>) -> DMatrix<f64> {
        for (element, gains) in self.gains.iter().enumerate().rev() {
            let above = rewards.rows_range(self.unknowns_of(element)).into_owned();
            for (source, gain) in gains {
                let mut lower = rewards.rows_range_mut(self.unknowns_of(*source));
                lower += product(&gain.matrix(), &above);
            }
        }
        let exits = self.phases.exits();
        let mut moved = vec![Vec::new(); rewards.ncols()];
        for (element, (stay, down)) in self.kept.iter().flatten().enumerate() {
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
            let values = product(stay, &sums);
            let after = self.after_moves(&values);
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
