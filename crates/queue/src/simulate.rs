//! A model's arrivals through a queue, in independent replications.

use crate::error::{QueueError, positive};
use crate::metrics::{Delay, Metrics};
use crate::parts::Staged;
use crate::queue::Queue;
use crate::result::{Algorithm, ExtraMetrics, QueueResult};
use crate::run::batches::Batches;
use crate::run::lre::{Crossings, largest_error};
use crate::run::replications::Replications;
use crate::run::statistics::RunStatistics;
use crate::run::summary::summarize;
use crate::scenario::Scenario;
use crate::spec::QueueSpec;
use burstlab_model::Model;
use burstlab_numeric::units::{format_count, format_number};
use burstlab_work::Progress;

type Simulating = Staged<'static, Result<QueueResult, QueueError>>;

const REPLICATIONS: u64 = 20;
/// The batches that one worker is given at a time.
const BATCHES_PER_PART: u64 = 2;
/// Arrivals in each replication before the stopping rule is first asked.
const FIRST_ROUND: u64 = 50_000;
/// A batch should last this many times as long as the model and the queue take to forget their start.
const RELAXATION_TIMES: f64 = 50.0;
/// The usual limit on a simulation's arrivals.
const MAX_ARRIVALS: u64 = 100_000_000;
/// A model that changes state more often than this is too slow to simulate.
const MAX_TRANSITIONS_PER_ARRIVAL: f64 = 1e4;

/// When a simulation has run long enough. Unless its length is fixed, it also goes on until its
/// replications reach every percentile asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    /// When the 95% intervals of the mean wait and of any loss or abandonment are within this fraction of them.
    Precision(f64),
    /// When Schreiber's limited relative error (LRE) of P(wait > x) is at most `relative_error`
    /// wherever that probability is `down_to` or more. Both are above 0.
    Lre { relative_error: f64, down_to: f64 },
    /// After the most arrivals allowed.
    Length,
}

/// The plan of a simulation: its random numbers and its length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Simulation {
    /// The same seed gives the same result, on any platform and any number of workers.
    pub seed: u64,
    pub stop: Stop,
    /// The limit on arrivals over all replications, not counting warm-up. At least 1,000.
    pub max_arrivals: u64,
}

impl Simulation {
    /// To ±1%, or a few seconds' work.
    pub fn seeded(seed: u64) -> Self {
        Self {
            seed,
            stop: Stop::Precision(0.01),
            max_arrivals: MAX_ARRIVALS,
        }
    }

    /// For this many arrivals, whatever precision that gives.
    pub fn of_length(arrivals: u64, seed: u64) -> Self {
        Self {
            seed,
            stop: Stop::Length,
            max_arrivals: arrivals,
        }
    }
}

/// The queue's steady state under the model, with 95% intervals from 20 independent replications.
/// The result warns if the run was too short for the plan's precision or for the model.
pub fn simulate(
    model: &Model,
    spec: &QueueSpec,
    extras: &ExtraMetrics,
    plan: Simulation,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    simulating(Scenario::new(model, spec, extras), plan).finish(progress)
}

pub(crate) fn simulating(scenario: Scenario, plan: Simulation) -> Simulating {
    let start = || {
        let (queue, memory) = (scenario.queue()?, scenario.model.memory());
        let max_length = max_replication_length(&scenario.model, plan)?;
        let min_length = arrivals_in_period(&scenario, plan)?;
        let max_length = max_length.max(min_length);
        let first_length = match plan.stop {
            Stop::Length => max_length,
            _ => FIRST_ROUND
                .max(min_length)
                .max((RELAXATION_TIMES * memory) as u64)
                .min(max_length),
        };
        let state = SimulationState {
            scenario,
            plan,
            queue,
            memory,
            max_length,
            first_length,
            rounds: 0,
            runs: Vec::new(),
        };
        Ok(state.extended_by(first_length))
    };
    Staged::unless_refused(start())
}

/// A simulation under way. Each round adds a batch to every replication.
struct SimulationState {
    scenario: Scenario,
    plan: Simulation,
    queue: Queue,
    /// The arrivals that the model takes to forget its state.
    memory: f64,
    /// The most arrivals in one replication.
    max_length: u64,
    /// Arrivals in the first batch. No warm-up is shorter than a tenth of it.
    first_length: u64,
    rounds: u64,
    runs: Vec<RunStatistics>,
}

