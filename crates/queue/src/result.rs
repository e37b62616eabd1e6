//! The one result type that replaying, solving and simulating all give.

use serde::{Deserialize, Serialize};

use crate::estimate::{Estimate, Point};

/// Metrics wanted beyond those that every [`QueueResult`] has.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ExtraMetrics {
    /// P(wait > x) at each of these times x, in seconds.
    pub waits: Vec<f64>,
    /// The wait at each of these percentiles, which lie between 0 and 100, such as 99.9.
    pub percentiles: Vec<f64>,
    /// The probability that an arrival finds this many jobs or more in the system.
    pub jobs_found: Vec<u32>,
    /// The sojourn at each of these percentiles.
    pub sojourn_percentiles: Vec<f64>,
    /// If the queue has patience, the share of arrivals that miss this deadline.
    pub deadline: Option<Deadline>,
}

/// Seconds from its arrival within which a job is on time. One that is never served is late.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Deadline {
    /// Its service must have started.
    Wait(f64),
    /// Its service must have ended.
    Sojourn(f64),
}

impl ExtraMetrics {
    /// The same metrics on a clock on which everything lasts `factor` times as long.
    pub fn with_times_scaled(&self, factor: f64) -> Self {
        Self {
            waits: self.waits.iter().map(|wait| wait * factor).collect(),
            deadline: self.deadline.map(|deadline| match deadline {
                Deadline::Wait(time) => Deadline::Wait(time * factor),
                Deadline::Sojourn(time) => Deadline::Sojourn(time * factor),
            }),
            ..self.clone()
        }
    }
}

/// A queue's metrics, with their errors and how they were obtained.
///
/// Times are in seconds. A wait W runs from arrival to the start of service, and is taken over the
/// jobs that are served. The field names are those of the command's JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct QueueResult {
    /// The offered load of each server.
    pub load: f64,
    pub mean_service: f64,
    pub mean_wait: f64,
    /// P(W > 0).
    pub p_wait: f64,
    /// The shortest wait x with P(W > x) ≤ 0.01.
    pub p99_wait: f64,
    /// The blocking probability: the fraction of arrivals that a limit turns away.
    pub loss: f64,
    /// The fraction of arrivals that give up waiting.
    pub abandoned: f64,
    /// A sojourn, or response time, is a wait and the service after it.
    pub mean_sojourn: f64,
    pub p99_sojourn: f64,
    pub method: Provenance,
    pub error: Uncertainty,
    pub how: Algorithm,
    /// P(wait > x) at rising times x, as far out as the method can see.
    pub tail: Vec<Point>,
    /// At each of [`ExtraMetrics::waits`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub p_wait_over: Vec<Point>,
    /// At each of [`ExtraMetrics::percentiles`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub percentiles: Vec<Point>,
    /// At each of [`ExtraMetrics::sojourn_percentiles`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sojourn_percentiles: Vec<Point>,
    /// The fraction of arrivals that miss the [`ExtraMetrics::deadline`], if jobs can give up.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub late: Option<Estimate>,
    /// At each of [`ExtraMetrics::jobs_found`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub p_found: Vec<Point>,
    /// Reasons to doubt the result, and why it was simulated if it was to be solved.
    pub warnings: Vec<String>,
}

/// Which of the three ways gave a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Provenance {
    /// A model's steady state, computed.
    Solved,
    /// A model's steady state, sampled.
    Simulated,
    /// A trace's own jobs, from an empty queue.
    Replayed,
}

/// The range, low to high, in which each metric of a [`QueueResult`] lies. It is the error of the
/// calculation, not that of the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Uncertainty {
    pub kind: ErrorKind,
    pub mean_wait: [f64; 2],
    pub p_wait: [f64; 2],
    pub p99_wait: [f64; 2],
    pub loss: [f64; 2],
    pub abandoned: [f64; 2],
    pub mean_sojourn: [f64; 2],
    pub p99_sojourn: [f64; 2],
}

/// What the ranges of a result mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ErrorKind {
    /// What this very trace does, which says nothing of the next one.
    Exact,
    /// The truth lies inside.
    Bounds,
    /// Judged from the distance between a fine and a coarse solution.
    Estimate,
    /// At 95%, by Student's t over independent replications.
    ConfidenceInterval,
}

