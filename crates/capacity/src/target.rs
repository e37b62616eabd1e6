//! What a queue must achieve, and what may be changed to get there.

use std::fmt;

use serde::{Deserialize, Serialize};

use burstlab_numeric::units::{format_number, format_time};
use burstlab_queue::{Estimate, ExtraMetrics, QueueResult};

/// A number that a user gave and that is not allowed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{name} is {value:?}, but must be {expected}")]
pub struct OutOfRange {
    pub name: &'static str,
    pub value: f64,
    pub expected: &'static str,
}

/// A sizing question: the limit to keep, and the one thing that may change to keep it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Target {
    pub goal: Goal,
    pub find: Unknown,
}

/// An upper limit on delay or loss. Waits are in seconds, from 1e-12 to 1e12.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    /// At least `percent` (1 to 99.9999999) of admitted jobs wait no longer than `wait`.
    Percentile {
        percent: f64,
        wait: f64,
    },
    MeanWait(f64),
    /// The blocking probability, from 1e-12 to below 1.
    Loss(f64),
}

/// A [`Goal`] without its numbers, for a menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GoalKind {
    Percentile,
    MeanWait,
    Loss,
}

impl GoalKind {
    /// What a form starts with.
    pub fn default_goal(self) -> Goal {
        match self {
            Self::Percentile => Goal::Percentile {
                percent: 99.0,
                wait: 0.1,
            },
            Self::MeanWait => Goal::MeanWait(0.1),
            Self::Loss => Goal::Loss(0.001),
        }
    }
}

/// What a search may change. The rest of the queue stays as the study has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(not(target_arch = "wasm32"), derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
pub enum Unknown {
    /// The slowest service that will do
    Service,
    /// The smallest buffer for a loss, or the largest for a wait
    Buffer,
    /// The fewest servers
    Servers,
    /// The most independent sources like this traffic
    Sources,
}

impl Goal {
    pub fn kind(self) -> GoalKind {
        match self {
            Self::Percentile { .. } => GoalKind::Percentile,
            Self::MeanWait(_) => GoalKind::MeanWait,
            Self::Loss(_) => GoalKind::Loss,
        }
    }

    pub fn with_limit(self, limit: f64) -> Self {
        match self {
            Self::Percentile { percent, .. } => Self::Percentile {
                percent,
                wait: limit,
            },
            Self::MeanWait(_) => Self::MeanWait(limit),
            Self::Loss(_) => Self::Loss(limit),
        }
    }

    /// The wait or the loss that may not be exceeded.
    pub fn limit(self) -> f64 {
        match self {
            Self::Percentile { wait: limit, .. } | Self::MeanWait(limit) | Self::Loss(limit) => {
                limit
            }
        }
    }

    /// Refuses limits that suit no traffic.
    pub fn check(self) -> Result<(), OutOfRange> {
        let refuse = |name, value, expected| {
            Err(OutOfRange {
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

    pub(crate) fn extras(self) -> ExtraMetrics {
        match self {
            Self::Percentile { percent, .. } => ExtraMetrics {
                percentiles: vec![percent],
                ..ExtraMetrics::default()
            },
            _ => ExtraMetrics::default(),
        }
    }

    /// What the goal limits, in the result of a search for it.
    pub fn estimate(self, result: &QueueResult) -> Estimate {
        match self {
            Self::Percentile { .. } => result.percentiles[0].estimate,
            Self::MeanWait(_) => result.mean_wait_estimate(),
            Self::Loss(_) => result.loss_estimate(),
        }
    }

    /// The probability of the events that the goal is about.
    pub fn rarity(self) -> f64 {
        match self {
            Self::Percentile { percent, .. } => 1.0 - percent / 100.0,
            Self::MeanWait(_) => 1.0,
            Self::Loss(loss) => loss,
        }
    }

    /// A value of what the goal limits, with its unit.
    pub fn format(self, value: f64) -> String {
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
