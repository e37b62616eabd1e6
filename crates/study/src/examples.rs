//! Generated traces for trying the tool without a file.

use crate::spec::Source;
use burstlab_model::{DistributionSpec, Map, Model, ModelError, Ssmp};

/// A source for the first screen to offer.
#[derive(Clone, Debug, PartialEq)]
pub struct Example {
    pub title: &'static str,
    pub description: &'static str,
    pub source: Source,
}

pub fn examples() -> Vec<Example> {
    let example = |title, description, arrivals, model: Result<Model, ModelError>| {
        Some(Example {
            title,
            description,
            source: Source::Sample {
                model: model.ok()?,
                arrivals,
            },
        })
    };
    let examples = [
        example(
            "Web requests",
            "Quiet, busy and rush periods that last from seconds to minutes.",
            100_000,
            web_requests(),
        ),
        example(
            "Packet trains",
            "Runs of back-to-back packets between pauses of any length.",
            100_000,
            packet_trains(),
        ),
        example(
            "Poisson arrivals",
            "No bursts and no memory: the case where the textbook is right.",
            50_000,
            poisson(),
        ),
    ];
    examples.into_iter().flatten().collect()
}

fn web_requests() -> Result<Model, ModelError> {
    let generator = vec![
        vec![-0.02, 0.02, 0.0],
        vec![0.03, -0.05, 0.02],
        vec![0.0, 0.2, -0.2],
    ];
    Ok(Map::mmpp(generator, vec![12.0, 30.0, 70.0])?.into())
}

fn packet_trains() -> Result<Model, ModelError> {
    let in_train = DistributionSpec::Gamma {
        shape: 4.0,
        mean: 0.000_4,
    };
    let pause = DistributionSpec::Weibull {
        shape: 0.7,
        mean: 0.006,
    };
    Ok(Ssmp::two_state(0.7, 0.9, [in_train, pause], None)?.into())
}

fn poisson() -> Result<Model, ModelError> {
    Ok(Ssmp::renewal(DistributionSpec::Exponential { mean: 0.02 }, None)?.into())
}
