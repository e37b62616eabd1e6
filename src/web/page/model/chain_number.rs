//! The numbers of a chain of states that the editor has a field for.

use burstlab_model::{DistributionSpec, Model, ModelSpec, edit};
use burstlab_numeric::parameter::{Parameter, ParameterKind};
use burstlab_numeric::units::parse_number;

use super::distributions::shape;
use crate::page::widgets::quantity::Quantity;

const CORRELATION: Parameter = Parameter::number("κ", "", 0.9, [-1.0, 0.999])
    .with_help("How much one arrival's state tells of the next. It changes the transitions, but not the gaps' distribution.");

/// One number of an SSMP, MMPP or MAP. States are counted from 0.
#[derive(Clone, Copy)]
pub enum ChainNumber {
    /// An MMPP's arrival rate in a state.
    Rate(usize),
    /// Of an SSMP's gaps in a state.
    MeanGap(usize),
    Shape(usize),
    /// Of one of [`edit::matrices`].
    Entry {
        matrix: usize,
        from: usize,
        to: usize,
    },
    /// κ = 1 − p₁₂ − p₂₁, of an SSMP with two states.
    Correlation,
}

impl ChainNumber {
    /// Its units, its slider's limits and a typical value. The model's own checks decide what may be typed.
    pub fn parameter(self, model: &Model) -> Parameter {
        let positive = |typical| Parameter::number("", "", typical, [0.0, f64::MAX]);
        match self {
            Self::Rate(_) => positive(1.0 / model.mean_gap()),
            Self::MeanGap(_) => positive(model.mean_gap()).of(ParameterKind::Time),
            Self::Shape(_) => Parameter::number("", "", 1.0, [0.1, 100.0]),
            Self::Entry { .. } if model.as_ssmp().is_some() => {
                Parameter::number("", "", 0.01, [0.0, 1.0])
            }
            Self::Entry { .. } => positive(0.01 / model.mean_gap()),
            Self::Correlation => CORRELATION,
        }
    }

    pub fn parse(self, text: &str) -> Result<f64, String> {
        match self {
            Self::MeanGap(_) => Quantity::Time.parse(text),
            Self::Correlation => match parse_number(text).map_err(|error| error.to_string())? {
                1.0.. => Err(format!("\"{}\" must be below 1", text.trim())),
                value => Ok(value),
            },
            _ => Quantity::Number.parse(text),
        }
    }

    /// None if the model has no such number.
    pub fn get(self, model: &Model) -> Option<f64> {
        match self {
            Self::MeanGap(state) => Some(model.as_ssmp()?.states().get(state)?.gap().mean()),
            Self::Correlation => {
                let moves = model.as_ssmp()?.transitions();
                Some(1.0 - moves.get((0, 1))? - moves.get((1, 0))?)
            }
            _ => self.place(&mut edit::spec_of(model)).copied(),
        }
    }

    /// Sets it in `spec`, the description of `model`. Follow it with [`edit::balance`].
    pub fn set(self, spec: &mut ModelSpec, model: &Model, value: f64) {
        let old = self.get(model).unwrap_or_default();
        match self {
            Self::MeanGap(state) => {
                for gap in edit::gaps(spec, state) {
                    match old > 0.0 {
                        true => edit::scale(gap, value / old, model.slot()),
                        false => *gap = DistributionSpec::Constant(value),
                    }
                }
            }
            // Scaling both transitions alike keeps each state's share of the arrivals.
            Self::Correlation => {
                for (from, to) in [(0, 1), (1, 0)] {
                    if let Some(leaving) = (Self::Entry {
                        matrix: 0,
                        from,
                        to,
                    })
                    .place(spec)
                    {
                        *leaving *= (1.0 - value) / (1.0 - old);
                    }
                }
            }
            _ => (self.place(spec).into_iter()).for_each(|place| *place = value),
        }
    }

    /// Where a description holds it, unless it follows from other numbers.
    fn place(self, spec: &mut ModelSpec) -> Option<&mut f64> {
        match (self, spec) {
            (Self::Rate(state), ModelSpec::Mmpp { rates, .. }) => rates.get_mut(state),
            (Self::Shape(state), spec) => match edit::gaps(spec, state) {
                mut gaps if gaps.len() == 1 => shape(gaps.pop()?),
                _ => None,
            },
            (Self::Entry { matrix, from, to }, spec) => {
                let rows = edit::matrices(spec).into_iter().nth(matrix)?;
                rows.get_mut(from)?.get_mut(to)
            }
            _ => None,
        }
    }
}
