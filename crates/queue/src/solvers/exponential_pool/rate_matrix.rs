//! Neuts's rate matrix: the least non-negative R with R = A(R) = Σ Rᵏ diag(a(k)) P.
//!
//! Substituting R into that again and again takes about as many steps as the queue grows long, so
//! Newton's method is used. With F = A(R) − R, its step Δ has u Δ = u F H(z) for each left
//! eigenvector u of R with eigenvalue z, where H(z) = (z − A(z) + F)⁻¹ (z − R). To do without
//! eigenvectors, H is interpolated by a rational function of x = 1 − z, with nodes at xᵢ and
//! poles at −xᵢ for all but the first, as in the ADI method.
//! Such a function can be evaluated at the matrix I − R.

use nalgebra::DMatrix;

use super::departures::diagonal;
use super::occupancy::{identity_like, norm};
use super::power_series::PowerSeries;
use burstlab_numeric::dense::{inverse, product};

const MAX_STEPS: usize = 200;
/// Nodes fall from the first by this ratio. Both are irrational, so that no node is an eigenvalue
/// of a model with round numbers.
const FIRST_NODE: f64 = 0.55 * std::f64::consts::PI;
const NODE_RATIO: f64 = std::f64::consts::E;

/// R, and the size of the last step, which bounds its error. None if the steps do not settle.
/// `start` is 0, or nearly R.
pub(super) fn rate_matrix(
    series: &PowerSeries,
    transitions: &DMatrix<f64>,
    start: DMatrix<f64>,
) -> Option<(DMatrix<f64>, f64)> {
    let (mut rate, mut last_size) = (start, f64::INFINITY);
    for _ in 0..MAX_STEPS {
        let residual = product(&series.at(&rate), transitions) - &rate;
        let step = newton_step(series, transitions, &rate, &residual)?;
        let size = norm(&step);
        rate += step;
        // Steps shrink until only round-off is left, which grows with the powers of R that count.
        let sum_of_powers = inverse(identity_like(&rate) - &rate)?;
        let round_off = 1e-13 * norm(&sum_of_powers);
        if size <= 1e-15 * norm(&rate) || (norm(&residual) < round_off && size > 0.9 * last_size) {
            // Any other solution has an eigenvalue of 1 or more, and so no such inverse.
            let is_least = sum_of_powers.min() > -1e-9 * sum_of_powers.max();
            return is_least.then(|| (rate.map(|entry| entry.max(0.0)), size));
        }
        last_size = size;
    }
    None
}

fn newton_step(
    series: &PowerSeries,
    transitions: &DMatrix<f64>,
    rate: &DMatrix<f64>,
    residual: &DMatrix<f64>,
) -> Option<DMatrix<f64>> {
    let identity = identity_like(rate);
    let decay = &identity - rate;
    // No eigenvalue of I − R is nearer to 0 than the reciprocal of this norm.
    let last_node = (0.1 / norm(&inverse(decay.clone())?)).max(1e-14);
    let nodes = std::iter::successors(Some(FIRST_NODE), |node| Some(node / NODE_RATIO));
    // In Newton's form: term n is a coefficient times Π (x − xᵢ) / (x + xᵢ₊₁) over the nodes before.
    let mut terms: Vec<(f64, DMatrix<f64>)> = Vec::new();
    let (mut step, mut factors_times_residual) = (rate * 0.0, residual.clone());
    for node in nodes.take_while(|&node| node >= last_node) {
        let shift = &identity * node;
        let leaving = product(&diagonal(series.complement_at(node)), transitions);
        let kernel = &identity - transitions + leaving - &shift + residual;
        let mut rest = product(&inverse(kernel)?, &(&decay - &shift));
        for (earlier, coefficient) in &terms {
            rest = (rest - coefficient) * ((node + earlier / NODE_RATIO) / (node - earlier));
        }
        step += product(&factors_times_residual, &rest);
        terms.push((node, rest));
        let pole = node / NODE_RATIO;
        let resolved = product(
            &inverse(&decay + &identity * pole)?,
            &factors_times_residual,
        );
        factors_times_residual -= resolved * (node + pole);
    }
    step.iter().all(|entry| entry.is_finite()).then_some(step)
}
