//! A model's arrivals through a queue, in independent replications.

use super::lre::{Crossings, largest_error};
use super::replications::Replications;
use super::stretches::Stretches;
use super::tally::Tally;
use crate::Staged;
use crate::answers::{Answers, Delay};
use crate::error::positive;
use crate::{ErrorKind, Extras, How, Question, Queue, QueueError, QueueResult, QueueSpec};
use burstlab_model::Model;
use burstlab_numeric::units::{format_count, format_number};
use burstlab_work::Progress;

type Simulating = Staged<'static, Result<QueueResult, QueueError>>;

const REPLICATIONS: u64 = 20;
/// In one part of a round.
const STRETCHES_TOGETHER: u64 = 2;
/// Arrivals in each replication before the stopping rule is first asked.
const FIRST_ROUND: u64 = 50_000;
/// A replication should last this many times as long as the model remembers its state.
const MEMORIES: f64 = 50.0;
const MAX_MOVES_PER_ARRIVAL: f64 = 1e4;

/// When a simulation has run long enough.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stop {
    /// When the 95% intervals of the mean wait and of any loss are within this share of them.
    Precision(f64),
    /// When LRE's relative error of P(wait > x) is this small wherever that is `down_to` or more.
    Lre { relative_error: f64, down_to: f64 },
    /// After the most arrivals allowed.
    Length,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Simulation {
    pub seed: u64,
    pub stop: Stop,
    /// Over all replications, not counting warm-up.
    pub most_arrivals: u64,
}

impl Simulation {
    /// To ±1%, or a few seconds' work.
    pub fn seeded(seed: u64) -> Self {
        Self {
            seed,
            stop: Stop::Precision(0.01),
            most_arrivals: 100_000_000,
        }
    }

    pub fn of_length(arrivals: u64, seed: u64) -> Self {
        Self {
            seed,
            stop: Stop::Length,
            most_arrivals: arrivals,
        }
    }
}

pub fn simulate(
    model: &Model,
    queue: &QueueSpec,
    extras: &Extras,
    plan: Simulation,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    simulating(Question::new(model, queue, extras), plan).finish(progress)
}

pub(crate) fn simulating(question: Question, plan: Simulation) -> Simulating {
    let start = || {
        let (station, memory) = (question.station()?, question.model.memory());
        let longest = longest_replication(&question.model, plan)?;
        let first_length = match plan.stop {
            Stop::Length => longest,
            _ => FIRST_ROUND.max((MEMORIES * memory) as u64).min(longest),
        };
        let run = Run {
            question,
            plan,
            station,
            memory,
            longest,
            first_length,
            rounds: 0,
            tallies: Vec::new(),
        };
        Ok(run.extended_by(first_length))
    };
    Staged::unless_refused(start())
}

/// Each round adds a stretch to every replication.
struct Run {
    question: Question,
    plan: Simulation,
    station: Queue,
    memory: f64,
    longest: u64,
    /// Of the first stretch. No warm-up is shorter than a tenth of it.
    first_length: u64,
    rounds: u64,
    tallies: Vec<Tally>,
}

impl Run {
    fn length(&self) -> u64 {
        self.tallies.first().map_or(0, |tally| tally.arrivals)
    }

    fn extended_by(mut self, length: u64) -> Simulating {
        let numbers = self.rounds * REPLICATIONS..(self.rounds + 1) * REPLICATIONS;
        let part = |first: u64| Stretches {
            question: self.question.clone(),
            seed: self.plan.seed,
            numbers: first..first + STRETCHES_TOGETHER,
            warm_up: length.max(self.first_length) / 10,
            length,
            counts_crossings: matches!(self.plan.stop, Stop::Lre { .. }),
        };
        let parts: Vec<Stretches> = numbers
            .step_by(STRETCHES_TOGETHER as usize)
            .map(part)
            .collect();
        let [before, after] =
            [0, length].map(|more| (self.length() + more) as f64 / self.longest as f64);
        self.rounds += 1;
        Staged::round(parts, before..after, |done| {
            let stretches = done.into_iter().collect::<Result<Vec<_>, _>>();
            Staged::unless_refused(stretches.map(|stretches| self.with(stretches.concat())))
        })
    }

