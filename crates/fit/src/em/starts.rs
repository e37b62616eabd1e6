//! Where the climbs begin. Likelihood has many peaks, so they differ in how long states last.

use nalgebra::{DMatrix, DVector};
use rand::RngExt;

use super::by_rows;
use super::pass::Hidden;
use burstlab_numeric::random::Random;

pub(super) fn one_state(bins: usize) -> Hidden {
    Hidden {
        start: DVector::repeat(1, 1.0),
        transitions: DMatrix::repeat(1, 1, 1.0),
        emissions: DMatrix::repeat(1, bins, 1.0),
    }
}

/// Models of `count` states: some grown from `best`, some fresh. `ranks` places each bin from −1 to 1.
pub(super) fn all(best: &Hidden, count: usize, ranks: &[f64], random: &mut Random) -> Vec<Hidden> {
    let fresh = one_state(ranks.len());
    let plans = [
        (best, 0.15, 1.0),
        (best, 0.9, 1.5),
        (best, 0.003, 0.4),
        (&fresh, 0.03, 1.2),
        (&fresh, 0.001, 0.4),
    ];
    let grow = |(base, leaving, contrast): (&Hidden, f64, f64)| {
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

/// One state becomes twins, tilted towards shorter and longer gaps, that swap with probability `leaving`.
fn split(model: &Hidden, state: usize, leaving: f64, contrast: f64, ranks: &[f64]) -> Hidden {
    let twin = model.start.len();
    let parent = |index: usize| if index == twin { state } else { index };
    let is_twin = |index: usize| parent(index) == state;
    let share = |from: usize, to: usize| match (is_twin(from), is_twin(to)) {
        (true, true) if from == to => 1.0 - leaving,
        (true, true) => leaving,
        (false, true) => 0.5,
        (_, false) => 1.0,
    };
    let tilt = |index: usize| f64::from(index == twin) - f64::from(index == state);
    Hidden {
        start: DVector::from_fn(twin + 1, |index, _| {
            model.start[parent(index)] * if is_twin(index) { 0.5 } else { 1.0 }
        }),
        transitions: by_rows(DMatrix::from_fn(twin + 1, twin + 1, |from, to| {
            model.transitions[(parent(from), parent(to))] * share(from, to)
        })),
        emissions: DMatrix::from_fn(twin + 1, ranks.len(), |index, bin| {
            model.emissions[(parent(index), bin)]
                * (1.0 + libm::tanh(tilt(index) * contrast * ranks[bin]))
        }),
    }
}