impl SimulationState {
    /// The arrivals in all replications so far.
    fn arrivals(&self) -> u64 {
        self.runs.iter().map(|run| run.arrivals).sum()
    }

    /// The arrivals in an average replication so far.
    fn length(&self) -> u64 {
        self.arrivals() / REPLICATIONS
    }

    fn extended_by(mut self, length: u64) -> Simulating {
        let numbers = self.rounds * REPLICATIONS..(self.rounds + 1) * REPLICATIONS;
        let part = |first: u64| Batches {
            scenario: self.scenario.clone(),
            seed: self.plan.seed,
            numbers: first..first + BATCHES_PER_PART,
            warm_up: length.max(self.first_length) / 10,
            length,
            period: self.scenario.period(),
            counts_crossings: matches!(self.plan.stop, Stop::Lre { .. }),
        };
        let parts: Vec<Batches> = numbers
            .step_by(BATCHES_PER_PART as usize)
            .map(part)
            .collect();
        let [before, after] = [0, length]
            .map(|more| ((self.length() + more) as f64 / self.max_length as f64).min(1.0));
        self.rounds += 1;
        Staged::round(parts, before..after, |done| {
            let batches = done.into_iter().collect::<Result<Vec<_>, _>>();
            Staged::unless_refused(batches.map(|batches| self.after_round(batches.concat())))
        })
    }

    /// Takes in a round, and decides on the next.
    fn after_round(mut self, batches: Vec<RunStatistics>) -> Simulating {
        match self.runs.is_empty() {
            true => self.runs = batches,
            false => self
                .runs
                .iter_mut()
                .zip(&batches)
                .for_each(|(run, more)| run.merge(more)),
        }
        let (length, needed) = (self.length(), self.length_needed());
        // Batches that are too short all understate the waits, so they are thrown away.
        if (self.first_length as f64) < needed && self.first_length < self.max_length {
            let longer = (2 * self.first_length)
                .max(length)
                .max((1.5 * needed) as u64);
            self.first_length = if longer > self.max_length / 3 {
                self.max_length
            } else {
                longer
            };
            self.runs.clear();
            let length = self.first_length;
            return self.extended_by(length);
        }
        let metrics = Replications::new(&self.runs);
        let (met, lre) = is_met(self.plan.stop, &self.runs, &metrics);
        let unreached = self.unreached_percentiles(&metrics);
        let is_done = met && (unreached.is_empty() || self.plan.stop == Stop::Length);
        match (length / 2).min(self.max_length.saturating_sub(length)) {
            more if more > 0 && !is_done => self.extended_by(more),
            _ => Staged::Finished(self.result(met, lre, &unreached)),
        }
    }

    /// The percentiles of the result that too few replications reach.
    fn unreached_percentiles(&self, metrics: &Replications) -> Vec<f64> {
        let extras = &self.scenario.extras;
        let mut unreached = Vec::new();
        for (delay, asked) in [
            (Delay::Wait, &extras.percentiles),
            (Delay::Sojourn, &extras.sojourn_percentiles),
        ] {
            let all = asked.iter().copied().chain([99.0]);
            unreached.extend(all.filter(|at| !metrics.reaches(delay, (100.0 - at) / 100.0)));
        }
        unreached
    }

    /// The arrivals that a batch needs for its empty start not to bias it.
    fn length_needed(&self) -> f64 {
        // A queue takes about wait / (1 − load) to forget that it started empty.
        let waits = self.runs.iter().map(|run| run.mean(Delay::Wait));
        let wait = waits.sum::<f64>() / REPLICATIONS as f64;
        let min_drift = if self.queue.is_always_stable() {
            0.01
        } else {
            0.0
        };
        let drift = (1.0 - self.queue.load()).abs().max(min_drift);
        // Many servers take a service time or so to fill.
        let settling = (wait / drift).max(self.queue.mean_service());
        RELAXATION_TIMES * (self.memory).max(settling / self.scenario.model.mean_gap())
    }

