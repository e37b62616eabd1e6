//! The least constant capacity at which some jobs meet a goal, and the curve around it.

use burstlab_capacity::Goal;
use burstlab_numeric::tournament::later;
use burstlab_queue::Outcome;
use burstlab_trace::Trace;

use crate::demand::Demand;
use crate::error::PlanError;
use crate::jobs::Stream;
use crate::levels::{Levels, first_holding};
use crate::pass::{constant, pass};
use crate::queue::OpenQueue;
use crate::spec::{CapacityUnit, PlanSpec};
use crate::tally::{Tally, allowed, delay};

const CURVE_POINTS: usize = 32;
const RATE_DIGITS: u32 = 3;

/// What a constant capacity achieves in a replay.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Replayed {
    /// In the plan's unit.
    pub capacity: f64,
    pub tally: Tally,
    /// What the goal limits, in the unit of its limit. A percentile is infinite if more jobs than
    /// it allows gave up or were blocked.
    pub value: f64,
    /// The share of the capacity that the offered work takes.
    pub utilization: f64,
    /// The longest wait and service of any job, in seconds. On a link it gives the buffer that
    /// loses nothing.
    pub max_response: f64,
}

/// The points of a plan's curve for these counts of servers, with the recorded durations. The
/// benchmark times this.
pub fn replay_servers(
    trace: &Trace,
    goal: Goal,
    counts: &[u32],
) -> Result<Vec<Replayed>, PlanError> {
    let spec = PlanSpec {
        unit: Some(CapacityUnit::Servers),
        ..PlanSpec::default()
    };
    let demand = Demand::new(trace, &OpenQueue::new(&spec, trace, false)?, None, &[], 0)?;
    let sizing = Sizing {
        queue: &demand.queue,
        stream: demand.jobs.all(),
        goal,
    };
    Ok(counts.iter().map(|&it| sizing.replay(it.into())).collect())
}

/// A goal for some jobs in a queue.
#[derive(Clone, Copy)]
pub(crate) struct Sizing<'a> {
    pub queue: &'a OpenQueue,
    pub stream: Stream<'a>,
    pub goal: Goal,
}

