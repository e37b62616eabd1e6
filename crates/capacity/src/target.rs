//! What a queue must achieve, and what may be changed to get there.

use std::fmt;

use serde::{Deserialize, Serialize};

use burstlab_numeric::units::{format_number, format_time};
use burstlab_queue::{Deadline, Estimate, ExtraMetrics, QueueResult};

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

/// An upper limit on delay, loss or abandonment. Times are in seconds, from 1e-12 to 1e12.
///
/// Delays are those of the jobs served. But where jobs can give up, a percentile is of all
/// arrivals, and one that gave up or was blocked counts as late.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Goal {
    /// At least `percent` (1 to 99.9999999) of jobs wait no longer than `wait`.
    Percentile {
        percent: f64,
        wait: f64,
    },
    MeanWait(f64),
    /// The blocking probability, from 1e-12 to below 1.
    Loss(f64),
    /// At least `percent` of jobs have a response time, wait and service, of at most `time`.
    ResponsePercentile {
        percent: f64,
        time: f64,
    },
    MeanResponse(f64),
    /// The share of arrivals that give up, from 1e-12 to below 1.
    Abandoned(f64),
}

/// A [`Goal`] without its numbers, for a menu.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GoalKind {
    Percentile,
    MeanWait,
    Loss,
    ResponsePercentile,
    MeanResponse,
    Abandoned,
}

impl GoalKind {
    /// What a form starts with.
    pub fn default_goal(self) -> Goal {
        let percent = 99.0;
        match self {
            Self::Percentile => Goal::Percentile { percent, wait: 0.1 },
            Self::MeanWait => Goal::MeanWait(0.1),
            Self::Loss => Goal::Loss(0.001),
            Self::ResponsePercentile => Goal::ResponsePercentile { percent, time: 1.0 },
            Self::MeanResponse => Goal::MeanResponse(1.0),
            Self::Abandoned => Goal::Abandoned(0.01),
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
            Self::ResponsePercentile { .. } => GoalKind::ResponsePercentile,
            Self::MeanResponse(_) => GoalKind::MeanResponse,
            Self::Abandoned(_) => GoalKind::Abandoned,
        }
    }

    fn limit_mut(&mut self) -> &mut f64 {
        match self {
            Self::Percentile { wait: limit, .. }
            | Self::ResponsePercentile { time: limit, .. }
            | Self::MeanWait(limit)
            | Self::MeanResponse(limit)
            | Self::Loss(limit)
            | Self::Abandoned(limit) => limit,
        }
    }

    pub fn with_limit(mut self, limit: f64) -> Self {
        *self.limit_mut() = limit;
        self
    }

    /// The time or the share that may not be exceeded.
    pub fn limit(mut self) -> f64 {
        *self.limit_mut()
    }

    /// The percentile that it is about, if it is about one.
    pub fn percent(self) -> Option<f64> {
        match self {
            Self::Percentile { percent, .. } | Self::ResponsePercentile { percent, .. } => {
                Some(percent)
            }
            _ => None,
        }
    }

    /// Whether its limit is a share of the arrivals, and not a time.
    pub fn is_share(self) -> bool {
        matches!(self, Self::Loss(_) | Self::Abandoned(_))
    }

    /// Refuses limits that suit no traffic.
    pub fn check(self) -> Result<(), OutOfRange> {
        let require = |is_valid: bool, name, value, expected| {
            is_valid.then_some(()).ok_or(OutOfRange {
                name,
                value,
                expected,
            })
        };
        if let Some(percent) = self.percent() {
            let is_valid = (1.0..=99.999_999_9).contains(&percent);
            require(is_valid, "the percentile", percent, "from 1 to 99.9999999")?;
        }
        let name = match self {
            Self::Percentile { .. } | Self::MeanWait(_) => "the target wait",
            Self::ResponsePercentile { .. } | Self::MeanResponse(_) => "the target response time",
            Self::Loss(_) => "the target loss",
            Self::Abandoned(_) => "the target abandonment",
        };
        let limit = self.limit();
        match self.is_share() {
            true => require(
                (1e-12..1.0).contains(&limit),
                name,
                limit,
                "from 1e-12 to below 1",
            ),
            false => require(
                (1e-12..=1e12).contains(&limit),
                name,
                limit,
                "from 1e-12 to 1e12 s",
            ),
        }
    }

    /// What a result must have been asked for, for the goal to be read from it.
    pub fn extras(self) -> ExtraMetrics {
        match self {
            Self::Percentile { percent, wait } => ExtraMetrics {
                percentiles: vec![percent],
                deadline: Some(Deadline::Wait(wait)),
                ..ExtraMetrics::default()
            },
            Self::ResponsePercentile { percent, time } => ExtraMetrics {
                sojourn_percentiles: vec![percent],
                deadline: Some(Deadline::Sojourn(time)),
                ..ExtraMetrics::default()
            },
            _ => ExtraMetrics::default(),
        }
    }

    /// What the goal limits, in a result with its [`Self::extras`]. A delay is that of the jobs
    /// served, so only [`Self::is_met`] tells whether the goal is met.
    pub fn estimate(self, result: &QueueResult) -> Estimate {
        match self {
            Self::Percentile { .. } => result.percentiles[0].estimate,
            Self::MeanWait(_) => result.mean_wait_estimate(),
            Self::Loss(_) => result.loss_estimate(),
            Self::ResponsePercentile { .. } => result.sojourn_percentiles[0].estimate,
            Self::MeanResponse(_) => result.mean_sojourn_estimate(),
            Self::Abandoned(_) => result.abandoned_estimate(),
        }
    }

    /// The logarithm of what a result achieves over what the goal allows. For a percentile where
    /// jobs can give up, those are shares of late jobs.
    pub fn excess(self, result: &QueueResult) -> f64 {
        match (self.percent(), result.late) {
            // Exactly the share allowed meets the goal, whatever rounding does.
            (Some(_), Some(late)) => (late.value / self.rarity()).ln() - 1e-12,
            _ => (self.estimate(result).value / self.limit()).ln(),
        }
    }

    /// Whether a result with the goal's [`Self::extras`] meets it.
    pub fn is_met(self, result: &QueueResult) -> bool {
        self.excess(result) <= 0.0
    }

    /// The probability of the events that the goal is about.
    pub fn rarity(self) -> f64 {
        match self.percent() {
            Some(percent) => 1.0 - percent / 100.0,
            None if self.is_share() => self.limit(),
            None => 1.0,
        }
    }

    /// A value of what the goal limits, with its unit.
    pub fn format(self, value: f64) -> String {
        match self.is_share() {
            true => format_number(value),
            false => format_time(value),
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
            Self::ResponsePercentile { percent, .. } => {
                write!(out, "{percent}% of response times within {limit}")
            }
            Self::MeanResponse(_) => write!(out, "the mean response time within {limit}"),
            Self::Abandoned(_) => write!(out, "the share that gives up within {limit}"),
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
