//! Starting points for EM. The likelihood has many local maxima, so they differ in how long
//! states last.

use nalgebra::{DMatrix, DVector};
use rand::RngExt;

use super::pass::HiddenMarkovModel;
use burstlab_numeric::random::Random;

/// The floor under every probability, which keeps single precision clear of slow subnormal numbers.
pub(super) const FLOOR: f64 = 1e-8;

pub(super) fn one_state(bins: usize) -> HiddenMarkovModel {
    HiddenMarkovModel {
        start: DVector::repeat(1, 1.0),
        transitions: DMatrix::repeat(1, 1, 1.0),
        emissions: DMatrix::repeat(1, bins, 1.0),
    }
}

/// Models of `count` states: some grown from `best`, some fresh. `ranks` places each bin from −1 to
/// 1.
pub(super) fn all(
    best: &HiddenMarkovModel,
    count: usize,
    ranks: &[f64],
    random: &mut Random,
) -> Vec<HiddenMarkovModel> {
    let fresh = one_state(ranks.len());
    let plans = [
        (best, 0.15, 1.0),
        (best, 0.9, 1.5),
        (best, 0.003, 0.4),
        (&fresh, 0.03, 1.2),
        (&fresh, 0.001, 0.4),
    ];
    let grow = |(base, leaving, contrast): (&HiddenMarkovModel, f64, f64)| {
        let mut model = base.clone();
        while model.start.len() < count {
            let draws = model
                .start
                .map(|share| share * random.random_range(0.3..1.0));
            model = split(
                &model,
                draws.imax(),
                libm::pow(leaving, random.random_range(0.85..1.15)),
                contrast,
                ranks,
            );
        }
        model
    };
    plans.into_iter().map(grow).collect()
}

/// Splits one state in two, tilted towards shorter and longer gaps, that swap with probability
/// `leaving`.
fn split(
    model: &HiddenMarkovModel,
    state: usize,
    leaving: f64,
    contrast: f64,
    ranks: &[f64],
) -> HiddenMarkovModel {
    let added = model.start.len();
    let parent = |index: usize| if index == added { state } else { index };
    let is_split = |index: usize| parent(index) == state;
    let share = |from: usize, to: usize| match (is_split(from), is_split(to)) {
        (true, true) if from == to => 1.0 - leaving,
        (true, true) => leaving,
        (false, true) => 0.5,
        (_, false) => 1.0,
    };
    let tilt = |index: usize| f64::from(index == added) - f64::from(index == state);
    HiddenMarkovModel {
        start: DVector::from_fn(added + 1, |index, _| {
            model.start[parent(index)] * if is_split(index) { 0.5 } else { 1.0 }
        }),
        transitions: normalise_rows(DMatrix::from_fn(added + 1, added + 1, |from, to| {
            model.transitions[(parent(from), parent(to))] * share(from, to)
        })),
        emissions: DMatrix::from_fn(added + 1, ranks.len(), |index, bin| {
            model.emissions[(parent(index), bin)]
                * (1.0 + libm::tanh(tilt(index) * contrast * ranks[bin]))
        }),
    }
}

/// Each row scaled to sum to 1, with nothing below the floor.
pub(super) fn normalise_rows(mut matrix: DMatrix<f64>) -> DMatrix<f64> {
    for mut row in matrix.row_iter_mut() {
        let sum = row.sum().max(f64::MIN_POSITIVE);
        row.apply(|entry| *entry = (*entry / sum).max(FLOOR));
        row /= row.sum();
    }
    matrix
}
