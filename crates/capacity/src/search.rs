//! Searches for the edge between queues that meet a goal and queues that do not.

use std::cell::Cell;
use std::ops::RangeInclusive;

use burstlab_queue::{QueueError, QueueResult, QueueSpec};
use burstlab_work::Progress;

use crate::arrivals::Arrivals;
use crate::target::Goal;
use crate::traffic::Traffic;

/// A load is found to this share of itself, or until the goal is met this nearly.
const TOLERANCE: f64 = 1e-3;
const MAX_TRIALS: usize = 40;

/// One queue that was tried.
pub struct Trial {
    pub queue: QueueSpec,
    /// None where the queue is unstable or its buffer is too small for any job.
    pub result: Option<QueueResult>,
    /// The logarithm of the achieved value over the goal's limit.
    excess: f64,
}

impl Trial {
    pub fn is_met(&self) -> bool {
        self.excess <= 0.0
    }
}

type Tried = Result<Trial, QueueError>;

/// The first count at which a condition holds, and the one before it, each with its trial.
pub struct Edge {
    pub before: Option<(u32, Trial)>,
    pub holding: Option<(u32, Trial)>,
}

/// The searches for one goal. They report progress by the trials made, as their number is not known ahead.
pub struct Search<'a> {
    goal: Goal,
    progress: Progress<'a>,
    trials: Cell<i32>,
}

impl<'a> Search<'a> {
    pub fn new(goal: Goal, progress: Progress<'a>) -> Self {
        Self {
            goal,
            progress,
            trials: Cell::new(0),
        }
    }

    pub fn trial(&self, traffic: &Traffic<impl Arrivals>, queue: QueueSpec) -> Tried {
        (self.progress)(1.0 - 0.85_f64.powi(self.trials.replace(self.trials.get() + 1)));
        let result = match traffic.through(&queue, &self.goal.extras()) {
            Err(QueueError::Unstable(_) | QueueError::NothingFits(_) | QueueError::NoneServed) => {
                None
            }
            result => Some(result?),
        };
        let excess = result
            .as_ref()
            .map_or(f64::INFINITY, |result| self.goal.excess(result));
        Ok(Trial {
            queue,
            result,
            excess,
        })
    }

    /// The trial at the highest load, up to `highest`, that meets the goal. It is found by false
    /// position on the load's logarithm, with bisection whenever one end of the bracket stands still.
    pub fn highest_load(
        &self,
        highest: f64,
        try_load: impl Fn(f64) -> Tried,
    ) -> Result<Option<Trial>, QueueError> {
        let mut met: Option<(f64, Trial)> = None;
        let mut missed: Option<(f64, f64)> = None;
        let (mut load, mut streak) = (0.5, 0_i32);
        for _ in 0..MAX_TRIALS {
            let trial = try_load(load)?;
            if trial.is_met() {
                (met, streak) = (Some((load, trial)), streak.max(0) + 1);
            } else {
                (missed, streak) = (Some((load, trial.excess)), streak.min(0) - 1);
            }
            load = match (&met, missed) {
                (Some((low, trial)), _) if *low >= highest || trial.excess > -TOLERANCE => break,
                (Some((low, _)), Some((high, _)))
                    if high < low * (1.0 + TOLERANCE * (1.0 - low).abs().clamp(0.01, 1.0)) =>
                {
                    break;
                }
                (Some((low, trial)), Some((high, excess))) => {
                    let share = trial.excess / (trial.excess - excess);
                    let is_usable = streak.abs() < 3 && share > 0.0 && share < 1.0;
                    low * (high / low).powf(if is_usable {
                        share.clamp(0.02, 0.98)
                    } else {
                        0.5
                    })
                }
                (Some((low, _)), None) if highest < 1.0 => (1.0 - (1.0 - low) / 3.0).min(highest),
                (Some((low, _)), None) => (2.0 * low).min(highest),
                (None, _) if load < 1e-12 => break,
                (None, _) => load / 2.0_f64.powi(-streak),
            };
        }
        Ok(met.map(|(_, trial)| trial))
    }

    /// The first of `counts` whose trial meets the goal (if `wanted`) or misses it (if not).
    pub fn first(
        &self,
        counts: RangeInclusive<u32>,
        wanted: bool,
        try_count: impl Fn(u32) -> Tried,
    ) -> Result<Edge, QueueError> {
        self.first_near(*counts.start(), 1, counts, wanted, try_count)
    }

    /// The same, by steps from a `guess` that start at `stride` and double, and then by bisection.
    pub fn first_near(
        &self,
        guess: u32,
        mut stride: u32,
        counts: RangeInclusive<u32>,
        wanted: bool,
        try_count: impl Fn(u32) -> Tried,
    ) -> Result<Edge, QueueError> {
        let mut edge = Edge {
            before: None,
            holding: None,
        };
        let (min, max) = counts.into_inner();
        let mut count = guess.min(max).max(min);
        loop {
            let trial = try_count(count)?;
            let side = if trial.is_met() == wanted {
                &mut edge.holding
            } else {
                &mut edge.before
            };
            *side = Some((count, trial));
            count = match (&edge.before, &edge.holding) {
                (Some((low, _)), Some((high, _))) if high - low > 1 => low + (high - low) / 2,
                (Some((low, _)), None) if *low < max => low.saturating_add(stride).min(max),
                (None, Some((high, _))) if *high > min => high.saturating_sub(stride).max(min),
                _ => return Ok(edge),
            };
            stride = stride.saturating_mul(2);
        }
    }
}
