//! Sources whose rate changes with time.

use std::f64::consts::TAU;

use super::kind::{RATE, Recipe, SourceKind};
use crate::map::{Map, MapSpec};
use crate::matrix::matrix;
use crate::self_similar::{SelfSimilar, SelfSimilarSpec};
use crate::two_state::Mmpp2;
use burstlab_numeric::log_spaced;
use burstlab_numeric::parameter::Parameter;

pub(super) const LOWEST: Parameter = Parameter::rate("lowest", "Lowest rate", 20.0);
pub(super) const HIGHEST: Parameter = Parameter::rate("highest", "Highest rate", 200.0)
    .with_help("The rates between are evenly spread on a log axis.");
const STAY: Parameter = Parameter::time("stay", "Mean stay in a state", 1.0);

impl SourceKind {
    pub const IPP: Self = Self {
        key: "ipp",
        title: "Interrupted Poisson (IPP)",
        description: "Poisson arrivals while on, none while off.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                Parameter::time("spacing", "Mean gap while on", 0.012),
                Parameter::time("on", "Mean time on", 0.35),
                Parameter::time("off", "Mean time off", 0.65),
            ],
            build: |[spacing, on, off]| {
                let switch_rates = [1.0 / on, 1.0 / off];
                Mmpp2 {
                    rates: [1.0 / spacing, 0.0],
                    switch_rates,
                }
                .model()
            },
        })
    };

    pub const MMPP2: Self = Self {
        key: "mmpp2",
        title: "MMPP(2)",
        description: "Poisson arrivals whose rate switches between two values.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                Parameter::rate("rate1", "Rate in state 1 (λ₁)", 200.0),
                Parameter::rate("rate2", "Rate in state 2 (λ₂)", 50.0).or_zero(),
                Parameter::time("stay1", "Mean stay in state 1 (1/r₁)", 0.5),
                Parameter::time("stay2", "Mean stay in state 2 (1/r₂)", 1.0),
            ],
            build: |[rate1, rate2, stay1, stay2]| {
                let switch_rates = [1.0 / stay1, 1.0 / stay2];
                Mmpp2 {
                    rates: [rate1, rate2],
                    switch_rates,
                }
                .model()
            },
        })
    };

    pub const MMPP: Self = Self {
        key: "mmpp",
        title: "MMPP(n)",
        description: "Poisson arrivals whose rate steps up and down a ladder of equally likely levels.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                Parameter::count("states", "States", 3, [2, 100]),
                LOWEST,
                HIGHEST,
                STAY.with_help("The two ends hold twice as long."),
            ],
            build: |[states, lowest, highest, stay]| {
                let (states, step) = (states as usize, 0.5 / stay);
                let generator = matrix(states, |from, to| match from.abs_diff(to) {
                    0 => -step * (f64::from(from > 0) + f64::from(from + 1 < states)),
                    1 => step,
                    _ => 0.0,
                });
                let rates = log_spaced(lowest, highest, states).collect();
                Ok(Map::mmpp(generator, rates)?.into())
            },
        })
    };

    pub const CMPP: Self = Self {
        key: "cmpp",
        title: "CMPP",
        description: "Poisson arrivals whose rate follows a cosine round a ring of equally likely states.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                Parameter::count("states", "States", 100, [2, 512]),
                RATE,
                Parameter::number("swing", "Swing", 0.5, [0.0, 1.0])
                    .with_help("The cosine's amplitude over the mean rate."),
                STAY,
                Parameter::count("reach", "Longest jump", 25, [1, 511]).with_help(
                    "The chain jumps up to this many states, either way round the ring.",
                ),
            ],
            build: |[states, rate, swing, stay, reach]| {
                let states = states as usize;
                let in_reach =
                    (1..states).map(|jump| f64::from(jump.min(states - jump) <= reach as usize));
                let each = 1.0 / (stay * in_reach.clone().sum::<f64>());
                let rate_in =
                    |state| rate * (1.0 + swing * libm::cos(TAU * state as f64 / states as f64));
                let (jumps, rates) = (
                    in_reach.map(|one| one * each).collect(),
                    (0..states).map(rate_in).collect(),
                );
                Ok(Map::new(MapSpec::Circulant { jumps, rates })?.into())
            },
        })
    };

    pub const SELF_SIMILAR: Self = Self {
        key: "self-similar",
        title: "Self-similar",
        description: "A rate that follows exact fractional Gaussian noise: bursty at every time scale.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                RATE,
                Parameter::number("hurst", "Hurst parameter", 0.8, [0.01, 0.99])
                    .with_help("0.5 has no memory; towards 1 it lasts ever longer."),
                Parameter::number("variation", "Variation", 0.3, [0.0, 10.0])
                    .with_help("The rate's standard deviation over its mean."),
                Parameter::time("interval", "Interval", 0.1)
                    .with_help("How long each value of the noise holds."),
            ],
            build: |[rate, hurst, variation, interval]| {
                Ok(SelfSimilar::new(SelfSimilarSpec {
                    rate,
                    hurst,
                    variation,
                    interval,
                })?
                .into())
            },
        })
    };
}
