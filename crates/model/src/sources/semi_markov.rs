//! The SSMP sources in section 2 of Ding, "A Unified Correlated Input Process Model for
//! Telecommunication Networks", and section 3 of Ding and Decker, "Waiting Time Distribution of a
//! Discrete SSMP/G/1 Queue".

use super::kind::{RATE, Recipe, SLOT, SourceKind};
use super::modulated::{HIGHEST, LOWEST};
use crate::distribution::spec::DistributionSpec;
use crate::matrix::matrix;
use crate::ssmp::Ssmp;
use crate::two_state::Ssmp2;
use burstlab_numeric::log_spaced;
use burstlab_numeric::parameter::Parameter;

const REGULARITY: Parameter = Parameter::number("regularity", "Regularity", 1.0, [0.1, 10_000.0])
    .with_help("The shape of gamma-distributed gaps: 1 is exponential, more is steadier.");

impl SourceKind {
    pub const SSMP2: Self = Self {
        key: "ssmp2",
        title: "SSMP(2)",
        description: "Exponential gaps whose rate is set by a two-state chain that moves at each arrival.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                Parameter::rate("rate1", "Rate in state 1 (μ₁)", 200.0),
                Parameter::rate("rate2", "Rate in state 2 (μ₂)", 50.0),
                Parameter::number("share", "Share of state 1 (P₁)", 0.6, [0.001, 0.999]),
                Parameter::number(
                    "kappa",
                    "Correlation of the chain (κ)",
                    0.9,
                    [-1.0, 0.999_999],
                )
                .with_help("From 0 up, the process is also an MMPP(2)."),
            ],
            build: |[rate1, rate2, share, kappa]| {
                let rates = [rate1, rate2];
                Ssmp2 {
                    rates,
                    first_share: share,
                    correlation: kappa,
                }
                .model()
            },
        })
    };

    pub const VOICE: Self = Self {
        key: "voice",
        title: "Voice (SSMP)",
        description: "One call in slotted time: evenly spaced cells in talk spurts, between geometric silences.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                Parameter::count(
                    "spacing",
                    "Slots between cells in a talk spurt",
                    16,
                    [1, 1_000_000],
                ),
                Parameter::number("spurt", "Mean cells in a talk spurt", 22.0, [1.0, 1e6]),
                Parameter::time("silence", "Mean silence", 0.65),
                SLOT,
            ],
            build: |[spacing, spurt, silence, slot]| {
                let spacing = spacing * slot;
                let silence = DistributionSpec::Shifted {
                    by: spacing,
                    of: Box::new(DistributionSpec::Geometric { mean: silence }),
                };
                let gaps = [silence, DistributionSpec::Constant(spacing)];
                Ok(Ssmp::two_state(1.0 / spurt, 0.0, gaps, Some(slot))?.into())
            },
        })
    };

    pub const VIDEO: Self = Self {
        key: "video",
        title: "Variable-rate video (SSMP)",
        description: "Scenes, each at one of several rates, with slight variation about it.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                Parameter::count("levels", "Levels", 5, [2, 100]),
                LOWEST,
                HIGHEST,
                Parameter::time("scene", "Mean length of a scene", 2.0),
                Parameter {
                    default: 10.0,
                    ..REGULARITY
                },
            ],
            build: |[levels, lowest, highest, scene, regularity]| {
                let levels = levels as usize;
                let rates: Vec<f64> = log_spaced(lowest, highest, levels).collect();
                let transitions = matrix(levels, |from, to| {
                    let cut = (rates[from] * scene).recip().min(1.0);
                    if from == to {
                        1.0 - cut
                    } else {
                        cut / (levels - 1) as f64
                    }
                });
                let gaps = rates.iter().map(|rate| DistributionSpec::Gamma {
                    shape: regularity,
                    mean: 1.0 / rate,
                });
                Ok(Ssmp::from_gaps(transitions, gaps.collect(), None)?.into())
            },
        })
    };

    pub const BATCH: Self = Self {
        key: "batch",
        title: "Batch arrivals (SSMP)",
        description: "Independent gaps between batches whose sizes, from 1 up, are equally likely.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                RATE,
                Parameter::count("largest", "Largest batch", 5, [1, 100]),
                REGULARITY,
            ],
            build: |[rate, largest, regularity]| {
                // A state counts the arrivals of its batch that are still to come.
                let largest = largest as usize;
                let transitions = matrix(largest, |from, to| match from {
                    0 => 1.0 / largest as f64,
                    _ => f64::from(to + 1 == from),
                });
                let mut gaps = vec![DistributionSpec::Constant(0.0); largest];
                gaps[0] = DistributionSpec::Gamma {
                    shape: regularity,
                    mean: 0.5 * (largest as f64 + 1.0) / rate,
                };
                Ok(Ssmp::from_gaps(transitions, gaps, None)?.into())
            },
        })
    };

    pub const CYCLIC: Self = Self {
        key: "cyclic",
        title: "Cyclic scheduling (SSMP)",
        description: "One server's share of a Poisson stream that is dealt out in turns.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                Parameter::rate("rate", "Rate of the whole stream", 300.0),
                Parameter::count("taken", "Jobs in this server's turn", 3, [1, 100]),
                Parameter::count("skipped", "Jobs to others between turns", 6, [0, 9999]),
            ],
            build: |[rate, taken, skipped]| {
                let (taken, stages) = (taken as usize, skipped + 1.0);
                let transitions = matrix(taken, |from, to| f64::from(to == (from + 1) % taken));
                let mut gaps = vec![DistributionSpec::Exponential { mean: 1.0 / rate }; taken];
                gaps[0] = DistributionSpec::Gamma {
                    shape: stages,
                    mean: stages / rate,
                };
                Ok(Ssmp::from_gaps(transitions, gaps, None)?.into())
            },
        })
    };
}
