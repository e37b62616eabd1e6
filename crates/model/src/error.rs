//! Why a model is not valid, and the checks that every kind of model shares.

use nalgebra::DMatrix;

use burstlab_numeric::markov::TwoClosedClasses;
use burstlab_numeric::parameter::ParameterError;

/// The most states that a model may have.
pub const MAX_STATES: usize = 512;

/// How far probabilities may sum from 1: enough for thirds written to six digits.
pub(crate) const SUM_TOLERANCE: f64 = 1e-5;

/// The range of positive parameters. Within it, no moment or rate overflows.
const USABLE: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

/// Why a model cannot be built. The message names the field and its value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ModelError {
    #[error("{name} is {value:?}, but must be {expected}")]
    OutOfRange {
        name: String,
        value: f64,
        expected: &'static str,
    },
    #[error("{name} has {found} entries, but needs {expected}")]
    Length {
        name: String,
        found: usize,
        expected: usize,
    },
    #[error("a model has from 1 to {MAX_STATES} states, and this has {0}")]
    StateCount(usize),
    #[error(
        "this model is too large: it needs at least {needed} MB of memory, and the limit is \
         {limit} MB. Use fewer parts or states or shorter tables, and give identical parts once, with a count"
    )]
    TooLarge { needed: u64, limit: u64 },
    #[error("\"{0}\" is counted in slots, but no slot is given")]
    NoSlot(&'static str),
    #[error("some states have a size and some have none; give one to all or to none")]
    PartlySized,
    #[error(
        "only an MMPP(2), or an SSMP(2) with exponential gaps and no sizes, can be converted, and \
         this model is neither"
    )]
    NoEquivalent,
    #[error("the sources to merge must all have sizes in the same unit, or all have none")]
    MixedSizes,
    #[error("there is no source \"{key}\"; there are: {known}")]
    UnknownSource { key: String, known: String },
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    #[error("part {number}: {cause}")]
    InPart {
        number: usize,
        cause: Box<ModelError>,
    },
    #[error("state {number}: {cause}")]
    InState {
        number: usize,
        cause: Box<ModelError>,
    },
    #[error(transparent)]
    Reducible(#[from] TwoClosedClasses),
}

pub(crate) fn require(
    holds: bool,
    name: &str,
    value: f64,
    expected: &'static str,
) -> Result<f64, ModelError> {
    match holds && value.is_finite() {
        true => Ok(value),
        false => Err(ModelError::OutOfRange {
            name: name.to_owned(),
            value,
            expected,
        }),
    }
}

pub(crate) fn positive(name: &str, value: f64) -> Result<f64, ModelError> {
    require(value > 0.0, name, value, "above 0")?;
    require(
        USABLE.contains(&value),
        name,
        value,
        "between 1e-30 and 1e30",
    )
}

pub(crate) fn non_negative(name: &str, value: f64) -> Result<f64, ModelError> {
    require(value >= 0.0, name, value, "0 or more")?;
    require(value <= *USABLE.end(), name, value, "at most 1e30")
}

pub(crate) fn require_length(name: &str, found: usize, expected: usize) -> Result<(), ModelError> {
    match found == expected {
        true => Ok(()),
        false => Err(ModelError::Length {
            name: name.to_owned(),
            found,
            expected,
        }),
    }
}

/// The probabilities, scaled to sum to 1 if they nearly do.
pub(crate) fn normalised(name: &str, probabilities: &[f64]) -> Result<Vec<f64>, ModelError> {
    let entry = format!("a probability in {name}");
    for &probability in probabilities {
        non_negative(&entry, probability)?;
    }
    let sum: f64 = probabilities.iter().sum();
    require(
        (sum - 1.0).abs() <= SUM_TOLERANCE,
        &format!("the sum of {name}"),
        sum + 0.0,
        "1",
    )?;
    Ok(probabilities
        .iter()
        .map(|probability| probability / sum)
        .collect())
}

pub(crate) fn require_states(count: usize) -> Result<(), ModelError> {
    match count {
        1..=MAX_STATES => Ok(()),
        _ => Err(ModelError::StateCount(count)),
    }
}

pub(crate) fn square_matrix(
    name: &str,
    rows: &[Vec<f64>],
    size: usize,
) -> Result<DMatrix<f64>, ModelError> {
    require_states(size)?;
    require_length(name, rows.len(), size)?;
    for (index, row) in rows.iter().enumerate() {
        require_length(&format!("row {} of {name}", index + 1), row.len(), size)?;
    }
    Ok(DMatrix::from_fn(size, size, |row, column| {
        rows[row][column]
    }))
}
