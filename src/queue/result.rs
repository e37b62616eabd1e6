//! The one result type that replaying, solving and simulating all give.

use serde::{Deserialize, Serialize};

use super::Station;
use crate::numeric::log_spaced;

/// Figures wanted beyond the usual ones.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Extras {
    /// P(wait > x) at each of these times.
    pub waits: Vec<f64>,
    /// The wait at each of these percentiles, such as 99.9.
    pub percentiles: Vec<f64>,
    /// The probability that an arrival finds this many jobs or more in the system.
    pub jobs_found: Vec<u32>,
}

/// Waits are in seconds, from arrival to the start of service, over the jobs that are admitted.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct QueueResult {
    pub load: f64,
    pub mean_service: f64,
    pub mean_wait: f64,
    pub p_wait: f64,
    pub p99_wait: f64,
    /// The share of arrivals that find no room.
    pub loss: f64,
    /// A sojourn is a wait and the service after it.
    pub mean_sojourn: f64,
    pub p99_sojourn: f64,
    pub method: Obtained,
    pub error: Uncertainty,
    pub how: How,
    /// P(wait > x) at rising times x, as far out as the method can see.
    pub tail: Vec<Point>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub p_wait_over: Vec<Point>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub percentiles: Vec<Point>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub p_found: Vec<Point>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Obtained {
    Solved,
    Simulated,
    Replayed,
}

/// The range, low to high, in which each figure lies.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Uncertainty {
    pub kind: ErrorKind,
    pub mean_wait: [f64; 2],
    pub p_wait: [f64; 2],
    pub p99_wait: [f64; 2],
    pub loss: [f64; 2],
    pub mean_sojourn: [f64; 2],
    pub p99_sojourn: [f64; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ErrorKind {
    /// What this very trace does, which says nothing of the next one.
    Exact,
    Bounds,
    Estimate,
    /// At 95%.
    ConfidenceInterval,
}

/// The algorithm behind a result. Lengths are in seconds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "algorithm", rename_all = "snake_case")]
pub enum How {
    Replay {
        arrivals: u64,
        replications: usize,
    },
    Simulation {
        arrivals: u64,
        replications: usize,
        /// The largest relative error by Schreiber's LRE, where that was the stopping rule.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        lre: Option<f64>,
    },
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
    Galerkin {
        slot: f64,
        cut_off: f64,
        unknowns: usize,
    },
}

/// A figure with its range.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

/// A figure at some time, percentile or count.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Point {
    pub at: f64,
    #[serde(flatten)]
    pub figure: Figure,
}

impl Figure {
    pub fn exact(value: f64) -> Self {
        Self {
            value,
            low: value,
            high: value,
        }
    }

    /// Of a quantity that cannot be negative.
    pub fn around(value: f64, margin: f64) -> Self {
        Self {
            value: value.max(0.0),
            low: (value - margin).max(0.0),
            high: (value + margin).max(0.0),
        }
    }

    fn new(value: f64, [low, high]: [f64; 2]) -> Self {
        Self { value, low, high }
    }

    /// The larger distance from the value to an end of its range.
    pub fn margin(self) -> f64 {
        (self.high - self.value).max(self.value - self.low)
    }

    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    fn at_most(self, most: f64) -> Self {
        Self {
            value: self.value.min(most),
            low: self.low.min(most),
            high: self.high.min(most),
        }
    }

    fn range(self) -> [f64; 2] {
        [self.low, self.high]
    }
}

/// The two delays that a job has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delay {
    Wait,
    Sojourn,
}

/// What a method must tell for its result to be put together.
pub(super) trait Answers {
    fn mean(&self, delay: Delay) -> Figure;
    /// P(wait > `time`).
    fn exceeding(&self, time: f64) -> Figure;
    /// The shortest delay that is exceeded with no more than this probability.
    fn exceeded_with(&self, delay: Delay, probability: f64) -> Figure;
    fn loss(&self) -> Figure;
    /// The probability of finding `jobs` or more, where the method knows it.
    fn finding(&self, jobs: u32) -> Option<Figure>;
    /// The smallest tail probability that is worth drawing.
    fn tail_floor(&self) -> f64;
    /// A time near this one at which the tail is cheap to read.
    fn tail_point_near(&self, time: f64) -> f64 {
        time
    }
}

