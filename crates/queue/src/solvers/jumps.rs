//! Jumps in the distribution of the work, where gaps and service times take separate values.
//!
//! A solver that rounds, or that fits polynomials, smooths them away. A fine and a coarse solution
//! do so alike, so their distance does not show that error.

use super::input::{JobKind, MarkovInput};

/// Jumps count where two jobs have the same step with this probability.
const NOTABLE_TIES: f64 = 0.02;
/// Of each distribution's values, only so many of the likeliest are looked at.
const MAX_VALUES: usize = 64;
/// Spacings are tried that divide one of the likeliest rises into up to this many parts.
const CANDIDATES: usize = 8;
/// With so few different rises, and at least this share of steps discrete, the work is a sum of few
/// values. Those may lie as far apart as the rises do.
const FEW_RISES: usize = 12;
const ALL_DISCRETE: f64 = 0.9;
/// Steps keep the work near multiples of a spacing if their mean cosine at that period is above this.
const MIN_COHERENCE: f64 = 0.2;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Jumps {
    /// Whether many jobs have both a discrete gap and a discrete service time.
    pub are_notable: bool,
    /// The share of jobs that have both.
    pub share: f64,
    /// The most seconds between the levels around which the work gathers; 0 if it does not.
    pub spacing: f64,
}

impl Jumps {
    pub fn of(input: &MarkovInput) -> Self {
        let ties = |kind: &JobKind| {
            input.rate_of(kind) * kind.gap.tie_probability() * kind.service.tie_probability()
        };
        if input.kinds.iter().map(ties).sum::<f64>() <= NOTABLE_TIES {
            return Self::default();
        }
        let mut steps = Vec::new();
        for kind in &input.kinds {
            let [services, gaps] =
                [&kind.service, &kind.gap].map(|it| likeliest(it.atoms(0.0), MAX_VALUES));
            for (service, probability) in services {
                let (work, rate) = (
                    service * input.service_scale,
                    probability * input.rate_of(kind),
                );
                steps.extend(gaps.iter().map(|(gap, chance)| (work - gap, rate * chance)));
            }
        }
        Self::of_steps(steps)
    }

    /// Whether the work gathers at levels that are more than one such slot apart.
    pub fn skip_levels(self, slot: f64) -> bool {
        self.spacing >= 1.5 * slot
    }

    /// From the discrete changes of the work in seconds, each with its probability.
    pub fn of_steps(steps: Vec<(f64, f64)>) -> Self {
        let mut rises: Vec<(f64, f64)> = steps
            .iter()
            .copied()
            .filter(|it| it.0 > 0.0 && it.1 > 0.0)
            .collect();
        rises.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut distinct: Vec<f64> = rises.iter().map(|rise| rise.0).chain([0.0]).collect();
        distinct.dedup();
        let share: f64 = steps.iter().map(|step| step.1).sum();
        let are_few = distinct.len() <= FEW_RISES + 1 && share > ALL_DISCRETE;
        let distances = distinct.windows(2).map(|pair| pair[0] - pair[1]);
        let irregular = distances.filter(|_| are_few).fold(0.0, f64::max);
        let is_coherent = |spacing: &f64| {
            let cosine = |(step, probability): &(f64, f64)| {
                probability * (std::f64::consts::TAU * step / spacing).cos()
            };
            steps.iter().map(cosine).sum::<f64>() > MIN_COHERENCE
        };
        let widest = |(rise, _): (f64, f64)| {
            (1..=CANDIDATES)
                .map(|parts| rise / parts as f64)
                .find(is_coherent)
        };
        let spacings = likeliest(rises, CANDIDATES).into_iter().filter_map(widest);
        Self {
            are_notable: true,
            share,
            spacing: spacings.fold(irregular, f64::max),
        }
    }
}

fn likeliest(mut values: Vec<(f64, f64)>, count: usize) -> Vec<(f64, f64)> {
    values.retain(|value| value.1 > 0.0);
    values.sort_by(|a, b| b.1.total_cmp(&a.1));
    values.truncate(count);
    values
}
