//! How long jobs wait before they give up.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{QueueError, positive};
use crate::kaplan_meier::patience_table;
use burstlab_model::{Distribution, DistributionSpec};
use burstlab_numeric::units::{format_time, parse_time};
use burstlab_trace::Trace;

/// How long a job waits for service before it abandons the queue, unserved.
///
/// Times are seconds. Each job's patience is independent of all else, and ends only a wait: a job
/// in service stays. One whose patience ends just as a server comes free is served.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Patience {
    /// A fixed time-out, above 0.
    Constant(f64),
    /// Exponential, with this mean.
    Exponential(f64),
    /// To be estimated from a trace's recorded waits. [`Self::resolved`] makes it a table.
    Recorded,
    /// Times of 0 or more, each with its probability. Those sum to 1.
    Table(Vec<(f64, f64)>),
}

impl Patience {
    /// The same patience in a form that needs no trace. A recorded one becomes Kaplan and Meier's
    /// estimate, for which some of the trace's jobs must have given up.
    pub fn resolved(&self, trace: &Trace) -> Result<Self, QueueError> {
        match self {
            Self::Recorded => (trace.recorded_waits().zip(trace.gave_up()))
                .and_then(|(waits, gave_up)| patience_table(waits, gave_up))
                .map(Self::Table)
                .ok_or(QueueError::NoRecordedPatience),
            known => Ok(known.clone()),
        }
    }

    /// The checked distribution, from which to draw. A recorded patience must be resolved first.
    pub fn distribution(&self) -> Result<Distribution, QueueError> {
        let spec = match self {
            Self::Constant(time) => DistributionSpec::Constant(positive("the patience", *time)?),
            Self::Exponential(mean) => DistributionSpec::Exponential {
                mean: positive("the mean patience", *mean)?,
            },
            Self::Recorded => return Err(QueueError::NoRecordedPatience),
            Self::Table(rows) => {
                let (values, probabilities) = rows.iter().copied().unzip();
                DistributionSpec::Table {
                    values,
                    probabilities,
                }
            }
        };
        Distribution::new(&spec, None).map_err(QueueError::Patience)
    }

    /// With every time `factor` times as long. A recorded patience must be resolved first.
    pub(crate) fn scaled(&self, factor: f64) -> Self {
        match self {
            Self::Constant(time) => Self::Constant(time * factor),
            Self::Exponential(mean) => Self::Exponential(mean * factor),
            Self::Recorded => Self::Recorded,
            Self::Table(rows) => {
                Self::Table(rows.iter().map(|row| (row.0 * factor, row.1)).collect())
            }
        }
    }
}

impl FromStr for Patience {
    type Err = QueueError;

    /// `det:30s`, `exp:2min` or `recorded`.
    fn from_str(text: &str) -> Result<Self, QueueError> {
        match text.trim().split_once(':') {
            Some(("det", time)) => Ok(Self::Constant(parse_time(time)?)),
            Some(("exp", mean)) => Ok(Self::Exponential(parse_time(mean)?)),
            None if text.trim() == "recorded" => Ok(Self::Recorded),
            _ => Err(QueueError::UnknownPatience(text.to_owned())),
        }
    }
}

impl fmt::Display for Patience {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(time) => write!(out, "a time-out of {}", format_time(*time)),
            Self::Exponential(mean) => {
                write!(out, "exponential patience of mean {}", format_time(*mean))
            }
            Self::Recorded | Self::Table(_) => write!(out, "patience as recorded"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_spelling() {
        assert_eq!("det:30s".parse(), Ok(Patience::Constant(30.0)));
        assert_eq!("exp:2min".parse(), Ok(Patience::Exponential(120.0)));
        assert_eq!("recorded".parse(), Ok(Patience::Recorded));
        let refusal = "30s".parse::<Patience>().unwrap_err().to_string();
        assert!(refusal.contains("30s") && refusal.contains("det:"));
    }
}
