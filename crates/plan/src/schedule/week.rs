//! A week's capacities, and what they achieve on a trace.

use std::ops::Range;

use burstlab_capacity::Goal;
use burstlab_model::DAY;
use serde::{Deserialize, Serialize};

use crate::demand::Demand;
use crate::pass::{Step, pass};
use crate::tally::Tally;
use crate::times::Times;

/// A capacity for each of a week's equal periods, from Monday 00:00. Not all are 0.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Week(pub Vec<f64>);

/// What the jobs that arrived in one period of a trace met.
#[derive(Clone, Debug, PartialEq)]
pub struct Period {
    /// Local seconds.
    pub start: f64,
    pub capacity: f64,
    pub tally: Tally,
}

impl Week {
    /// Seconds in a period.
    pub fn every(&self) -> f64 {
        7.0 * DAY / self.0.len() as f64
    }

    pub fn mean(&self) -> f64 {
        self.0.iter().sum::<f64>() / self.0.len() as f64
    }

    pub fn peak(&self) -> f64 {
        self.0.iter().copied().fold(0.0, f64::max)
    }

    /// The periods of the trace that have arrivals, in order.
    pub(crate) fn replay(&self, demand: &Demand, goal: Goal) -> Vec<Period> {
        let (every, clock) = (self.every(), &demand.clock);
        let (mut steps, mut starts, mut now) = (Vec::new(), Vec::new(), 0.0);
        while now <= demand.duration() + 7.0 * DAY {
            // The margin keeps a time that rounding left just short of a boundary out of the old period.
            let local = clock.local(now + 1e-3);
            let number = (local / every).floor();
            let capacity = self.0[number.rem_euclid(self.0.len() as f64) as usize];
            steps.push(Step {
                start: now,
                capacity,
            });
            starts.push(number * every);
            let change = clock
                .changes()
                .iter()
                .map(|it| it.at)
                .find(|&at| at > now + 1e-3);
            let end = now + (number + 1.0) * every - (local - 1e-3);
            now = ((end * 1e6).round() / 1e6).min(change.unwrap_or(f64::INFINITY));
        }
        steps.push(Step {
            start: now,
            capacity: self.peak(),
        });
        by_period(demand, goal, &steps, &steps[..starts.len()], |index| {
            starts[index]
        })
    }
}

/// What a constant capacity achieves in each of `bounds`' periods, which start at these seconds
/// after the first arrival.
pub(crate) fn replay_constant(
    demand: &Demand,
    goal: Goal,
    capacity: f64,
    bounds: &[f64],
) -> Vec<Period> {
    let steps: Vec<Step> = bounds
        .iter()
        .map(|&start| Step { start, capacity })
        .collect();
    by_period(demand, goal, &steps, &steps, |index| {
        demand.clock.local(bounds[index])
    })
}

fn by_period(
    demand: &Demand,
    goal: Goal,
    steps: &[Step],
    periods: &[Step],
    local_start: impl Fn(usize) -> f64,
) -> Vec<Period> {
    let ranges = arrivals_by_step(periods, demand.jobs.times());
    let (mut tallies, mut current) = (vec![Tally::default(); periods.len()], 0);
    pass(&demand.queue, demand.jobs.all(), steps, |index, outcome| {
        while index >= ranges[current].end {
            current += 1;
        }
        tallies[current].add(outcome, goal);
    });
    let period = |(index, tally)| Period {
        start: local_start(index),
        capacity: periods[index].capacity,
        tally,
    };
    let all = tallies.into_iter().enumerate().map(period);
    all.filter(|period: &Period| period.tally.arrivals > 0)
        .collect()
}

/// The indices of the arrivals in each step. The last step takes all that are left.
pub(super) fn arrivals_by_step(steps: &[Step], times: Times) -> Vec<Range<usize>> {
    let first = |index: usize| match steps.get(index) {
        Some(step) => times.count_while(|time| time < step.start),
        None => times.len(),
    };
    (0..steps.len())
        .map(|index| first(index)..first(index + 1))
        .collect()
}

/// The sum over all periods.
pub fn overall(periods: &[Period]) -> Tally {
    (periods.iter()).fold(Tally::default(), |sum, period| sum.merged(period.tally))
}
