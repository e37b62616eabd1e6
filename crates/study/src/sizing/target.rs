//! What a queue must achieve, and what may be changed to get there.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::StudyError;
use burstlab_numeric::units::{format_number, format_time};
use burstlab_queue::{Estimate, Extras, QueueResult};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Target {
    pub goal: Goal,
    pub find: Unknown,
}

/// An upper limit. Times are seconds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    Percentile { percent: f64, wait: f64 },
    MeanWait(f64),
    Loss(f64),
}

/// The rest of the queue stays as the study has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
pub enum Unknown {
    /// The slowest service that will do
    Service,
    /// The least room for a loss, or the most for a wait
    Buffer,
    /// The fewest servers
    Servers,
    /// The most independent sources like this traffic
    Sources,
}

impl Goal {
    pub fn limit(self) -> f64 {
        match self {
            Self::Percentile { wait: limit, .. } | Self::MeanWait(limit) | Self::Loss(limit) => {
                limit
            }
        }
    }

    /// Refuses limits that suit no traffic.
    pub fn check(self) -> Result<(), StudyError> {
        let refuse = |name, value, expected| {
            Err(StudyError::OutOfRange {
                name,
                value,
                expected,
            })
        };
        match self {
            Self::Percentile { percent, .. } if !(1.0..=99.999_999_9).contains(&percent) => {
                refuse("the percentile", percent, "from 1 to 99.9999999")
            }
            Self::Loss(loss) if !(1e-12..1.0).contains(&loss) => {
                refuse("the target loss", loss, "from 1e-12 to below 1")
            }
            _ if !(1e-12..=1e12).contains(&self.limit()) => {
                refuse("the target wait", self.limit(), "from 1e-12 to 1e12 s")
            }
            _ => Ok(()),
        }
    }

    pub(super) fn extras(self) -> Extras {
        match self {
            Self::Percentile { percent, .. } => Extras {
                percentiles: vec![percent],
                ..Extras::default()
            },
            _ => Extras::default(),
        }
    }

    /// The limited figure, of a result that was asked for [`Self::extras`].
    pub(crate) fn figure(self, result: &QueueResult) -> Estimate {
        match self {
            Self::Percentile { .. } => result.percentiles[0].figure,
            Self::MeanWait(_) => result.mean_wait_figure(),
            Self::Loss(_) => result.loss_figure(),
        }
    }

    /// The probability of the events that the goal is about.
    pub(crate) fn rarity(self) -> f64 {
        match self {
            Self::Percentile { percent, .. } => 1.0 - percent / 100.0,
            Self::MeanWait(_) => 1.0,
            Self::Loss(loss) => loss,
        }
    }

    pub(crate) fn format(self, value: f64) -> String {
        if let Self::Loss(_) = self {
            format_number(value)
        } else {
            format_time(value)
        }
    }
}

impl fmt::Display for Goal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let limit = self.format(self.limit());
        match self {
            Self::Percentile { percent, .. } => write!(out, "{percent}% of waits within {limit}"),
            Self::MeanWait(_) => write!(out, "the mean wait within {limit}"),
            Self::Loss(_) => write!(out, "the loss within {limit}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wait_that_is_too_long_or_short_is_told_both_limits() {
        for wait in [1e-13, 1e13] {
            let message = Goal::MeanWait(wait).check().unwrap_err().to_string();
            assert!(message.ends_with("from 1e-12 to 1e12 s"), "{message}");
        }
    }
}
