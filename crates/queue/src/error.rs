//! Why a queue has no result.

use serde::{Deserialize, Deserializer, Serialize};

use burstlab_model::ModelError;
use burstlab_numeric::units::{UnitError, format_digits, format_time};

#[derive(Clone, Debug, PartialEq, thiserror::Error, Serialize)]
#[serde(into = "Packed")]
pub enum QueueError {
    #[error(
        "the queue is unstable: at load {} work arrives at least as fast as it is served, so with an \
         unlimited buffer waits grow without end. Lower the load below 1, or limit the buffer",
        format_digits(*.0, 4)
    )]
    Unstable(f64),
    #[error("{name} is {value:?}, but must be {expected}")]
    OutOfRange {
        name: &'static str,
        value: f64,
        expected: &'static str,
    },
    #[error("the service time: {0}")]
    Service(#[from] ModelError),
    #[error(
        "\"{0}\" is not a service: use det:TIME, exp:TIME, pmf:P0,P1,… or table:TIME=P,TIME=P,…"
    )]
    UnknownService(String),
    #[error("\"{0}\" is not a row of a service table, such as 5 ms = 0.25")]
    TableRow(String),
    #[error(transparent)]
    Unit(#[from] UnitError),
    #[error(
        "a pmf counts the traffic's slots, and this traffic has none: give the times in a table instead"
    )]
    NoSlot,
    #[error(
        "a link rate needs each job's size in bytes, and this traffic has none: choose a size column"
    )]
    NoBytes,
    #[error(
        "a speed needs each job's duration, and this traffic has none: choose a duration column"
    )]
    NoDurations,
    #[error(
        "a buffer in bytes needs a link rate; without one, give the room in jobs or as a time, such as 20ms"
    )]
    BytesWithoutRate,
    #[error("no job fits in a buffer that holds {} of work", format_time(*.0))]
    NothingFits(f64),
    #[error(
        "the sizes have infinite variance, so with an unlimited buffer the mean wait is infinite"
    )]
    InfiniteMeanWait,
    #[error("the model changes state {} times per arrival, too often to simulate", format_digits(*.0, 3))]
    TooBusy(f64),
    /// The queue is valid, but a solver cannot take it.
    #[error("{0}")]
    Unsolvable(String),
    /// Any other refusal, as another worker worded it.
    #[error("{0}")]
    Relayed(String),
}

#[derive(Serialize, Deserialize)]
struct Packed {
    is_unsolvable: bool,
    text: String,
}

impl From<QueueError> for Packed {
    fn from(error: QueueError) -> Self {
        Self {
            is_unsolvable: matches!(error, QueueError::Unsolvable(_)),
            text: error.to_string(),
        }
    }
}

impl<'de> Deserialize<'de> for QueueError {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Packed {
            is_unsolvable,
            text,
        } = Packed::deserialize(deserializer)?;
        Ok(if is_unsolvable {
            Self::Unsolvable(text)
        } else {
            Self::Relayed(text)
        })
    }
}

pub(super) fn positive(name: &'static str, value: f64) -> Result<f64, QueueError> {
    let expected = match value {
        1e-30..=1e30 => return Ok(value),
        _ if value > 0.0 => "between 1e-30 and 1e30",
        _ => "above 0",
    };
    Err(QueueError::OutOfRange {
        name,
        value,
        expected,
    })
}
