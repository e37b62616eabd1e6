//! The sum of many successive gaps, by repeated doubling.

use std::ops::Range;

use super::rounding::{Rounding, TimeGrid};
use burstlab_numeric::dense::add_product;

/// Less likely outcomes are left out.
const NEGLIGIBLE: f64 = 1e-20;
/// Floating-point operations for one sum: a few seconds' work, after which simulating is quicker.
const MAX_OPERATIONS: f64 = 4e10;
/// What a product of two small matrices costs beyond its arithmetic, in such operations.
const OVERHEAD: f64 = 40.0;

/// The joint distribution of the time that some gaps take and the phase after them.
#[derive(Clone)]
pub(super) struct GapSum {
    pub grid: TimeGrid,
    pub phases: usize,
    /// For each point of the grid a matrix, column by column: from each phase to each.
    pub masses: Vec<f64>,
}

/// Matrices at evenly spaced times.
struct Run<'a> {
    /// The first time, in spacings.
    first: usize,
    masses: &'a [f64],
}

impl GapSum {
    /// Rescales each phase's probabilities to sum to 1, so that round-off does not double with
    /// each doubling.
    pub fn new(grid: TimeGrid, phases: usize, mut masses: Vec<f64>) -> Self {
        let mut totals = vec![0.0; phases];
        for column in masses.chunks(phases) {
            totals
                .iter_mut()
                .zip(column)
                .for_each(|(total, mass)| *total += mass);
        }
        for column in masses.chunks_mut(phases) {
            for (mass, total) in column.iter_mut().zip(&totals) {
                *mass = if *mass < NEGLIGIBLE {
                    0.0
                } else {
                    *mass / total
                };
            }
        }
        let end = masses.iter().rposition(|&mass| mass > 0.0).unwrap_or(0) + 1;
        masses.truncate(end.next_multiple_of(phases * phases));
        Self {
            grid,
            phases,
            masses,
        }
    }

    /// Each time with its matrix.
    pub fn points(&self) -> impl Iterator<Item = (f64, &[f64])> {
        let matrices = self.masses.chunks(self.phases * self.phases).enumerate();
        matrices.map(|(index, matrix)| (self.grid.time(index), matrix))
    }

    /// The sum of `count` of these, one after another. None if that would take too long.
    pub fn repeated(&self, count: usize) -> Option<Self> {
        let budget = MAX_OPERATIONS / f64::from(count.ilog2() + count.count_ones());
        (0..count.ilog2()).rev().try_fold(self.clone(), |sum, bit| {
            let doubled = sum.followed_by(&sum, budget)?;
            match count >> bit & 1 {
                1 => doubled.followed_by(self, budget),
                _ => Some(doubled),
            }
        })
    }

    /// The convolution. Two times are added on the spacing that the grid has at the larger one, so
    /// the work grows with the number of doublings, not with its square.
    fn followed_by(&self, other: &Self, mut budget: f64) -> Option<Self> {
        let (size, density) = (self.phases * self.phases, self.grid.density);
        let mut rounding = Rounding::new(self.grid, size);
        let points = self.masses.len().max(other.masses.len()) / size;
        for doubling in 0..(points.div_ceil(density).max(2) - 1) {
            let unit = self.grid.unit * (1_u64 << doubling) as f64;
            let own = (doubling + 1) * density..(doubling + 2) * density;
            let shorter = [self, other].map(|sum| sum.rounded_below(own.start, unit));
            let [short, other_short] = shorter.each_ref().map(|masses| Run::new(0, masses, size));
            let [long, other_long] =
                [self, other].map(|sum| Run::new(density, sum.at(own.clone()), size));
            let mut pairs = vec![
                (&long, &other_long),
                (&long, &other_short),
                (&short, &other_long),
            ];
            pairs.extend((doubling == 0).then_some((&short, &other_short)));
            let mut sums = vec![0.0; 4 * density * size];
            for (first, second) in pairs {
                let products = (first.masses.len() / size * (second.masses.len() / size)) as f64;
                budget -= products * (2.0 * (size * self.phases) as f64 + OVERHEAD);
                if budget < 0.0 {
                    return None;
                }
                for (matrix, index) in first.masses.chunks(size).zip(first.first + second.first..) {
                    let sums = &mut sums[index * size..][..second.masses.len()];
                    add_product(sums, matrix, second.masses, self.phases);
                }
            }
            let sums = Run::new(0, &sums, size);
            for (matrix, index) in sums.masses.chunks(size).zip(sums.first..) {
                rounding.add(index as f64 * unit, matrix);
            }
        }
        Some(Self::new(self.grid, self.phases, rounding.finish()))
    }

    /// The matrices of these points, as far as there are any.
    fn at(&self, points: Range<usize>) -> &[f64] {
        let entry = |point: usize| (point * self.phases * self.phases).min(self.masses.len());
        &self.masses[entry(points.start)..entry(points.end)]
    }

    /// The points before this one, rounded to whole multiples of `unit`.
    fn rounded_below(&self, end: usize, unit: f64) -> Vec<f64> {
        let mut rounding = Rounding::new(TimeGrid { unit, ..self.grid }, self.phases * self.phases);
        for (time, matrix) in self.points().take(end) {
            rounding.add(time, matrix);
        }
        rounding.finish()
    }
}

impl<'a> Run<'a> {
    /// Without the matrices at either end that are negligible. Each has `size` entries.
    fn new(first: usize, masses: &'a [f64], size: usize) -> Self {
        let counts = |mass: &f64| *mass >= NEGLIGIBLE;
        let start = masses
            .iter()
            .position(counts)
            .map_or(0, |entry| entry / size);
        let end = masses
            .iter()
            .rposition(counts)
            .map_or(0, |entry| entry / size + 1);
        Self {
            first: first + start,
            masses: &masses[start * size..end * size],
        }
    }
}
