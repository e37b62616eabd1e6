//! The forward-backward pass: which state each gap was probably in.

use std::array::from_fn;
use std::ops::Range;

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};
use wide::f32x4;

/// The backward pass starts afresh this often, so memory does not grow with the trace.
const BLOCK: usize = 32_768;
/// Sums are kept in single precision for this many gaps at a time.
const CHUNK: usize = 2048;
/// The most states that a [`HiddenMarkovModel`] model may have.
pub const MAX_HIDDEN_STATES: usize = 16;

/// A hidden Markov model whose observations are the bins of a trace's gaps.
///
/// It has up to 16 states and 256 bins. The pass over it is in single precision, rescaled at every
/// step, so no probability should be much below 1e-8. Rabiner, "A tutorial on hidden Markov models
/// and selected applications in speech recognition".
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct HiddenMarkovModel {
    /// The distribution of the state before the first observation.
    pub start: DVector<f64>,
    pub transitions: DMatrix<f64>,
    /// For each state (a row), the likelihood of each bin.
    pub emissions: DMatrix<f64>,
}

/// The result of the E step: expected counts, given a model and the observations.
#[derive(Clone, Debug)]
pub struct Expectation {
    pub log_likelihood: f64,
    /// The transitions from each state (a row) to each.
    pub moves: DMatrix<f64>,
    /// For each state (a row), the gaps in each bin.
    pub bins: DMatrix<f64>,
}

impl HiddenMarkovModel {
    /// The E step, over separate segments of `labels`.
    /// `visit` sees each gap's index and its states' probabilities.
    pub fn expect(
        &self,
        labels: &[u8],
        segments: &[Range<usize>],
        visit: impl FnMut(usize, &[f32]),
    ) -> Expectation {
        // Fixed widths keep a whole vector in SIMD registers.
        match self.start.len() {
            ..=4 => Pass::<1>::new(self).run(self, labels, segments, visit),
            5..=8 => Pass::<2>::new(self).run(self, labels, segments, visit),
            _ => Pass::<{ MAX_HIDDEN_STATES / 4 }>::new(self).run(self, labels, segments, visit),
        }
    }
}

/// A number for each of up to 4 Q states.
type Vector<const Q: usize> = [f32x4; Q];
/// A [`Vector`] for each of those states.
type Square<const Q: usize> = [[Vector<Q>; 4]; Q];

struct Pass<const Q: usize> {
    rows: Square<Q>,
    columns: Square<Q>,
    emissions: Box<[Vector<Q>; 256]>,
}

impl<const Q: usize> Pass<Q> {
    fn new(model: &HiddenMarkovModel) -> Self {
        let column = |matrix: &DMatrix<f64>, column: usize| vector(|row| matrix.get((row, column)));
        let columns =
            |matrix: &DMatrix<f64>| from_fn(|four| from_fn(|one| column(matrix, 4 * four + one)));
        Self {
            rows: columns(&model.transitions.transpose()),
            columns: columns(&model.transitions),
            emissions: Box::new(from_fn(|bin| column(&model.emissions, bin))),
        }
    }

    fn run(
        &self,
        model: &HiddenMarkovModel,
        labels: &[u8],
        segments: &[Range<usize>],
        mut visit: impl FnMut(usize, &[f32]),
    ) -> Expectation {
        let (states, bins) = model.emissions.shape();
        let mut total = Expectation {
            log_likelihood: 0.0,
            moves: DMatrix::zeros(states, states),
            bins: DMatrix::zeros(states, bins),
        };
        let mut filtered = Vec::with_capacity(BLOCK + 1);
        for segment in segments {
            let mut before = vector(|state| model.start.get(state));
            for first in segment.clone().step_by(BLOCK) {
                let block = &labels[first..segment.end.min(first + BLOCK)];
                total.log_likelihood += self.forward(before, block, &mut filtered);
                before = filtered[block.len()].0;
                self.backward(block, &filtered, &mut total, |index, posterior| {
                    visit(
                        first + index,
                        &posterior.map(f32x4::to_array).as_flattened()[..states],
                    )
                });
            }
        }
        total.moves.component_mul_assign(&model.transitions);
        total
    }

