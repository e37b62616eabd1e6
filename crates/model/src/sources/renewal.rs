//! Sources whose gaps are independent.

use super::kind::{RATE, Recipe, SLOT, SourceKind};
use crate::distribution::spec::DistributionSpec;
use crate::error::ModelError;
use crate::model::Model;
use crate::ssmp::Ssmp;
use burstlab_numeric::parameter::Parameter;

impl SourceKind {
    pub const POISSON: Self = Self {
        key: "poisson",
        title: "Poisson",
        description: "Random, independent arrivals: exponential gaps.",
        ..Self::from_recipe(&Recipe {
            parameters: [RATE],
            build: |[rate]| continuous(DistributionSpec::Exponential { mean: 1.0 / rate }),
        })
    };

    pub const GEOMETRIC: Self = Self {
        key: "geometric",
        title: "Geometric",
        description: "Poisson's counterpart in slotted time. A gap may be 0 slots.",
        ..Self::from_recipe(&Recipe {
            parameters: [RATE, SLOT],
            build: |[rate, slot]| {
                let gap = DistributionSpec::Geometric { mean: 1.0 / rate };
                Ok(Ssmp::renewal(gap, Some(slot))?.into())
            },
        })
    };

    pub const BINOMIAL: Self = Self {
        key: "binomial",
        title: "Binomial",
        description: "Gaps of a binomial number of slots: smoother than geometric.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                Parameter::count("trials", "Longest gap in slots", 32, [1, 1000]),
                Parameter::number("probability", "Probability", 0.3, [0.001, 1.0])
                    .with_help("The mean gap is this share of the longest."),
                SLOT,
            ],
            build: |[trials, probability, slot]| {
                let gap = DistributionSpec::binomial(trials as u32, probability)?;
                Ok(Ssmp::renewal(gap, Some(slot))?.into())
            },
        })
    };

    pub const ERLANG: Self = Self {
        key: "erlang",
        title: "Erlang",
        description: "Each gap is a sum of exponential stages: smoother than Poisson.",
        ..Self::from_recipe(&Recipe {
            parameters: [RATE, Parameter::count("stages", "Stages", 4, [1, 10_000])],
            build: |[rate, stages]| {
                continuous(DistributionSpec::Gamma {
                    shape: stages,
                    mean: 1.0 / rate,
                })
            },
        })
    };

    pub const HYPEREXPONENTIAL: Self = Self {
        key: "hyperexponential",
        title: "Hyperexponential",
        description: "Short and long exponential gaps, each kind filling half the time.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                RATE,
                Parameter::number("scv", "Variability (SCV)", 4.0, [1.0, 10_000.0])
                    .with_help("The gaps' variance over their squared mean; Poisson has 1."),
            ],
            build: |[rate, scv]| {
                let short = 0.5 * (1.0 + ((scv - 1.0) / (scv + 1.0)).sqrt());
                let shares = [short, 1.0 - short];
                let of = shares.map(|share| DistributionSpec::Exponential {
                    mean: 0.5 / (share * rate),
                });
                continuous(DistributionSpec::Mixture {
                    probabilities: shares.into(),
                    of: of.into(),
                })
            },
        })
    };

    pub const WEIBULL: Self = Self {
        key: "weibull",
        title: "Weibull",
        description: "Weibull gaps, as between TCP connections in Adeyemo's thesis.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                RATE,
                Parameter::number("shape", "Shape", 0.5, [0.1, 100.0])
                    .with_help("1 is Poisson; less is burstier."),
            ],
            build: |[rate, shape]| {
                continuous(DistributionSpec::Weibull {
                    shape,
                    mean: 1.0 / rate,
                })
            },
        })
    };

    pub const PARETO: Self = Self {
        key: "pareto",
        title: "Pareto",
        description: "Gaps with a power-distribution tail.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                RATE,
                Parameter::number("shape", "Shape", 2.5, [1.05, 100.0])
                    .with_help("The tail's exponent. Up to 2 the variance is infinite."),
            ],
            build: |[rate, shape]| {
                continuous(DistributionSpec::Pareto {
                    shape,
                    mean: 1.0 / rate,
                })
            },
        })
    };

    pub const BATCH_POISSON: Self = Self {
        key: "batch-poisson",
        title: "Batch Poisson",
        description: "Batches of geometric size that arrive as a Poisson process.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                RATE,
                Parameter::number("batch", "Mean batch size", 4.0, [1.0, 1000.0]),
            ],
            build: |[rate, batch]| continuous(bursts(0.0, batch, batch / rate)),
        })
    };

    pub const IDP: Self = Self {
        key: "idp",
        title: "Interrupted deterministic (IDP)",
        description: "Evenly spaced arrivals while on, none while off.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                Parameter::time("spacing", "Gap while on", 0.016),
                Parameter::number("burst", "Mean arrivals while on", 22.0, [1.0, 1e6]),
                Parameter::time("off", "Mean time off", 0.65),
            ],
            build: |[spacing, burst, off]| continuous(bursts(spacing, burst, off)),
        })
    };

    pub const VOICE_DATA: Self = Self {
        key: "voice-data",
        title: "Voice plus data (Heffes-Lucantoni)",
        description: "Packetized voice calls with talk spurts and silences, merged with Poisson data.",
        ..Self::from_recipe(&Recipe {
            parameters: [
                Parameter::count("calls", "Calls", 100, [1, 9999]),
                Parameter::time("spacing", "Gap in a talk spurt", 0.016),
                Parameter::number("spurt", "Mean packets in a talk spurt", 22.0, [1.0, 1e6]),
                Parameter::time("silence", "Mean silence", 0.65),
                Parameter::rate("data", "Rate of data packets", 200.0).or_zero(),
            ],
            build: |[calls, spacing, spurt, silence, data]| {
                let voice = continuous(bursts(spacing, spurt, silence))?;
                let mut parts = vec![(calls as u32, voice)];
                if data > 0.0 {
                    parts.push((
                        1,
                        continuous(DistributionSpec::Exponential { mean: 1.0 / data })?,
                    ));
                }
                Model::superposition(parts)
            },
        })
    };
}

fn continuous(gap: DistributionSpec) -> Result<Model, ModelError> {
    Ok(Ssmp::renewal(gap, None)?.into())
}

/// A geometric number of evenly spaced arrivals, then an exponential pause (Adeyemo's eq. 7).
fn bursts(spacing: f64, mean_arrivals: f64, mean_pause: f64) -> DistributionSpec {
    let pause = DistributionSpec::Shifted {
        by: spacing,
        of: Box::new(DistributionSpec::Exponential { mean: mean_pause }),
    };
    DistributionSpec::Mixture {
        probabilities: vec![1.0 - 1.0 / mean_arrivals, 1.0 / mean_arrivals],
        of: vec![DistributionSpec::Constant(spacing), pause],
    }
}
