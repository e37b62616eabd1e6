//! Least squares: non-linear (by the `levenberg-marquardt` crate), linear and non-negative.
//!
//! nalgebra has no non-negative least squares.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, Owned};

use crate::dense::inverse;

type Residuals<'a> = &'a dyn Fn(&[f64]) -> Vec<f64>;

/// The parameters with the least sum of squared residuals, refined by Levenberg–Marquardt from
/// the best of `starts`. Parameters should be of order 1, as logarithms are.
pub fn minimise(starts: Vec<Vec<f64>>, residuals: Residuals) -> Vec<f64> {
    let cost = |point: &[f64]| {
        let sum: f64 = residuals(point)
            .iter()
            .map(|residual| residual * residual)
            .sum();
        if sum.is_nan() { f64::INFINITY } else { sum }
    };
    let costed = starts.into_iter().map(|start| (cost(&start), start));
    let Some((start_cost, start)) = costed.min_by(|a, b| a.0.total_cmp(&b.0)) else {
        return Vec::new();
    };
    let problem = Problem {
        point: DVector::from_column_slice(&start),
        residuals,
    };
    let solver = LevenbergMarquardt::new().with_tol(1e-13).with_patience(20);
    let refined = solver.minimize(problem).0.point;
    match cost(refined.as_slice()) <= start_cost {
        true => refined.as_slice().to_vec(),
        false => start,
    }
}

struct Problem<'a> {
    point: DVector<f64>,
    residuals: Residuals<'a>,
}

impl Problem<'_> {
    fn at(&self, point: &DVector<f64>) -> Option<DVector<f64>> {
        let residuals = (self.residuals)(point.as_slice());
        let finite = residuals.iter().all(|residual| residual.is_finite());
        finite.then(|| residuals.into())
    }
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Problem<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, point: &DVector<f64>) {
        self.point.copy_from(point);
    }

    fn params(&self) -> DVector<f64> {
        self.point.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        self.at(&self.point)
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        const STEP: f64 = 1e-6;
        let here = self.residuals()?;
        let derivative = |index: usize| {
            let mut moved = self.point.clone();
            moved[index] += STEP;
            Some((self.at(&moved)? - &here) / STEP)
        };
        let derivatives: Option<Vec<_>> = (0..self.point.len()).map(derivative).collect();
        Some(DMatrix::from_columns(&derivatives?))
    }
}

/// The weights w that minimise |`columns` w − `target`|; None if the columns are dependent.
///
/// It solves the normal equations, which square the condition number: use it for a few columns.
pub fn linear(columns: &DMatrix<f64>, target: &DVector<f64>) -> Option<DVector<f64>> {
    let weights = inverse(columns.tr_mul(columns))? * columns.tr_mul(target);
    weights.iter().all(|w| w.is_finite()).then_some(weights)
}

/// As [`linear`] with no weight below 0, by Lawson and Hanson's active-set method.
pub fn non_negative(columns: &DMatrix<f64>, target: &DVector<f64>) -> DVector<f64> {
    let mut weights = DVector::zeros(columns.ncols());
    let mut free: Vec<usize> = Vec::new();
    let negligible = 1e-12 * columns.tr_mul(target).amax();
    for _ in 0..3 * columns.ncols() {
        let gradient = columns.tr_mul(&(target - columns * &weights));
        let fixed = (0..gradient.len()).filter(|index| !free.contains(index));
        match fixed.max_by(|&a, &b| gradient[a].total_cmp(&gradient[b])) {
            Some(index) if gradient[index] > negligible => free.push(index),
            _ => break,
        }
        while !free.is_empty() {
            let Some(best) = linear(&columns.select_columns(&free), target) else {
                return weights;
            };
            // Go towards the best point only as far as the first weight that reaches 0.
            let blocked = (0..free.len())
                .filter(|&place| best[place] < 0.0)
                .map(|place| {
                    let now = weights[free[place]];
                    (place, now / (now - best[place]))
                })
                .min_by(|a, b| a.1.total_cmp(&b.1));
            let step = blocked.map_or(1.0, |(_, step)| step);
            for (&index, best) in free.iter().zip(&best) {
                weights[index] = f64::max(weights[index] + step * (best - weights[index]), 0.0);
            }
            match blocked {
                Some((place, _)) => weights[free.remove(place)] = 0.0,
                None => break,
            }
        }
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assert_close;

    #[test]
    fn finds_the_floor_of_rosenbrocks_valley() {
        let valley = |at: &[f64]| vec![10.0 * (at[1] - at[0] * at[0]), 1.0 - at[0]];
        for found in minimise(vec![vec![f64::NAN, 0.0], vec![-1.2, 1.0]], &valley) {
            assert_close(found, 1.0, 1e-9);
        }
    }

    #[test]
    fn holds_a_weight_at_zero_that_would_be_negative() {
        let columns = DMatrix::from_row_slice(3, 2, &[1.0, 1.0, 1.0, 2.0, 1.0, 3.0]);
        let falling = DVector::from_column_slice(&[3.0, 2.0, 1.0]);
        assert_close(linear(&columns, &falling).unwrap()[1], -1.0, 1e-12);
        let weights = non_negative(&columns, &falling);
        assert_close(weights[0], 2.0, 1e-12);
        assert_eq!(weights[1], 0.0);
    }
}