/// The algorithm behind a result. Lengths are in seconds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "algorithm", rename_all = "snake_case")]
pub enum Algorithm {
    /// There is one replication unless service times or patience are random.
    Replay { arrivals: u64, replications: usize },
    /// The arrivals are those of all replications, without their warm-up.
    Simulation {
        arrivals: u64,
        replications: usize,
        /// The largest relative error by Schreiber's LRE, where that was the stopping rule.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        lre: Option<f64>,
    },
    /// Ding and Decker, "Waiting Time Distribution of a Discrete SSMP/G/1 Queue".
    Iteration {
        slot: f64,
        cut_off: f64,
        /// The probability that the upper iterate leaves at the cut-off.
        edge_mass: f64,
        steps: u64,
        /// Δ of Ding and Decker's eq. 29.
        delta: f64,
        /// The mean wait of the iterates from below and from above.
        iterates: [f64; 2],
    },
    /// The direct solver, on levels of one `slot` up to `cut_off`.
    Galerkin {
        slot: f64,
        cut_off: f64,
        unknowns: usize,
    },
    /// Poisson arrivals with no place to wait: M/G/c/c.
    ErlangB,
    /// Poisson arrivals and exponential service: M/M/c.
    ErlangC,
    /// The same with exponential patience: M/M/c+M.
    ErlangA,
    /// The Markov chain of the jobs present and the model's state, with so many of each listed.
    MatrixAnalytic { levels: usize, phases: usize },
}

impl QueueResult {
    /// The same result on a clock on which everything lasts `factor` times as long. What
    /// [`Self::how`] says of slots stays as it was solved.
    pub fn with_times_scaled(mut self, factor: f64) -> Self {
        let error = &mut self.error;
        let values = [
            &mut self.mean_service,
            &mut self.mean_wait,
            &mut self.p99_wait,
            &mut self.mean_sojourn,
            &mut self.p99_sojourn,
        ];
        let ranges = [
            &mut error.mean_wait,
            &mut error.p99_wait,
            &mut error.mean_sojourn,
            &mut error.p99_sojourn,
        ];
        let times = self
            .tail
            .iter_mut()
            .chain(&mut self.p_wait_over)
            .map(|point| &mut point.at);
        let percentiles = self
            .percentiles
            .iter_mut()
            .chain(&mut self.sojourn_percentiles)
            .flat_map(|Point { estimate, .. }| {
                [&mut estimate.value, &mut estimate.low, &mut estimate.high]
            });
        for time in values
            .into_iter()
            .chain(ranges.into_iter().flatten())
            .chain(times)
            .chain(percentiles)
        {
            *time *= factor;
        }
        self
    }

    /// [`Self::mean_wait`] with its range.
    pub fn mean_wait_estimate(&self) -> Estimate {
        Estimate::new(self.mean_wait, self.error.mean_wait)
    }

    /// [`Self::p_wait`] with its range.
    pub fn p_wait_estimate(&self) -> Estimate {
        Estimate::new(self.p_wait, self.error.p_wait)
    }

    /// [`Self::p99_wait`] with its range.
    pub fn p99_wait_estimate(&self) -> Estimate {
        Estimate::new(self.p99_wait, self.error.p99_wait)
    }

    /// [`Self::loss`] with its range.
    pub fn loss_estimate(&self) -> Estimate {
        Estimate::new(self.loss, self.error.loss)
    }

    /// [`Self::abandoned`] with its range.
    pub fn abandoned_estimate(&self) -> Estimate {
        Estimate::new(self.abandoned, self.error.abandoned)
    }

    /// [`Self::mean_sojourn`] with its range.
    pub fn mean_sojourn_estimate(&self) -> Estimate {
        Estimate::new(self.mean_sojourn, self.error.mean_sojourn)
    }

    /// [`Self::p99_sojourn`] with its range.
    pub fn p99_sojourn_estimate(&self) -> Estimate {
        Estimate::new(self.p99_sojourn, self.error.p99_sojourn)
    }

    /// How the result was obtained and what its ranges are, in a few words.
    pub fn provenance(&self) -> String {
        let method = match self.method {
            Provenance::Solved => match self.how {
                Algorithm::ErlangB => "solved (Erlang B)",
                Algorithm::ErlangC => "solved (Erlang C)",
                Algorithm::ErlangA => "solved (Erlang A)",
                _ => "solved",
            },
            Provenance::Simulated => "simulated",
            Provenance::Replayed => "replayed",
        };
        let error = match self.error.kind {
            ErrorKind::Exact => "exact for this trace",
            ErrorKind::Bounds => "with bounds",
            ErrorKind::Estimate => "estimated error",
            ErrorKind::ConfidenceInterval => "95% interval",
        };
        format!("{method}, {error}")
    }
}