    /// Takes in a round, and decides on the next.
    fn with(mut self, stretches: Vec<Tally>) -> Simulating {
        match self.tallies.is_empty() {
            true => self.tallies = stretches,
            false => self
                .tallies
                .iter_mut()
                .zip(&stretches)
                .for_each(|(tally, more)| tally.merge(more)),
        }
        let (length, needed) = (self.length(), self.length_needed());
        // Stretches that are too short all understate the waits, so they are thrown away.
        if (self.first_length as f64) < needed && self.first_length < self.longest {
            let longer = (2 * self.first_length)
                .max(length)
                .max((1.5 * needed) as u64);
            self.first_length = if longer > self.longest / 3 {
                self.longest
            } else {
                longer
            };
            self.tallies.clear();
            let length = self.first_length;
            return self.extended_by(length);
        }
        let (met, lre) = is_met(self.plan.stop, &self.tallies);
        match (length / 2).min(self.longest - length) {
            more if more > 0 && !met => self.extended_by(more),
            _ => Staged::Finished(self.result(met, lre)),
        }
    }

    fn length_needed(&self) -> f64 {
        // A queue takes about wait / (1 − load) to forget that it started empty.
        let waits = self.tallies.iter().map(|run| run.mean(Delay::Wait));
        let wait = waits.sum::<f64>() / REPLICATIONS as f64;
        let least_drift = if self.station.is_limited() { 0.01 } else { 0.0 };
        let drift = (1.0 - self.station.load).abs().max(least_drift);
        MEMORIES
            * self
                .memory
                .max(wait / self.question.model.mean_gap() / drift)
    }

    fn result(&self, met: bool, lre: Option<f64>) -> Result<QueueResult, QueueError> {
        let Self {
            question,
            station,
            tallies,
            ..
        } = self;
        Tally::check_admitted(tallies, station)?;
        let arrivals = self.length() * REPLICATIONS;
        let how = How::Simulation {
            arrivals,
            replications: tallies.len(),
            lre,
        };
        let mut result = QueueResult::collect(
            &Replications::new(tallies),
            station,
            &question.extras,
            ErrorKind::ConfidenceInterval,
            how,
        );
        if !met {
            result.warnings.push(format!(
                "the simulation stopped at its limit of {} arrivals, short of the precision asked for",
                format_count(arrivals)
            ));
        }
        if station.lacks_wait_moment(&question.model, 2) {
            result.warnings.push("the sizes are so heavy-tailed that the wait has no variance, so the true mean probably lies above its interval".to_owned());
        }
        let needed = self.length_needed();
        if (self.first_length as f64) < needed {
            result.warnings.push(format!(
                "the run is too short for how slowly this model and queue change, so the true waits may lie \
                 above the interval: simulate {} arrivals or more",
                format_number(needed * self.plan.most_arrivals as f64 / self.longest as f64)
            ));
        }
        Ok(result)
    }
}

/// The most arrivals in one replication.
fn longest_replication(model: &Model, plan: Simulation) -> Result<u64, QueueError> {
    let cost = model.cost_per_arrival();
    if cost > MAX_MOVES_PER_ARRIVAL {
        return Err(QueueError::TooBusy(cost));
    }
    if plan.most_arrivals < 1000 {
        let value = plan.most_arrivals as f64;
        return Err(QueueError::OutOfRange {
            name: "the number of arrivals",
            value,
            expected: "at least 1,000",
        });
    }
    let each = plan.most_arrivals / REPLICATIONS;
    match plan.stop {
        Stop::Length => return Ok(each),
        Stop::Precision(share) => positive("the precision", share)?,
        Stop::Lre {
            relative_error,
            down_to,
        } => positive("the relative error", relative_error)
            .and(positive("LRE's lowest probability", down_to))?,
    };
    // The limit stands for a waiting time, so a model that is slow to generate gets fewer.
    Ok(((each as f64 / (cost / 4.0).max(1.0)) as u64).max(50))
}

/// Whether the stopping rule is met, and LRE's error if that is the rule.
fn is_met(stop: Stop, tallies: &[Tally]) -> (bool, Option<f64>) {
    let answers = Replications::new(tallies);
    match stop {
        Stop::Length => (true, None),
        Stop::Precision(share) => {
            let figures = [answers.mean(Delay::Wait), answers.loss()];
            (
                figures
                    .iter()
                    .all(|figure| figure.value - figure.low <= share * figure.value),
                None,
            )
        }
        Stop::Lre {
            relative_error,
            down_to,
        } => {
            let crossings: Vec<&Crossings> = tallies
                .iter()
                .filter_map(|run| run.crossings.as_ref())
                .collect();
            let error = largest_error(answers.pooled(Delay::Wait), &crossings, down_to);
            (error.is_some_and(|error| error <= relative_error), error)
        }
    }
}
