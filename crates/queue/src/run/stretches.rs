//! Stretches of a simulation. Each starts afresh from a seed of its own, so any worker can run it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::lre::Crossings;
use super::servers::Servers;
use super::tally::Tally;
use crate::{Question, QueueError};
use burstlab_numeric::random::stream;
use burstlab_work::Part;
use burstlab_work::Progress;

#[derive(Serialize, Deserialize)]
pub struct Stretches {
    pub question: Question,
    pub seed: u64,
    /// Each stretch of a simulation has another number.
    pub numbers: Range<u64>,
    /// Arrivals that are left out, and arrivals that are counted after them.
    pub warm_up: u64,
    pub length: u64,
    pub counts_crossings: bool,
}

impl Part for Stretches {
    type Output = Result<Vec<Tally>, QueueError>;

    fn run(&self, progress: Progress) -> Self::Output {
        let Question { model, extras, .. } = &self.question;
        let station = self.question.station()?;
        let mut empty = Tally::new(&station, extras);
        empty.crossings = self.counts_crossings.then(Crossings::new);
        let Range { start, end } = self.numbers;
        let stretch = |number: u64| {
            progress((number - start) as f64 / (end - start) as f64);
            let mut arrivals = model.arrivals(stream(self.seed, 2 * number));
            let mut random = stream(self.seed, 2 * number + 1);
            let mut servers = Servers::new(&station, !extras.jobs_found.is_empty());
            let mut run = |count: u64| {
                let mut tally = empty.clone();
                let arrivals = (0..count).zip(&mut arrivals).map(|(_, arrival)| arrival);
                tally.record(arrivals, &station, &mut servers, &mut random);
                tally
            };
            run(self.warm_up);
            run(self.length)
        };
        Ok((start..end).map(stretch).collect())
    }
}
