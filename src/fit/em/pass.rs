//! The forward-backward pass: which state each gap was probably in.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

/// The backward pass starts afresh this often, so memory does not grow with the trace.
const BLOCK: usize = 32_768;
/// Sums are kept in single precision for this many gaps at a time.
const CHUNK: usize = 2048;
pub const MOST_STATES: usize = 16;

/// A hidden Markov model of the gaps' bins.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hidden {
    pub start: DVector<f64>,
    pub transitions: DMatrix<f64>,
    /// For each state (a row), the likelihood of each bin.
    pub emissions: DMatrix<f64>,
}

/// Expected counts under a model.
#[derive(Clone, Debug)]
pub struct Expectation {
    pub log_likelihood: f64,
    pub moves: DMatrix<f64>,
    /// For each state (a row), the gaps in each bin.
    pub bins: DMatrix<f64>,
}

impl Hidden {
    /// Over separate stretches of `labels`. `visit` sees each gap's index and its states' probabilities.
    pub fn expect(
        &self,
        labels: &[u8],
        stretches: &[Range<usize>],
        visit: impl FnMut(usize, &[f32]),
    ) -> Expectation {
        // Fixed widths let the compiler keep a whole vector in SIMD registers.
        match self.start.len() {
            ..=4 => Pass::<4>::new(self).run(self, labels, stretches, visit),
            5..=8 => Pass::<8>::new(self).run(self, labels, stretches, visit),
            _ => Pass::<MOST_STATES>::new(self).run(self, labels, stretches, visit),
        }
    }
}

struct Pass<const M: usize> {
    rows: [[f32; M]; M],
    columns: [[f32; M]; M],
    emissions: Box<[[f32; M]; 256]>,
}

impl<const M: usize> Pass<M> {
    fn new(model: &Hidden) -> Self {
        let entry = |matrix: &DMatrix<f64>, at: (usize, usize)| {
            matrix.get(at).map_or(0.0, |&value| value as f32)
        };
        Self {
            rows: std::array::from_fn(|from| {
                std::array::from_fn(|to| entry(&model.transitions, (from, to)))
            }),
            columns: std::array::from_fn(|to| {
                std::array::from_fn(|from| entry(&model.transitions, (from, to)))
            }),
            emissions: Box::new(std::array::from_fn(|bin| {
                std::array::from_fn(|state| entry(&model.emissions, (state, bin)))
            })),
        }
    }

    fn run(
        &self,
        model: &Hidden,
        labels: &[u8],
        stretches: &[Range<usize>],
        mut visit: impl FnMut(usize, &[f32]),
    ) -> Expectation {
        let (states, bins) = model.emissions.shape();
        let mut total = Expectation {
            log_likelihood: 0.0,
            moves: DMatrix::zeros(states, states),
            bins: DMatrix::zeros(states, bins),
        };
        let mut filtered = Vec::with_capacity(BLOCK + 1);
        for stretch in stretches {
            let mut before: [f32; M] = std::array::from_fn(|state| {
                model.start.get(state).map_or(0.0, |&share| share as f32)
            });
            for first in stretch.clone().step_by(BLOCK) {
                let block = &labels[first..stretch.end.min(first + BLOCK)];
                total.log_likelihood += self.forward(before, block, &mut filtered);
                before = filtered[block.len()].0;
                self.backward(block, &filtered, &mut total, |index, shares| {
                    visit(first + index, &shares[..states])
                });
            }
        }
        total.moves.component_mul_assign(&model.transitions);
        total
    }

    /// Fills `filtered` with the states' probabilities given the gaps so far, from before the
    /// first, each with the inverse of its gap's likelihood. Gives the log-likelihood.
    fn forward(&self, before: [f32; M], block: &[u8], filtered: &mut Vec<([f32; M], f32)>) -> f64 {
        filtered.clear();
        filtered.push((before, 1.0));
        let (mut unscaled, mut scale, mut log_likelihood) = (before, 1.0_f32, 0.0);
        for group in block.chunks(32) {
            let mut likelihood = 1.0;
            for &label in group {
                // Scaling one step late lets the division overlap the next product.
                let emission = scaled(self.emissions[usize::from(label)], scale);
                unscaled = times(combine(&unscaled, &self.rows), emission);
                let sum = sum(unscaled);
                scale = sum.recip();
                likelihood *= f64::from(sum);
                filtered.push((scaled(unscaled, scale), scale));
            }
            log_likelihood += libm::log(likelihood);
        }
        log_likelihood
    }

