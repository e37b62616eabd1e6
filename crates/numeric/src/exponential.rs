//! Matrix exponentials, by Taylor series and squaring.
//!
//! nalgebra's `exp` starts afresh for each time and has no power series. It is the tests' oracle.

use nalgebra::{DMatrix, DVector};

use crate::dense::product;

/// Over a step whose norm is `STEP_NORM`, this many terms leave less than a rounding error.
const TERMS: u32 = 12;
const STEP_NORM: f64 = 0.25;

fn norm(matrix: &DMatrix<f64>) -> f64 {
    matrix.abs().column_sum().max()
}

/// Computes e^(A t) v for many times t, at the cost of one matrix exponential.
///
/// A is a sub-generator, such as a MAP's D₀, so that e^(A t) tends to 0. Once all its entries are
/// below 1e-100, the result for later times is 0.
pub struct Propagator {
    matrix: DMatrix<f64>,
    /// Pairs (t, e^(A t)) for times t that double.
    powers: Vec<(f64, DMatrix<f64>)>,
}

impl Propagator {
    /// For times up to `max_time`.
    pub fn new(matrix: &DMatrix<f64>, max_time: f64) -> Self {
        let step = STEP_NORM / norm(matrix);
        let first = Series(vec![matrix.clone()]).exponential(step).0.remove(0);
        let doubled = |(time, power): &(f64, DMatrix<f64>)| {
            let matters = 2.0 * time <= max_time.min(step * 1e60) && power.amax() > 1e-100;
            matters.then(|| (2.0 * time, product(power, power)))
        };
        let powers = std::iter::successors(Some((step, first)), doubled).collect();
        Self {
            matrix: matrix.clone(),
            powers,
        }
    }

    /// e^(A `time`) × `column`, for a time from 0 to the `max_time` given to [`Self::new`].
    pub fn apply(&self, mut time: f64, column: &DVector<f64>) -> DVector<f64> {
        let mut column = column.clone();
        for (length, power) in self.powers.iter().rev() {
            if time >= 2.0 * length {
                return column * 0.0;
            }
            if time >= *length {
                (time, column) = (time - length, power * column);
            }
        }
        let horner =
            |sum: DVector<f64>, term: u32| &self.matrix * sum * (time / f64::from(term)) + &column;
        (1..=TERMS).rev().fold(column.clone(), horner)
    }
}

/// A truncated power series A₀ + A₁s + A₂s² + … whose coefficients are square matrices of one size.
///
/// There is at least one coefficient. Products keep as many as their first factor has.
#[derive(Clone, Debug)]
pub struct Series(pub Vec<DMatrix<f64>>);

impl Series {
    /// The series of e^(A(s) t).
    pub fn exponential(&self, time: f64) -> Self {
        let size: f64 = self.0.iter().map(norm).sum();
        let halvings = (size * time / STEP_NORM).log2().ceil().clamp(0.0, 300.0) as i32;
        let step = time * 0.5_f64.powi(halvings);
        let identity = DMatrix::identity(self.0[0].nrows(), self.0[0].nrows());
        let mut sum = Self(vec![&identity * 0.0; self.0.len()]);
        sum.0[0] += &identity;
        for term in (1..=TERMS).rev() {
            sum = self.times(&sum);
            sum.0
                .iter_mut()
                .for_each(|part| *part *= step / f64::from(term));
            sum.0[0] += &identity;
        }
        (0..halvings).fold(sum, |series, _| series.squared())
    }

    /// The series times itself, which doubles the time of an exponential.
    pub fn squared(&self) -> Self {
        self.times(self)
    }

    fn times(&self, other: &Self) -> Self {
        let coefficient = |power: usize| {
            let first = product(&self.0[0], &other.0[power]);
            (1..=power).fold(first, |sum, own| {
                sum + product(&self.0[own], &other.0[power - own])
            })
        };
        Self((0..self.0.len()).map(coefficient).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_pade() {
        let matrix =
            DMatrix::from_row_slice(3, 3, &[-9.0, 1.0, 2.0, 0.5, -0.6, 0.0, 0.0, 0.1, -0.1]);
        let column = DVector::from_column_slice(&[1.0, 2.0, 3.0]);
        let propagator = Propagator::new(&matrix, 1e9);
        for time in [0.0, 0.001, 0.7, 123.4, 1e9] {
            let plain = (&matrix * time).exp() * &column;
            assert!(
                (propagator.apply(time, &column) - plain).amax() < 1e-12,
                "{time}"
            );
        }
    }
}
