//! Designs compete in heats and a final, and the winners are refined to the end.

use std::ops::Range;

use super::LOADS;
use super::designs::{self, Design};
use super::trial::{Draft, Refined, Trial};
use crate::Staged;
use crate::miss::ReplayBaseline;
use crate::sizes::SizeBins;
use burstlab_stats::Measurements;
use burstlab_work::Progress;

/// Steps of refinement: for each family of designs, for the best of those, and for the winners.
const HEAT_STEPS: usize = 2;
const FINAL_STEPS: usize = 3;
const MAX_STEPS: usize = 20;

pub(super) struct Contest {
    is_rich: bool,
    /// Which of `LOADS` the heats are run at.
    heat_loads: &'static [usize],
    finalists: usize,
    winners: usize,
    /// Its share of the whole fit's progress.
    span: Range<f64>,
}

impl Contest {
    pub const QUICK: Self = Self {
        is_rich: false,
        heat_loads: &[1, 3, 6],
        finalists: 2,
        winners: 1,
        span: 0.0..0.7,
    };

    /// Takes five to ten times as long.
    pub const THOROUGH: Self = Self {
        is_rich: true,
        heat_loads: &[0, 1, 3, 6, 7],
        finalists: 4,
        winners: 2,
        span: 0.7..1.0,
    };

    pub fn run<'a>(
        &self,
        measurements: &Measurements,
        sizes: Option<&SizeBins>,
        yardstick: &ReplayBaseline,
        progress: Progress,
    ) -> Staged<'a, Refined> {
        let at = |share: f64| self.span.start + share * (self.span.end - self.span.start);
        let arrivals = measurements.summary().arrivals;
        let longest_wait = yardstick.replays[LOADS.len() - 1].quantiles[2];
        let families = designs::families(arrivals, longest_wait, sizes.is_some(), self.is_rich);
        let heat = |(done, family): (usize, &Vec<Design>)| {
            progress(at(0.1 * done as f64 / families.len() as f64));
            let drafts = family
                .iter()
                .filter_map(|design| Draft::new(design, measurements, sizes));
            Trial {
                drafts: drafts.collect(),
                yardstick: yardstick.select(self.heat_loads),
                arrivals,
                steps: HEAT_STEPS,
            }
        };
        let next_round = |count: usize, steps: usize, span: Range<f64>| {
            let yardstick = yardstick.clone();
            move |results: Vec<Refined>| {
                let trial = |(_, draft)| Trial {
                    drafts: vec![draft],
                    yardstick: yardstick.clone(),
                    arrivals,
                    steps,
                };
                Staged::round(
                    ranked(results).take(count).map(trial),
                    span,
                    Staged::Finished,
                )
            }
        };
        let heats = families.iter().enumerate().map(heat);
        Staged::round(heats, at(0.1)..at(0.5), Staged::Finished)
            .and_then(next_round(self.finalists, FINAL_STEPS, at(0.5)..at(0.7)))
            .and_then(next_round(self.winners, MAX_STEPS, at(0.7)..at(1.0)))
            .map(|results| ranked(results).next())
    }
}

/// The least cost first.
fn ranked(results: Vec<Refined>) -> impl Iterator<Item = (f64, Draft)> {
    let mut results: Vec<(f64, Draft)> = results.into_iter().flatten().collect();
    results.sort_by(|a, b| a.0.total_cmp(&b.0));
    results.into_iter()
}
