//! The cases for which a question is answered: on what evidence, and for how much traffic.

use serde::Serialize;

use crate::target::OutOfRange;

/// What an answer rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Basis {
    /// The recommended model, or the one that was given.
    Model,
    /// The trace's own arrivals.
    Replay,
    /// Poisson arrivals at the same rate: what the textbook would say.
    Poisson,
}

impl Basis {
    pub fn title(self) -> &'static str {
        match self {
            Self::Model => "Model",
            Self::Replay => "Trace",
            Self::Poisson => "Poisson",
        }
    }
}

/// How the traffic is multiplied.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Growth {
    None,
    /// The same pattern, this many times as fast.
    Faster(f64),
    /// This many independent sources, each like the traffic.
    Independent(u32),
}

/// One row of a table of answers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Scenario {
    pub growth: Growth,
    pub basis: Basis,
}

impl Scenario {
    /// Today's traffic first. Independent sources are left out unless `factor` is a whole number.
    pub fn all(has_trace: bool, factor: Option<f64>) -> Vec<Self> {
        let whole = factor.filter(|factor| factor.fract() == 0.0);
        let growths = [
            Some(Growth::None),
            factor.map(Growth::Faster),
            whole.map(|count| Growth::Independent(count as u32)),
        ];
        let bases = [Basis::Model, Basis::Replay, Basis::Poisson]
            .into_iter()
            .filter(|&basis| has_trace || basis != Basis::Replay);
        (growths.into_iter().flatten())
            .flat_map(|growth| bases.clone().map(move |basis| Self { growth, basis }))
            .collect()
    }
}

/// Refuses a factor of growth that [`Scenario::all`] cannot take.
pub fn check_growth(factor: f64) -> Result<(), OutOfRange> {
    match (0.001..=1000.0).contains(&factor) {
        true => Ok(()),
        false => Err(OutOfRange {
            name: "the growth",
            value: factor,
            expected: "from 0.001 to 1,000",
        }),
    }
}
