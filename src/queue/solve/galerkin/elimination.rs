//! Block elimination of the projected generator, from the top element down.
//!
//! Going down, each element's solution is a product with those below it, never a difference, so
//! a tail of 10⁻¹² has as many digits as the body.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::projection::Projection;
use crate::numeric::dense::{block, inverse};
use crate::queue::solve::flow::Move;

/// How phases change: with each kind of step, and in all (as a generator).
#[derive(Clone, Copy)]
pub(super) struct Phases<'a> {
    pub moves: &'a [Vec<Move>],
    pub generator: &'a DMatrix<f64>,
}

/// Unknowns are ordered by element, then polynomial, then phase.
pub(super) struct Elimination {
    /// Where each element's unknowns start, and their count.
    offsets: Vec<usize>,
    /// For each element: the lower ones that step into it, and what each contributes.
    gains: Vec<Vec<(usize, DMatrix<f64>)>>,
    /// Of the last block, made regular by adding a constant to every entry.
    ground: DMatrix<f64>,
    /// For each element: its inverted block and its steps downwards. Only for [`Self::values`].
    kept: Vec<Option<(DMatrix<f64>, DMatrix<f64>)>>,
}

impl Elimination {
    /// None if a block is singular.
    pub fn new(projection: &Projection, phases: Phases, keep_rows: bool) -> Option<Self> {
        let count = projection.elements.len();
        let mut offsets = vec![0];
        for element in &projection.elements {
            offsets.push(offsets[offsets.len() - 1] + element.terms * phases.generator.nrows());
        }
        let expand = |source: usize| expand(projection, phases, &offsets, source);
        let mut rows: Vec<Option<DMatrix<f64>>> = vec![None; count];
        let (mut gains, mut kept) = (vec![Vec::new(); count], vec![None; count]);
        for top in (1..count).rev() {
            let row = rows[top].take().unwrap_or_else(|| expand(top));
            let start = offsets[projection.rows[top].targets.start];
            let (below, size) = (offsets[top] - start, row.nrows());
            let stay = inverse(-block(&row, 0..size, below..below + size))?;
            for source in (0..top)
                .rev()
                .take_while(|&source| projection.rows[source].targets.end > top)
            {
                let origin = offsets[projection.rows[source].targets.start];
                let lower = rows[source].get_or_insert_with(|| expand(source));
                let gain = lower.columns(offsets[top] - origin, size) * &stay;
                lower.columns_mut(start - origin, below).gemm(
                    1.0,
                    &gain,
                    &row.columns(0, below),
                    1.0,
                );
                gains[top].push((source, gain));
            }
            kept[top] = keep_rows.then(|| (stay, block(&row, 0..size, 0..below)));
        }
        let last = rows[0].take().unwrap_or_else(|| expand(0));
        let last = -last.columns(0, last.nrows());
        let ground = last
            .add_scalar(last.amax().max(1e-6) / last.nrows() as f64)
            .lu()
            .try_inverse()?;
        Some(Self {
            offsets,
            gains,
            ground,
            kept,
        })
    }

    pub fn unknowns_of(&self, element: usize) -> Range<usize> {
        self.offsets[element]..self.offsets[element + 1]
    }

    /// The stationary vector, up to a factor.
    pub fn stationary(&self) -> DVector<f64> {
        let mut solution = DVector::zeros(self.offsets[self.gains.len()]);
        solution
            .rows_range_mut(self.unknowns_of(0))
            .copy_from(&self.ground.row_sum_tr());
        for (element, gains) in self.gains.iter().enumerate() {
            for (source, gain) in gains {
                let gained = gain.tr_mul(&solution.rows_range(self.unknowns_of(*source)));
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
                rewards
                    .rows_range_mut(self.unknowns_of(*source))
                    .gemm(1.0, gain, &above, 1.0);
            }
        }
        for (element, kept) in self.kept.iter().enumerate() {
            let own = self.unknowns_of(element);
            let values = match kept {
                Some((stay, down)) => {
                    stay * (rewards.rows_range(own.clone())
                        + down * rewards.rows(own.start - down.ncols(), down.ncols()))
                }
                None => &self.ground * rewards.rows_range(own.clone()),
            };
            rewards.rows_range_mut(own).copy_from(&values);
        }
        rewards
    }
}

/// One element's rows of the generator, over the elements that it reaches.
fn expand(
    projection: &Projection,
    phases: Phases,
    offsets: &[usize],
    source: usize,
) -> DMatrix<f64> {
    let count = phases.generator.nrows();
    let (targets, terms) = (
        projection.rows[source].targets.clone(),
        projection.elements[source].terms,
    );
    let origin = offsets[targets.start];
    let height = terms * count;
    let mut row = DMatrix::zeros(height, offsets[targets.end] - origin);
    for target in targets {
        for to in 0..projection.elements[target].terms {
            let column = offsets[target] - origin + to * count;
            for from in 0..terms {
                if (source, from) == (target, to) {
                    row.view_mut((from * count, column), (count, count))
                        .copy_from(phases.generator);
                }
                let entries = &mut row.as_mut_slice()[column * height + from * count..];
                for (moves, overlap) in phases
                    .moves
                    .iter()
                    .zip(projection.entry(source, from, target, to))
                {
                    moves
                        .iter()
                        .for_each(|one| entries[one.to * height + one.from] += overlap * one.rate);
                }
            }
        }
    }
    row
}
