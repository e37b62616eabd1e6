//! Batches of a simulation. Each starts afresh from a seed of its own, so any worker can run it.

use std::cell::Cell;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::lre::Crossings;
use super::statistics::RunStatistics;
use crate::error::QueueError;
use crate::scenario::Scenario;
use burstlab_numeric::random::stream;
use burstlab_work::{Part, Progress};

/// A few independent batches of equal length.
#[derive(Serialize, Deserialize)]
pub struct Batches {
    pub(crate) scenario: Scenario,
    pub(crate) seed: u64,
    /// A batch's number picks its random streams, so no two of a simulation have the same.
    pub(crate) numbers: Range<u64>,
    /// Arrivals at the start of each batch that are left out.
    pub(crate) warm_up: u64,
    /// Arrivals that are counted after them.
    pub(crate) length: u64,
    /// Seconds. If it is set, the warm-up and the count each last a whole number of these periods,
    /// with about that many arrivals.
    pub(crate) period: Option<f64>,
    pub(crate) counts_crossings: bool,
}

impl Part for Batches {
    type Output = Result<Vec<RunStatistics>, QueueError>;

    fn run(&self, progress: Progress) -> Self::Output {
        let Scenario { model, extras, .. } = &self.scenario;
        let queue = self.scenario.queue()?;
        let mut empty = RunStatistics::new(&queue, extras);
        empty.crossings = self.counts_crossings.then(Crossings::new);
        let Range { start, end } = self.numbers;
        let batch = |number: u64| {
            progress((number - start) as f64 / (end - start) as f64);
            let (warm_up, total, [start, end]) = match self.period {
                None => (
                    self.warm_up,
                    self.warm_up + self.length,
                    [0.0, f64::INFINITY],
                ),
                Some(period) => {
                    let [warm_up, counted] = [self.warm_up, self.length].map(|count| {
                        (count as f64 * model.mean_gap() / period).round().max(1.0) * period
                    });
                    (0, u64::MAX, [warm_up, warm_up + counted])
                }
            };
            let (warm_up, mut now) = (Cell::new(warm_up), 0.0);
            let numbered = (0..total).zip(model.arrivals(stream(self.seed, 2 * number)));
            let arrivals = numbered.map_while(|(_, arrival)| {
                let time = now;
                now += arrival.gap;
                warm_up.set(warm_up.get() + u64::from(time < start));
                (time < end).then_some(arrival)
            });
            let random = stream(self.seed, 2 * number + 1);
            (empty.clone()).with_run(&queue, arrivals, &warm_up, random)
        };
        Ok((start..end).map(batch).collect())
    }
}
