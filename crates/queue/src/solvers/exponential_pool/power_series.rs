//! Σ Rᵏ diag(a(k)) over counts k that may reach into the billions.
//!
//! Small counts are summed term by term. Beyond them Rᵏ changes slowly, so in each doubling of k
//! it is interpolated between a few powers, which the next doubling gets by squaring.

use nalgebra::{DMatrix, DVector};

use super::occupancy::identity_like;
use burstlab_numeric::dense::product;
use burstlab_numeric::quadrature::lagrange_weights;

/// Powers are products of one below `STRIDE` and one of a multiple of it.
const STRIDE: usize = 16;
/// Counts below this are kept as they are.
pub(super) const EXACT_COUNTS: usize = STRIDE * STRIDE;

/// Weights a(k) for each phase.
pub(super) struct PowerSeries {
    /// A column for each count.
    exact: DMatrix<f64>,
    /// Chebyshev's points from `EXACT_COUNTS` to twice that, rounded to whole counts.
    nodes: Vec<f64>,
    /// For each doubling, a column for each node.
    doublings: Vec<DMatrix<f64>>,
}

impl PowerSeries {
    /// With no weights yet, and this many nodes to a doubling.
    pub fn new(phases: usize, nodes: usize) -> Self {
        let node = |index: usize| {
            let angle = std::f64::consts::PI * (index as f64 + 0.5) / nodes as f64;
            (EXACT_COUNTS as f64 * (1.5 - 0.5 * angle.cos())).round()
        };
        Self {
            exact: DMatrix::zeros(phases, EXACT_COUNTS),
            nodes: (0..nodes).map(node).collect(),
            doublings: Vec::new(),
        }
    }

    /// Adds to a phase's weights at a count, which must be whole if it is a small one.
    pub fn add(&mut self, phase: usize, count: f64, weight: f64) {
        if count < EXACT_COUNTS as f64 {
            self.exact[(phase, count as usize)] += weight;
            return;
        }
        let doubling = (count as u64 / EXACT_COUNTS as u64).ilog2() as usize;
        while self.doublings.len() <= doubling {
            (self.doublings).push(DMatrix::zeros(self.exact.nrows(), self.nodes.len()));
        }
        let shares = lagrange_weights(&self.nodes, count / (1_u64 << doubling) as f64);
        for (node, share) in shares.enumerate() {
            self.doublings[doubling][(phase, node)] += weight * share;
        }
    }

    /// The sum, for a matrix whose powers tend to 0.
    pub fn at(&self, matrix: &DMatrix<f64>) -> DMatrix<f64> {
        let powers_of = |base: &DMatrix<f64>, count| -> Vec<DMatrix<f64>> {
            let next = |power: &DMatrix<f64>| Some(flushed(product(power, base)));
            (std::iter::successors(Some(identity_like(base)), next).take(count)).collect()
        };
        let small = powers_of(matrix, STRIDE + 1);
        let large = powers_of(&small[STRIDE], 2 * STRIDE + 1);
        let add_terms = |sum: &mut DMatrix<f64>, powers: &[DMatrix<f64>], weights: &[f64]| {
            for (power, weights) in powers.iter().zip(weights.chunks(matrix.nrows())) {
                for (phase, &weight) in weights.iter().enumerate() {
                    sum.column_mut(phase)
                        .axpy(weight, &power.column(phase), 1.0);
                }
            }
        };
        let mut sum = matrix * 0.0;
        for weights in self.exact.as_slice().chunks(STRIDE * matrix.nrows()).rev() {
            sum = product(&small[STRIDE], &sum);
            add_terms(&mut sum, &small, weights);
        }
        let at_node = |&node: &f64| {
            flushed(product(
                &large[node as usize / STRIDE],
                &small[node as usize % STRIDE],
            ))
        };
        let mut powers: Vec<DMatrix<f64>> = self.nodes.iter().map(at_node).collect();
        for weights in &self.doublings {
            if powers[0].amax() < 1e-30 {
                break;
            }
            add_terms(&mut sum, &powers, weights.as_slice());
            (powers.iter_mut()).for_each(|power| *power = flushed(product(power, power)));
        }
        sum
    }

    /// Σ a(k) (1 − (1 − x)ᵏ) for each phase and an `x` between 0 and 2, with all its digits however
    /// small that is.
    pub fn complement_at(&self, x: f64) -> DVector<f64> {
        let complement = |count: f64| match x < 0.5 {
            true => -(count * (-x).ln_1p()).exp_m1(),
            false => 1.0 - (1.0 - x).powf(count),
        };
        let exact = DVector::from_fn(EXACT_COUNTS, |count, _| complement(count as f64));
        let mut sum = &self.exact * exact;
        for (doubling, weights) in self.doublings.iter().enumerate() {
            let at_node = |node, _| complement(self.nodes[node] * (1_u64 << doubling) as f64);
            sum += weights * DVector::from_fn(self.nodes.len(), at_node);
        }
        sum
    }
}

/// 0 for a value so small that products with it would be subnormal, which is slow to compute with.
#[inline]
pub(super) fn flush(value: f64) -> f64 {
    if value.abs() < 1e-140 { 0.0 } else { value }
}

pub(super) fn flushed(mut matrix: DMatrix<f64>) -> DMatrix<f64> {
    matrix.apply(|entry| *entry = flush(*entry));
    matrix
}