    fn result(
        &self,
        met: bool,
        lre: Option<f64>,
        unreached: &[f64],
    ) -> Result<QueueResult, QueueError> {
        let Self {
            scenario,
            queue,
            runs,
            ..
        } = self;
        let arrivals = self.arrivals();
        let how = Algorithm::Simulation {
            arrivals,
            replications: runs.len(),
            lre,
        };
        let mut result = summarize(runs, None, queue, &scenario.extras, how)?;
        if !met {
            result.warnings.push(format!(
                "the simulation stopped at its limit of {} arrivals, short of the precision asked for",
                format_count(arrivals)
            ));
        }
        if let Some(lowest) = unreached.iter().copied().reduce(f64::min) {
            result.warnings.push(format!(
                "{} arrivals are too few for percentile {lowest}: it rests on a few bursts and is probably too low, \
                 and its upper end is extrapolated. Simulate more arrivals",
                format_count(arrivals)
            ));
        }
        if queue.has_infinite_wait_moment(&scenario.model, 2) {
            result.warnings.push("the sizes are so heavy-tailed that the wait has no variance, so the true mean probably lies above its interval".to_owned());
        }
        let needed = self.length_needed();
        if (self.first_length as f64) < needed {
            result.warnings.push(format!(
                "the run is too short for how slowly this model and queue change, so the true waits may lie \
                 above the interval: simulate {} arrivals or more",
                format_number(needed * self.plan.max_arrivals as f64 / self.max_length as f64)
            ));
        }
        Ok(result)
    }
}

/// The mean arrivals in one period, which no batch can be shorter than; 0 if there is no period.
fn arrivals_in_period(scenario: &Scenario, plan: Simulation) -> Result<u64, QueueError> {
    let Some(period) = scenario.period() else {
        return Ok(0);
    };
    let each = (period / scenario.model.mean_gap()).ceil();
    let arrivals = each * REPLICATIONS as f64;
    match arrivals <= plan.max_arrivals.max(MAX_ARRIVALS) as f64 {
        true => Ok(each as u64),
        false => Err(QueueError::PeriodTooLong { period, arrivals }),
    }
}

/// The most arrivals in one replication.
fn max_replication_length(model: &Model, plan: Simulation) -> Result<u64, QueueError> {
    let cost = model.cost_per_arrival();
    if cost > MAX_TRANSITIONS_PER_ARRIVAL {
        return Err(QueueError::TooBusy(cost));
    }
    if plan.max_arrivals < 1000 {
        let value = plan.max_arrivals as f64;
        return Err(QueueError::OutOfRange {
            name: "the number of arrivals",
            value,
            expected: "at least 1,000",
        });
    }
    let each = plan.max_arrivals / REPLICATIONS;
    match plan.stop {
        Stop::Length => return Ok(each),
        Stop::Precision(precision) => positive("the precision", precision)?,
        Stop::Lre {
            relative_error,
            down_to,
        } => positive("the relative error", relative_error)
            .and(positive("LRE's lowest probability", down_to))?,
    };
    // The limit is there to bound the running time, so a model that is slow to generate gets fewer.
    Ok(((each as f64 / (cost / 4.0).max(1.0)) as u64).max(50))
}

/// Whether the stopping rule is met, and LRE's error if that is the rule.
fn is_met(stop: Stop, runs: &[RunStatistics], metrics: &Replications) -> (bool, Option<f64>) {
    match stop {
        Stop::Length => (true, None),
        Stop::Precision(precision) => {
            let estimates = [
                metrics.mean(Delay::Wait),
                metrics.loss(),
                metrics.abandoned(),
            ];
            (
                estimates
                    .iter()
                    .all(|estimate| estimate.value - estimate.low <= precision * estimate.value),
                None,
            )
        }
        Stop::Lre {
            relative_error,
            down_to,
        } => {
            let crossings: Vec<&Crossings> = runs
                .iter()
                .filter_map(|run| run.crossings.as_ref())
                .collect();
            let error = largest_error(metrics.pooled(Delay::Wait), &crossings, down_to);
            (error.is_some_and(|error| error <= relative_error), error)
        }
    }
}