    fn backward(
        &self,
        block: &[u8],
        filtered: &[([f32; M], f32)],
        total: &mut Expectation,
        mut visit: impl FnMut(usize, &[f32; M]),
    ) {
        let mut ahead = [1.0_f32; M];
        for (chunk, labels) in block.chunks(CHUNK).enumerate().rev() {
            let (mut moves, mut bins) = ([[0.0_f32; M]; M], [[0.0_f32; M]; 256]);
            let pairs = filtered[chunk * CHUNK..].windows(2);
            for (within, (&label, pair)) in labels.iter().zip(pairs).enumerate().rev() {
                let shares = times(pair[1].0, ahead);
                visit(chunk * CHUNK + within, &shares);
                bins[usize::from(label)] = plus(bins[usize::from(label)], shares);
                let onward = times(scaled(self.emissions[usize::from(label)], pair[1].1), ahead);
                for (row, share) in moves.iter_mut().zip(pair[0].0) {
                    *row = plus(*row, scaled(onward, share));
                }
                ahead = combine(&onward, &self.columns);
            }
            total.moves +=
                DMatrix::from_fn(total.moves.nrows(), total.moves.ncols(), |from, to| {
                    f64::from(moves[from][to])
                });
            total.bins += DMatrix::from_fn(total.bins.nrows(), total.bins.ncols(), |state, bin| {
                f64::from(bins[bin][state])
            });
        }
    }
}

/// The rows weighted and added, in two chains that the processor can run side by side.
#[inline(always)]
fn combine<const M: usize>(weights: &[f32; M], rows: &[[f32; M]; M]) -> [f32; M] {
    let mut chains = [scaled(rows[0], weights[0]), scaled(rows[1], weights[1])];
    for index in 2..M {
        chains[index % 2] = plus(chains[index % 2], scaled(rows[index], weights[index]));
    }
    plus(chains[0], chains[1])
}

#[inline(always)]
fn sum<const M: usize>(values: [f32; M]) -> f32 {
    let mut four = [values[0], values[1], values[2], values[3]];
    for index in 4..M {
        four[index % 4] += values[index];
    }
    (four[0] + four[2]) + (four[1] + four[3])
}

#[inline(always)]
fn plus<const M: usize>(left: [f32; M], right: [f32; M]) -> [f32; M] {
    std::array::from_fn(|index| left[index] + right[index])
}

#[inline(always)]
fn times<const M: usize>(left: [f32; M], right: [f32; M]) -> [f32; M] {
    std::array::from_fn(|index| left[index] * right[index])
}

#[inline(always)]
fn scaled<const M: usize>(values: [f32; M], by: f32) -> [f32; M] {
    times(values, [by; M])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The textbook pass, in double precision and without scaling.
    fn plain(model: &Hidden, labels: &[u8]) -> Expectation {
        let emission = |label: u8| model.emissions.column(label.into()).into_owned();
        let mut forward = vec![model.start.clone()];
        for (index, &label) in labels.iter().enumerate() {
            forward.push(
                model
                    .transitions
                    .tr_mul(&forward[index])
                    .component_mul(&emission(label)),
            );
        }
        let likelihood = forward[labels.len()].sum();
        let mut total = Expectation {
            log_likelihood: likelihood.ln(),
            moves: &model.transitions * 0.0,
            bins: &model.emissions * 0.0,
        };
        let mut ahead = model.start.map(|_| 1.0 / likelihood);
        for (index, &label) in labels.iter().enumerate().rev() {
            total.bins.column_mut(label.into()).axpy(
                1.0,
                &forward[index + 1].component_mul(&ahead),
                1.0,
            );
            let onward = emission(label).component_mul(&ahead);
            total.moves += (&forward[index] * onward.transpose()).component_mul(&model.transitions);
            ahead = &model.transitions * onward;
        }
        total
    }

    #[test]
    fn agrees_with_the_plain_pass() {
        let labels: Vec<u8> = (0..2500_u32)
            .map(|index| (index * index / 7 % 5) as u8)
            .collect();
        for states in [2, 5, 11] {
            let stay = 0.9 + 0.1 / states as f64;
            let model = Hidden {
                start: DVector::repeat(states, 1.0 / states as f64),
                transitions: DMatrix::from_fn(states, states, |from, to| {
                    if from == to { stay } else { stay - 0.9 }
                }),
                emissions: DMatrix::from_fn(states, 5, |state, bin| {
                    0.5 + ((state * 3 + bin * bin) % 7) as f64 / 6.0
                }),
            };
            let (fast, slow) = (
                model.expect(&labels, std::slice::from_ref(&(0..labels.len())), |_, _| {}),
                plain(&model, &labels),
            );
            assert!((fast.log_likelihood - slow.log_likelihood).abs() < 1e-3);
            assert!(
                (fast.moves - slow.moves).amax() < 0.02 && (fast.bins - slow.bins).amax() < 0.02
            );
        }
    }
}
