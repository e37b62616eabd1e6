//! Sources whose gaps are independent.

use super::{RATE, SLOT, SourceKind};
use crate::{DistributionSpec, Model, ModelError, Ssmp};
use burstlab_numeric::parameter::Parameter;

pub(super) const SOURCES: &[SourceKind] = &[
    SourceKind {
        key: "poisson",
        title: "Poisson",
        description: "Random, independent arrivals: exponential gaps.",
        parameters: &[RATE],
        build: |values| {
            continuous(DistributionSpec::Exponential {
                mean: 1.0 / values["rate"],
            })
        },
    },
    SourceKind {
        key: "geometric",
        title: "Geometric",
        description: "Poisson's counterpart in slotted time. A gap may be 0 slots.",
        parameters: &[RATE, SLOT],
        build: |values| {
            let gap = DistributionSpec::Geometric {
                mean: 1.0 / values["rate"],
            };
            Ok(Ssmp::renewal(gap, Some(values["slot"]))?.into())
        },
    },
    SourceKind {
        key: "binomial",
        title: "Binomial",
        description: "Gaps of a binomial number of slots: smoother than geometric.",
        parameters: &[
            Parameter::count("trials", "Longest gap in slots", 32, [1, 1000]),
            Parameter::number("probability", "Probability", 0.3, [0.001, 1.0])
                .helped("The mean gap is this share of the longest."),
            SLOT,
        ],
        build: |values| {
            let gap = DistributionSpec::binomial(values["trials"] as u32, values["probability"])?;
            Ok(Ssmp::renewal(gap, Some(values["slot"]))?.into())
        },
    },
    SourceKind {
        key: "erlang",
        title: "Erlang",
        description: "Each gap is a sum of exponential stages: smoother than Poisson.",
        parameters: &[RATE, Parameter::count("stages", "Stages", 4, [1, 10_000])],
        build: |values| {
            continuous(DistributionSpec::Gamma {
                shape: values["stages"],
                mean: 1.0 / values["rate"],
            })
        },
    },
    SourceKind {
        key: "hyperexponential",
        title: "Hyperexponential",
        description: "Short and long exponential gaps, each kind filling half the time.",
        parameters: &[
            RATE,
            Parameter::number("scv", "Variability (SCV)", 4.0, [1.0, 10_000.0])
                .helped("The gaps' variance over their squared mean; Poisson has 1."),
        ],
        build: |values| {
            let short = 0.5 * (1.0 + ((values["scv"] - 1.0) / (values["scv"] + 1.0)).sqrt());
            let shares = [short, 1.0 - short];
            let of = shares.map(|share| DistributionSpec::Exponential {
                mean: 0.5 / (share * values["rate"]),
            });
            continuous(DistributionSpec::Mixture {
                probabilities: shares.into(),
                of: of.into(),
            })
        },
    },
    SourceKind {
        key: "weibull",
        title: "Weibull",
        description: "Weibull gaps, as between TCP connections in Adeyemo's thesis.",
        parameters: &[
            RATE,
            Parameter::number("shape", "Shape", 0.5, [0.1, 100.0])
                .helped("1 is Poisson; less is burstier."),
        ],
        build: |values| {
            continuous(DistributionSpec::Weibull {
                shape: values["shape"],
                mean: 1.0 / values["rate"],
            })
        },
    },
    SourceKind {
        key: "pareto",
        title: "Pareto",
        description: "Gaps with a power-law tail.",
        parameters: &[
            RATE,
            Parameter::number("shape", "Shape", 2.5, [1.05, 100.0])
                .helped("The tail's exponent. Up to 2 the variance is infinite."),
        ],
        build: |values| {
            continuous(DistributionSpec::Pareto {
                shape: values["shape"],
                mean: 1.0 / values["rate"],
            })
        },
    },
    SourceKind {
        key: "batch-poisson",
        title: "Batch Poisson",
        description: "Batches of geometric size that arrive as a Poisson process.",
        parameters: &[
            RATE,
            Parameter::number("batch", "Mean batch size", 4.0, [1.0, 1000.0]),
        ],
        build: |values| {
            continuous(bursts(
                0.0,
                values["batch"],
                values["batch"] / values["rate"],
            ))
        },
    },
    SourceKind {
        key: "idp",
        title: "Interrupted deterministic (IDP)",
        description: "Evenly spaced arrivals while on, none while off.",
        parameters: &[
            Parameter::time("spacing", "Gap while on", 0.016),
            Parameter::number("burst", "Mean arrivals while on", 22.0, [1.0, 1e6]),
            Parameter::time("off", "Mean time off", 0.65),
        ],
        build: |values| continuous(bursts(values["spacing"], values["burst"], values["off"])),
    },
    SourceKind {
        key: "voice-data",
        title: "Voice plus data (Heffes-Lucantoni)",
        description: "Packetized voice calls with talk spurts and silences, merged with Poisson data.",
        parameters: &[
            Parameter::count("calls", "Calls", 100, [1, 9999]),
            Parameter::time("spacing", "Gap in a talk spurt", 0.016),
            Parameter::number("spurt", "Mean packets in a talk spurt", 22.0, [1.0, 1e6]),
            Parameter::time("silence", "Mean silence", 0.65),
            Parameter::rate("data", "Rate of data packets", 200.0).or_zero(),
        ],
        build: |values| {
            let voice = continuous(bursts(
                values["spacing"],
                values["spurt"],
                values["silence"],
            ))?;
            let mut parts = vec![(values["calls"] as u32, voice)];
            if values["data"] > 0.0 {
                parts.push((
                    1,
                    continuous(DistributionSpec::Exponential {
                        mean: 1.0 / values["data"],
                    })?,
                ));
            }
            Model::superposition(parts)
        },
    },
];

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
