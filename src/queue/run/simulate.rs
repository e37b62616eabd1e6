//! A model's arrivals through a queue, in independent replications.

use super::lre::{Crossings, largest_error};
use super::replications::Replications;
use super::servers::Servers;
use super::tally::Tally;
use crate::model::{Arrival, Model};
use crate::numeric::Progress;
use crate::numeric::random::{Random, stream};
use crate::numeric::units::{format_count, format_number};
use crate::queue::error::positive;
use crate::queue::result::{Answers, Delay};
use crate::queue::{ErrorKind, Extras, How, Queue, QueueError, QueueResult, Station};

const REPLICATIONS: usize = 20;
/// Arrivals in each replication before the stopping rule is first asked.
const FIRST_ROUND: u64 = 50_000;
/// A replication should last this many times as long as the model remembers its state.
const MEMORIES: f64 = 50.0;
const MOST_MOVES_PER_ARRIVAL: f64 = 1e4;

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

struct Replication<'a> {
    arrivals: Box<dyn Iterator<Item = Arrival> + Send + 'a>,
    servers: Servers,
    random: Random,
}

impl Replication<'_> {
    fn run(&mut self, count: u64, station: &Station, tally: &mut Tally) {
        let arrivals = (0..count)
            .zip(&mut self.arrivals)
            .map(|(_, arrival)| arrival);
        tally.record(arrivals, station, &mut self.servers, &mut self.random);
    }
}

pub fn simulate(
    model: &Model,
    queue: &Queue,
    extras: &Extras,
    plan: Simulation,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    let station = Station::for_model(queue, model)?;
    let longest = longest_replication(model, plan)?;
    let memory = model.memory();
    let length_needed = |tallies: &[Tally]| {
        // A queue takes about wait / (1 − load) to forget that it started empty.
        let wait =
            tallies.iter().map(|run| run.mean(Delay::Wait)).sum::<f64>() / REPLICATIONS as f64;
        let drift = (1.0 - station.load)
            .abs()
            .max(if station.is_limited() { 0.01 } else { 0.0 });
        MEMORIES * memory.max(wait / model.mean_gap() / drift)
    };
    let mut target = match plan.stop {
        Stop::Length => longest,
        _ => FIRST_ROUND.max((MEMORIES * memory) as u64).min(longest),
    };
    let mut replications: Vec<Replication> = (0..REPLICATIONS as u64)
        .map(|index| Replication {
            arrivals: model.arrivals(stream(plan.seed, 2 * index)),
            servers: Servers::new(&station, !extras.jobs_found.is_empty()),
            random: stream(plan.seed, 2 * index + 1),
        })
        .collect();
    let mut empty = Tally::new(&station, extras);
    empty.crossings = matches!(plan.stop, Stop::Lre { .. }).then(Crossings::new);
    let mut tallies = vec![empty.clone(); REPLICATIONS];
    let mut warm_up = 0;
    let (met, lre) = loop {
        let measured = tallies[0].arrivals;
        // The queue starts empty, so a run that outgrows its warm-up a hundredfold starts anew.
        let restart = target > 100 * warm_up;
        for (index, (replication, tally)) in replications.iter_mut().zip(&mut tallies).enumerate() {
            if restart {
                replication.run((target / 10).saturating_sub(measured), &station, tally);
                *tally = empty.clone();
            }
            replication.run(target - tally.arrivals, &station, tally);
            let done = measured as f64
                + (target - measured) as f64 * (index + 1) as f64 / REPLICATIONS as f64;
            progress(done / longest as f64);
        }
        if restart {
            warm_up = (target / 10).max(measured);
        }
        let verdict = is_met(plan.stop, &tallies);
        if (verdict.0 && target as f64 >= length_needed(&tallies)) || target == longest {
            break verdict;
        }
        target = (target + target / 2).min(longest);
    };
    if let Some(limit) = station
        .work_limit
        .filter(|_| tallies.iter().all(|run| run.admitted() == 0.0))
    {
        return Err(QueueError::NothingFits(limit));
    }
    let arrivals = target * REPLICATIONS as u64;
    let how = How::Simulation {
        arrivals,
        replications: REPLICATIONS,
        lre,
    };
    let mut result = QueueResult::collect(
        &Replications::new(&tallies),
        &station,
        extras,
        ErrorKind::ConfidenceInterval,
        how,
    );
    if !met {
        result.warnings.push(format!(
            "the simulation stopped at its limit of {} arrivals, short of the precision asked for",
            format_count(arrivals)
        ));
    }
    if station.lacks_wait_moment(model, 2) {
        result.warnings.push("the sizes are so heavy-tailed that the wait has no variance, so the true mean probably lies above its interval".to_owned());
    }
    let needed = length_needed(&tallies);
    if (target as f64) < needed {
        result.warnings.push(format!(
            "the run is too short for how slowly this model and queue change, so the true waits may lie \
             above the interval: simulate {} arrivals or more",
            format_number(needed * REPLICATIONS as f64)
        ));
    }
    Ok(result)
}

/// The most arrivals in one replication.
fn longest_replication(model: &Model, plan: Simulation) -> Result<u64, QueueError> {
    let cost = model.cost_per_arrival();
    if cost > MOST_MOVES_PER_ARRIVAL {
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
    let each = plan.most_arrivals / REPLICATIONS as u64;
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
