//! Why a queue has no result.

use serde::{Deserialize, Deserializer, Serialize};

use burstlab_model::ModelError;
use burstlab_numeric::units::{UnitError, format_digits, format_time, round_to_digits};
use burstlab_trace::TraceError;

/// The most servers that a queue may have.
pub const MAX_SERVERS: u32 = 100_000;

/// Why a queue has no result. Each message names the cause, and the value where there is one.
///
/// Between workers only the text survives: an error arrives as [`Self::Unsolvable`] or
/// [`Self::Relayed`].
#[derive(Clone, Debug, PartialEq, thiserror::Error, Serialize)]
#[serde(into = "SerializedError")]
pub enum QueueError {
    #[error(
        "the queue is unstable: at load {} work arrives at least as fast as it is served, so with an \
         unlimited buffer waits grow without end. Lower the load below 1, or limit the buffer",
        format_load(*.0, 4)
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
        "\"{0}\" is not a service: use det:TIME, exp:TIME, lognormal:MEAN,CV, gamma:MEAN,CV, pmf:P0,P1,… or table:TIME=P,TIME=P,…"
    )]
    UnknownService(String),
    #[error("\"{0}\" is not a patience: use det:TIME, exp:TIME or recorded")]
    UnknownPatience(String),
    #[error("the patience: {0}")]
    Patience(ModelError),
    #[error(
        "a recorded patience needs a trace with recorded waits in which some jobs gave up: give a time-out (det:TIME) or a mean patience (exp:TIME) instead"
    )]
    NoRecordedPatience,
    #[error("recorded durations need at least 2 jobs that were served, and this trace has {0}")]
    TooFewServed(usize),
    #[error("without the jobs that gave up, {0}")]
    ServedJobs(#[from] TraceError),
    #[error("the schedule: {0}")]
    Schedule(String),
    #[error(
        "no job is served: each is blocked, or gives up before the schedule has a server for it"
    )]
    NoneServed,
    #[error(
        "a simulation must cover whole periods of {}, which takes {} arrivals here: allow that many, or replay a trace",
        format_time(*period),
        format_digits(*arrivals, 2)
    )]
    PeriodTooLong { period: f64, arrivals: f64 },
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
        "a buffer in bytes needs a link rate; without one, give the limit in jobs or as a time, such as 20ms"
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

/// Why a method does not take a valid queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unsupported {
    #[error("the solver takes SSMP, MMPP and MAP models only")]
    Model,
    #[error("this solver takes one server, and this queue has {0}")]
    Servers(usize),
    #[error(
        "the solver takes a limit on jobs only with constant service, or with exponential service and no other limit"
    )]
    JobLimit,
    #[error(
        "patience is solved only by the default solver, where it and the service are exponential and the model is a MAP"
    )]
    Patience,
    #[error("the solver takes a fixed number of servers, not a schedule")]
    Schedule,
    #[error("several servers are solved only for exponential or constant service")]
    PoolService,
    #[error("a limit on work is solved only for one server and no patience")]
    PoolWorkLimit,
    #[error(
        "several servers with constant service are solved only without a limit, where jobs take the servers in turn"
    )]
    ConstantPoolLimit,
    #[error("the iteration takes SSMP models only; the default solver takes an MMPP or a MAP")]
    IterationModel,
    #[error("the iteration takes an unlimited buffer only; the default solver takes a limited one")]
    IterationLimit,
    #[error("a sweep takes one server whose work the trace fixes")]
    Sweep,
}

impl From<Unsupported> for QueueError {
    fn from(reason: Unsupported) -> Self {
        Self::Unsolvable(reason.to_string())
    }
}

/// A [`QueueError`] as it travels between workers.
#[derive(Serialize, Deserialize)]
struct SerializedError {
    is_unsolvable: bool,
    text: String,
}

impl From<QueueError> for SerializedError {
    fn from(error: QueueError) -> Self {
        Self {
            is_unsolvable: matches!(error, QueueError::Unsolvable(_)),
            text: error.to_string(),
        }
    }
}

impl<'de> Deserialize<'de> for QueueError {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let SerializedError {
            is_unsolvable,
            text,
        } = SerializedError::deserialize(deserializer)?;
        Ok(if is_unsolvable {
            Self::Unsolvable(text)
        } else {
            Self::Relayed(text)
        })
    }
}

/// A load to `digits` significant digits, or as many more as tell it from 1, where a queue
/// becomes unstable. Within 10⁻¹¹ of 1 it prints as 1.
pub fn format_load(load: f64, digits: usize) -> String {
    let enough = (digits..=12).find(|&digits| round_to_digits(load, digits) != 1.0);
    format_digits(load, enough.unwrap_or(digits))
}

pub(crate) fn unsolvable<T>(reason: impl Into<String>) -> Result<T, QueueError> {
    Err(QueueError::Unsolvable(reason.into()))
}

pub(crate) fn check_servers(name: &'static str, servers: u32) -> Result<(), QueueError> {
    match servers {
        1..=MAX_SERVERS => Ok(()),
        _ => Err(QueueError::OutOfRange {
            name,
            value: servers.into(),
            expected: "from 1 to 100,000",
        }),
    }
}

/// The value, if it is above 0 and of a size whose products and squares stay finite.
pub(crate) fn positive(name: &'static str, value: f64) -> Result<f64, QueueError> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_load_of_one_prints_as_one() {
        let printed =
            [0.99999, 1.00001, 1.0, 1.0 - 1e-15, 0.71234].map(|load| format_load(load, 3));
        assert_eq!(printed, ["0.99999", "1.00001", "1", "1", "0.712"]);
        assert!(
            QueueError::Unstable(1.00001)
                .to_string()
                .contains("load 1.00001 ")
        );
    }
}