impl Sizing<'_> {
    pub fn levels(self) -> Levels {
        self.queue.levels(RATE_DIGITS)
    }

    pub fn faster(self, factor: f64) -> Self {
        let stream = self.stream.faster(factor);
        Self { stream, ..self }
    }

    pub fn part(self, index: usize, count: usize) -> Self {
        let stream = self.stream.part(index, count);
        Self { stream, ..self }
    }

    pub fn tally(self, capacity: f64) -> Tally {
        let mut tally = Tally::default();
        pass(
            self.queue,
            self.stream,
            &constant(capacity),
            |_, outcome| tally.add(outcome, self.goal),
        );
        tally
    }

    pub fn replay(self, capacity: f64) -> Replayed {
        let (mut tally, mut delays, mut max_response) = (Tally::default(), Vec::new(), 0.0_f64);
        pass(
            self.queue,
            self.stream,
            &constant(capacity),
            |_, outcome| {
                tally.add(outcome, self.goal);
                let time = match outcome {
                    Outcome::Served { wait, service } => {
                        max_response = later(max_response, wait + service);
                        delay(self.goal, wait, service)
                    }
                    Outcome::Blocked | Outcome::Abandoned => f64::INFINITY,
                };
                if time > 0.0 && self.goal.percent().is_some() {
                    delays.push(time as f32);
                }
            },
        );
        let may_be_late = (allowed(self.goal) * tally.arrivals as f64 * (1.0 + 1e-9)) as usize;
        let value = match self.goal.percent() {
            Some(_) if may_be_late >= delays.len() => 0.0,
            Some(_) => (*delays
                .select_nth_unstable_by(may_be_late, |a, b| b.total_cmp(a))
                .1)
                .into(),
            None => tally.measure(self.goal),
        };
        let utilization = self.saturating() / capacity;
        Replayed {
            capacity,
            tally,
            value,
            utilization,
            max_response,
        }
    }

    /// The capacity that the offered work would keep busy all the time.
    fn saturating(self) -> f64 {
        self.stream.offered() / f64::from(self.queue.spec.servers)
    }

    /// A queue that keeps every job must also keep up, or a longer trace would need more.
    fn lowest_level(self) -> u32 {
        match self.queue.spec.is_always_stable() {
            true => 1,
            false => self
                .levels()
                .at_least(self.saturating() * (1.0 + 1e-9))
                .max(1),
        }
    }

    /// Whether the goal is met, and by a queue that keeps up.
    pub fn is_enough(self, capacity: f64) -> bool {
        capacity >= self.levels().capacity(self.lowest_level())
            && self.tally(capacity).meets(self.goal)
    }

    pub fn least_capacity(self) -> Result<f64, PlanError> {
        let levels = self.levels();
        let stride = match levels {
            Levels::Whole(_) => 1 + (2.0 * self.saturating().sqrt()) as u32,
            Levels::Digits(_) => 256,
        };
        let lowest = self
            .lowest_level()
            .max(levels.at_least(self.saturating() * 1e-4));
        let holds = |level| self.tally(levels.capacity(level)).meets(self.goal);
        let reason = match self.goal {
            Goal::ResponsePercentile { .. } | Goal::MeanResponse(_)
                if self.queue.unit == CapacityUnit::Servers =>
            {
                "the jobs' own service takes longer than that"
            }
            _ if self.queue.spec.is_limited() => {
                "too many jobs arrive together for the limit on jobs or the buffer"
            }
            _ => "it would take more than 100,000 servers",
        };
        let level = first_holding(lowest, levels.last(), stride, holds);
        level.map(|it| levels.capacity(it)).ok_or(PlanError::Unmet {
            goal: self.goal,
            reason,
        })
    }

    /// The least capacity with servers as a fraction: where the goal is just met between the last
    /// count that misses it and the first that does not, on a logarithmic scale.
    pub fn as_fraction(self, least: f64) -> f64 {
        if self.queue.unit != CapacityUnit::Servers {
            return least;
        }
        let excess = |servers: f64| {
            self.tally(servers)
                .excess(self.goal)
                .clamp(0.05, 100.0)
                .ln()
        };
        let (below, at) = (
            if least > 1.0 {
                excess(least - 1.0)
            } else {
                100_f64.ln()
            },
            excess(least),
        );
        let fraction = if below > at {
            (below / (below - at)).clamp(0.01, 1.0)
        } else {
            1.0
        };
        (least - 1.0 + fraction).max(self.saturating().min(least))
    }

    /// Up to 32 capacities, rising, with `needed` among them.
    pub fn curve(self, needed: f64) -> Vec<Replayed> {
        let levels = self.levels();
        let lowest = levels
            .capacity(self.lowest_level())
            .max(0.4 * needed)
            .min(needed);
        let highest = match levels {
            Levels::Whole(_) => (1.6 * needed).max(needed + 4.0),
            Levels::Digits(_) => 1.8 * needed,
        };
        let step = (highest - lowest) / (CURVE_POINTS - 2) as f64;
        let evenly = (0..CURVE_POINTS - 1).map(|index| lowest + index as f64 * step);
        let mut tried: Vec<u32> = evenly
            .chain([needed])
            .map(|it| levels.at_least(it))
            .collect();
        tried.sort_unstable();
        tried.dedup();
        tried
            .into_iter()
            .map(|level| self.replay(levels.capacity(level)))
            .collect()
    }

    /// How many times as fast the jobs may come before this capacity is not enough, to about 1%.
    /// It is searched from 1 to `max`, and is 1 if there is no room.
    pub fn absorbed_growth(self, capacity: f64, max: f64) -> f64 {
        const STEP: f64 = 1.01;
        let fails = |steps: u32| !self.faster(STEP.powi(steps as i32)).is_enough(capacity);
        let first_failure = first_holding(1, max.log(STEP).ceil() as u32, 31, fails);
        first_failure.map_or(max, |steps| STEP.powi(steps as i32 - 1))
    }
}