impl QueueResult {
    pub(super) fn collect(
        answers: &impl Answers,
        station: &Station,
        extras: &Extras,
        kind: ErrorKind,
        how: How,
    ) -> Self {
        let [mean_wait, mean_sojourn] =
            [Delay::Wait, Delay::Sojourn].map(|delay| answers.mean(delay));
        let [p99_wait, p99_sojourn] =
            [Delay::Wait, Delay::Sojourn].map(|delay| answers.exceeded_with(delay, 0.01));
        let exceeding = |at: f64| Point {
            at,
            figure: answers.exceeding(at).at_most(1.0),
        };
        let percentile = |at: f64| Point {
            at,
            figure: answers.exceeded_with(Delay::Wait, (100.0 - at) / 100.0),
        };
        let found = |jobs: u32| {
            Some(Point {
                at: jobs.into(),
                figure: answers.finding(jobs)?.at_most(1.0),
            })
        };
        let p_wait = exceeding(0.0).figure;
        let loss = if station.is_limited() {
            answers.loss().at_most(1.0)
        } else {
            Figure::exact(0.0)
        };
        let mut tail: Vec<Point> = tail_times(answers, station)
            .into_iter()
            .map(exceeding)
            .collect();
        tail.retain(|point| point.figure.value > 0.0);
        let p_found: Vec<Point> = extras
            .jobs_found
            .iter()
            .copied()
            .filter_map(found)
            .collect();
        let mut warnings = Vec::new();
        if p_found.len() < extras.jobs_found.len() {
            warnings.push("this solver does not count the jobs that an arrival finds; simulate the queue for that".to_owned());
        }
        Self {
            load: station.load,
            mean_service: station.mean_service,
            mean_wait: mean_wait.value,
            p_wait: p_wait.value,
            p99_wait: p99_wait.value,
            loss: loss.value,
            mean_sojourn: mean_sojourn.value,
            p99_sojourn: p99_sojourn.value,
            method: match how {
                How::Replay { .. } => Obtained::Replayed,
                How::Simulation { .. } => Obtained::Simulated,
                How::Iteration { .. } | How::Galerkin { .. } => Obtained::Solved,
            },
            error: Uncertainty {
                kind,
                mean_wait: mean_wait.range(),
                p_wait: p_wait.range(),
                p99_wait: p99_wait.range(),
                loss: loss.range(),
                mean_sojourn: mean_sojourn.range(),
                p99_sojourn: p99_sojourn.range(),
            },
            how,
            tail,
            p_wait_over: extras.waits.iter().copied().map(exceeding).collect(),
            percentiles: extras.percentiles.iter().copied().map(percentile).collect(),
            p_found,
            warnings,
        }
    }

    /// The same result on a clock on which everything lasts `factor` times as long. What
    /// [`Self::how`] says of slots stays as it was solved.
    pub fn with_times_scaled(mut self, factor: f64) -> Self {
        let error = &mut self.error;
        let figures = [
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
            .flat_map(|Point { figure, .. }| {
                [&mut figure.value, &mut figure.low, &mut figure.high]
            });
        for time in figures
            .into_iter()
            .chain(ranges.into_iter().flatten())
            .chain(times)
            .chain(percentiles)
        {
            *time *= factor;
        }
        self
    }

    pub fn mean_wait_figure(&self) -> Figure {
        Figure::new(self.mean_wait, self.error.mean_wait)
    }

    pub fn p_wait_figure(&self) -> Figure {
        Figure::new(self.p_wait, self.error.p_wait)
    }

    pub fn p99_wait_figure(&self) -> Figure {
        Figure::new(self.p99_wait, self.error.p99_wait)
    }

    pub fn loss_figure(&self) -> Figure {
        Figure::new(self.loss, self.error.loss)
    }

    pub fn mean_sojourn_figure(&self) -> Figure {
        Figure::new(self.mean_sojourn, self.error.mean_sojourn)
    }

    pub fn p99_sojourn_figure(&self) -> Figure {
        Figure::new(self.p99_sojourn, self.error.p99_sojourn)
    }

    /// How the result was obtained and what its ranges are, in a few words.
    pub fn provenance(&self) -> String {
        let method = match self.method {
            Obtained::Solved => "solved",
            Obtained::Simulated => "simulated",
            Obtained::Replayed => "replayed",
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

/// Times that draw the tail smoothly on a linear and on a logarithmic axis.
fn tail_times(answers: &impl Answers, station: &Station) -> Vec<f64> {
    const LINEAR_POINTS: u32 = 32;
    const LOG_POINTS: usize = 64;
    let last = answers
        .exceeded_with(Delay::Wait, answers.tail_floor())
        .value
        * (1.0 - 1e-6);
    if last <= 0.0 {
        return vec![0.0];
    }
    let first = station.mean_service.min(last) / 20.0;
    let linear = (0..LINEAR_POINTS).map(|step| last * f64::from(step) / f64::from(LINEAR_POINTS));
    let times = linear.chain(log_spaced(first, last, LOG_POINTS));
    let mut times: Vec<f64> = times.map(|time| answers.tail_point_near(time)).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}