    /// Fills `filtered` with the states' probabilities given the gaps so far, from before the
    /// first, each with the inverse of its gap's likelihood. Gives the log-likelihood.
    fn forward(
        &self,
        before: Vector<Q>,
        block: &[u8],
        filtered: &mut Vec<(Vector<Q>, f32)>,
    ) -> f64 {
        filtered.resize(block.len() + 1, (before, 1.0));
        filtered[0] = (before, 1.0);
        let (mut unscaled, mut scale, mut log_likelihood) = (before, 1.0_f32, 0.0);
        for (group, filtered) in block.chunks(32).zip(filtered[1..].chunks_mut(32)) {
            let mut likelihood = 1.0;
            for (&label, filtered) in group.iter().zip(filtered) {
                // Scaling one step late lets the division overlap the next product.
                let emission = scaled(self.emissions[usize::from(label)], scale);
                unscaled = times(combine(&unscaled, &self.rows), emission);
                let [w, x, y, z] = unscaled[1..]
                    .iter()
                    .fold(unscaled[0], |sum, four| sum + four)
                    .to_array();
                let sum = (w + y) + (x + z);
                scale = sum.recip();
                likelihood *= f64::from(sum);
                *filtered = (scaled(unscaled, scale), scale);
            }
            log_likelihood += libm::log(likelihood);
        }
        log_likelihood
    }

    fn backward(
        &self,
        block: &[u8],
        filtered: &[(Vector<Q>, f32)],
        total: &mut Expectation,
        mut visit: impl FnMut(usize, Vector<Q>),
    ) {
        let (mut ahead, mut onwards) = ([f32x4::ONE; Q], vec![[f32x4::ZERO; Q]; CHUNK]);
        for (chunk, labels) in block.chunks(CHUNK).enumerate().rev() {
            let (filtered, mut bins) = (&filtered[chunk * CHUNK..], [[f32x4::ZERO; Q]; 256]);
            let steps = labels.iter().zip(&filtered[1..]).zip(&mut onwards);
            for (within, ((&label, &(posterior, scale)), onward)) in steps.enumerate().rev() {
                let posterior = times(posterior, ahead);
                visit(chunk * CHUNK + within, posterior);
                bins[usize::from(label)] = plus(bins[usize::from(label)], posterior);
                *onward = times(scaled(self.emissions[usize::from(label)], scale), ahead);
                ahead = combine(onward, &self.columns);
            }
            let moves: Square<Q> =
                from_fn(|four| moves_from(four, filtered, &onwards[..labels.len()]));
            let entry = |vector: Vector<Q>, state: usize| {
                f64::from(vector[state / 4].to_array()[state % 4])
            };
            let (states, bin_count) = total.bins.shape();
            total.moves += DMatrix::from_fn(states, states, |from, to| {
                entry(moves[from / 4][from % 4], to)
            });
            total.bins += DMatrix::from_fn(states, bin_count, |state, bin| entry(bins[bin], state));
        }
    }
}

/// 0 for the states that the model lacks.
fn vector<'a, const Q: usize>(of_state: impl Fn(usize) -> Option<&'a f64>) -> Vector<Q> {
    from_fn(|four| {
        f32x4::new(from_fn(|one| {
            of_state(4 * four + one).map_or(0.0, |&value| value as f32)
        }))
    })
}

/// Four states at a time, so that the sums stay in registers.
fn moves_from<const Q: usize>(
    four: usize,
    filtered: &[(Vector<Q>, f32)],
    onwards: &[Vector<Q>],
) -> [Vector<Q>; 4] {
    let mut sums = [[f32x4::ZERO; Q]; 4];
    for ((posterior, _), &onward) in filtered.iter().zip(onwards) {
        for (sum, &probability) in sums.iter_mut().zip(posterior[four].as_array_ref()) {
            *sum = plus(*sum, scaled(onward, probability));
        }
    }
    sums
}

/// The rows weighted and added, in pairs that the processor can add side by side.
#[inline(always)]
fn combine<const Q: usize>(weights: &Vector<Q>, rows: &Square<Q>) -> Vector<Q> {
    let mut sum = [f32x4::ZERO; Q];
    for four in 0..Q {
        let ([w, x, y, z], [a, b, c, d]) = (weights[four].to_array(), rows[four]);
        let part = plus(
            plus(scaled(a, w), scaled(b, x)),
            plus(scaled(c, y), scaled(d, z)),
        );
        sum = if four == 0 { part } else { plus(sum, part) };
    }
    sum
}

#[inline(always)]
fn plus<const Q: usize>(mut left: Vector<Q>, right: Vector<Q>) -> Vector<Q> {
    for four in 0..Q {
        left[four] += right[four];
    }
    left
}

#[inline(always)]
fn times<const Q: usize>(mut left: Vector<Q>, right: Vector<Q>) -> Vector<Q> {
    for four in 0..Q {
        left[four] *= right[four];
    }
    left
}

#[inline(always)]
fn scaled<const Q: usize>(values: Vector<Q>, by: f32) -> Vector<Q> {
    times(values, [f32x4::splat(by); Q])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The textbook pass, in double precision and without scaling.
    fn plain(model: &HiddenMarkovModel, labels: &[u8]) -> Expectation {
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
            let model = HiddenMarkovModel {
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
