//! Successive halving: many candidates are refined a little, and fewer and fewer further.
//!
//! How near a candidate starts says little about how near it ends, and refining all to the end
//! would take too long.

use std::ops::Range;

use super::built::BuiltCandidates;
use super::designs::{self, Design};
use super::targets::LOADS;
use super::trial::{Refined, Trial};
use crate::baseline::ReplayBaseline;
use crate::parts::Staged;

/// The steps of refinement in each of the three rounds.
const STEPS: [usize; 3] = [2, 3, 20];
/// The fraction of a search's progress that is done when each round starts.
const ROUND_STARTS: [f64; 3] = [0.1, 0.5, 0.7];

/// The settings of one search.
pub(super) struct SuccessiveHalving {
    /// Whether it tries the extended set of designs.
    is_extended: bool,
    /// The first round uses only the queues at these indices of [`LOADS`].
    first_round_loads: &'static [usize],
    /// How many candidates go on to the second round, and to the third.
    survivors: [usize; 2],
    /// Its part of the whole fit's progress.
    span: Range<f64>,
}

impl SuccessiveHalving {
    pub const QUICK: Self = Self {
        is_extended: false,
        first_round_loads: &[1, 3, 6],
        survivors: [2, 1],
        span: 0.0..0.7,
    };

    /// Takes five to ten times as long.
    pub const THOROUGH: Self = Self {
        is_extended: true,
        first_round_loads: &[0, 1, 3, 6, 7],
        survivors: [4, 2],
        span: 0.7..1.0,
    };

    /// The families of designs that it tries. The first round takes one candidate from each.
    pub fn families(
        &self,
        baseline: &ReplayBaseline,
        arrivals: usize,
        has_sizes: bool,
    ) -> Vec<Vec<Design>> {
        let longest_wait = baseline.replays[LOADS.len() - 1].quantiles[2];
        designs::families(arrivals, longest_wait, has_sizes, self.is_extended)
    }

    /// The whole fit's progress once the candidates of `built` out of `count` families are built.
    pub fn progress_after(&self, built: usize, count: usize) -> f64 {
        self.progress_at(ROUND_STARTS[0] * built as f64 / count as f64)
    }

    fn progress_at(&self, fraction: f64) -> f64 {
        self.span.start + fraction * (self.span.end - self.span.start)
    }

    /// The best candidate of these families, all of which must be built.
    pub fn run<'a>(
        &self,
        families: &[Vec<Design>],
        candidates: &BuiltCandidates,
        baseline: &ReplayBaseline,
        arrivals: usize,
    ) -> Staged<'a, Option<Refined>> {
        let first_trials = families.iter().map(|family| Trial {
            candidates: candidates.of(family),
            baseline: baseline.select(self.first_round_loads),
            arrivals,
            steps: STEPS[0],
        });
        let next_round = |count: usize, steps: usize, span: Range<f64>| {
            let baseline = baseline.clone();
            move |results: Vec<Option<Refined>>| {
                let trials = ranked(results).take(count).map(|survivor| Trial {
                    candidates: vec![survivor.candidate],
                    baseline: baseline.clone(),
                    arrivals,
                    steps,
                });
                Staged::round(trials, span, Staged::Finished)
            }
        };
        let [first, second, third] = ROUND_STARTS.map(|start| self.progress_at(start));
        Staged::round(first_trials, first..second, Staged::Finished)
            .and_then(next_round(self.survivors[0], STEPS[1], second..third))
            .and_then(next_round(
                self.survivors[1],
                STEPS[2],
                third..self.span.end,
            ))
            .map(|results| ranked(results).next())
    }
}

/// The lowest cost first.
fn ranked(results: Vec<Option<Refined>>) -> impl Iterator<Item = Refined> {
    let mut results: Vec<Refined> = results.into_iter().flatten().collect();
    results.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    results.into_iter()
}
