//! The kinds of Markov chain that the editor has a form for.

use burstlab_model::{DistributionSpec, Model, ModelSpec, Ssmp, SsmpSpec};

/// A kind of model that is one Markov chain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ChainKind {
    Ssmp,
    Mmpp,
    Map,
}

impl ChainKind {
    pub const ALL: [Self; 3] = [Self::Ssmp, Self::Mmpp, Self::Map];

    /// None for a model that is not one chain of states.
    pub fn of(model: &Model) -> Option<Self> {
        match model.spec() {
            ModelSpec::Ssmp(_) => Some(Self::Ssmp),
            ModelSpec::Mmpp { .. } | ModelSpec::Cmpp { .. } => Some(Self::Mmpp),
            ModelSpec::Map { .. } => Some(Self::Map),
            _ => None,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Ssmp => "SSMP: any gaps in each state",
            Self::Mmpp => "MMPP: a Poisson rate in each state",
            Self::Map => "MAP: D0 and D1",
        }
    }

    /// For each of [`burstlab_model::edit::matrices`]: the start of its fields' names, and its caption.
    pub fn captions(self) -> &'static [(&'static str, &'static str)] {
        match self {
            Self::Ssmp => &[(
                "Transition",
                "The probability of moving from the row's state to the column's, at each arrival",
            )],
            Self::Mmpp => &[(
                "Switching",
                "Transition rates per second, from the row's state to the column's",
            )],
            Self::Map => &[
                ("D0", "D0: transition rates without an arrival"),
                ("D1", "D1: transition rates with an arrival"),
            ],
        }
    }

    /// A new model of two states with this mean gap.
    pub fn example(self, mean_gap: f64) -> ModelSpec {
        let per_gap =
            |rows: [[f64; 2]; 2]| rows.map(|row| row.map(|it| it / mean_gap).into()).into();
        match self {
            Self::Ssmp => ModelSpec::Ssmp(two_states(mean_gap)),
            Self::Mmpp => ModelSpec::Mmpp {
                generator: per_gap([[-0.02, 0.02], [0.02, -0.02]]),
                rates: vec![1.6 / mean_gap, 0.4 / mean_gap],
            },
            Self::Map => ModelSpec::Map {
                d0: per_gap([[-1.62, 0.02], [0.02, -0.42]]),
                d1: per_gap([[1.6, 0.0], [0.0, 0.4]]),
            },
        }
    }
}

/// The model that “Build a model” opens.
pub fn starting_point() -> Model {
    let ssmp = Ssmp::new(two_states(0.01));
    ssmp.expect("the starting point is valid").into()
}

fn two_states(mean_gap: f64) -> SsmpSpec {
    let state = |factor: f64| {
        DistributionSpec::Exponential {
            mean: factor * mean_gap,
        }
        .into()
    };
    SsmpSpec {
        slot: None,
        size_unit: None,
        transitions: vec![vec![0.98, 0.02], vec![0.02, 0.98]],
        states: vec![state(0.4), state(1.6)],
    }
}
