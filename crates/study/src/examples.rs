//! Generated traces for trying the tool without a file.

use crate::spec::Source;
use burstlab_model::{
    Cycle, CycleSpec, Cyclic, DistributionSpec, JobSpec, Map, Model, ModelError, Ssmp, SsmpSpec,
    StateSpec,
};
use burstlab_trace::SizeKind;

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
            "Worker pool",
            "Three weeks of jobs with a daily cycle, quiet weekends and bursts of batch work.",
            45_000,
            worker_pool(),
        ),
        example(
            "Call centre",
            "Four weeks of calls, with a morning rush, a short Saturday, and busy and slow days.",
            30_000,
            call_centre(),
        ),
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

/// Jobs of half a minute, mostly one by one, and at times in bursts of about twenty.
fn worker_pool() -> Result<Model, ModelError> {
    let weekday = [
        2, 2, 1, 1, 1, 2, 3, 6, 11, 16, 19, 19, 15, 16, 19, 18, 15, 11, 8, 6, 6, 5, 4, 3,
    ];
    let weekend = [
        2, 2, 1, 1, 1, 1, 1, 2, 2, 3, 4, 4, 4, 4, 4, 4, 4, 4, 3, 3, 3, 3, 2, 2,
    ];
    let transitions = vec![vec![0.99, 0.01], vec![0.05, 0.95]];
    let duration = DistributionSpec::Gamma {
        shape: 2.0,
        mean: 30.0,
    };
    with_cycle(
        &[0, 0, 0, 0, 0, 1, 1],
        &[weekday, weekend],
        transitions,
        [46.0, 12.0],
        duration,
    )
}

/// Calls of three minutes, whose rate swings by a third for some hours at a time.
fn call_centre() -> Result<Model, ModelError> {
    let weekday = [
        0, 0, 0, 0, 0, 0, 1, 6, 16, 24, 23, 19, 15, 16, 18, 17, 14, 11, 8, 5, 3, 1, 0, 0,
    ];
    let saturday = [
        0, 0, 0, 0, 0, 0, 0, 1, 5, 9, 10, 9, 6, 3, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0,
    ];
    let transitions = vec![vec![0.998, 0.002], vec![0.002, 0.998]];
    let duration = DistributionSpec::Gamma {
        shape: 1.5,
        mean: 180.0,
    };
    with_cycle(
        &[0, 0, 0, 0, 0, 1, 2],
        &[weekday, saturday, [0; 24]],
        transitions,
        [94.0, 67.0],
        duration,
    )
}

/// `hours` are the relative rates of each kind of day, and `mean_gaps` those of two states.
fn with_cycle(
    days: &[usize],
    hours: &[[u8; 24]],
    transitions: Vec<Vec<f64>>,
    mean_gaps: [f64; 2],
    duration: DistributionSpec,
) -> Result<Model, ModelError> {
    let cycle = Cycle::new(CycleSpec {
        days: days.into(),
        rates: hours.iter().map(|day| day.map(f64::from).into()).collect(),
        sizes: Vec::new(),
    })?;
    let state = |mean| {
        let (gap, size) = (
            DistributionSpec::Exponential { mean },
            Some(duration.clone()),
        );
        StateSpec::Single(JobSpec { gap, size })
    };
    let residual = Ssmp::new(SsmpSpec {
        slot: None,
        size_unit: Some(SizeKind::Seconds),
        transitions,
        states: mean_gaps.map(state).into(),
    })?;
    Ok(Cyclic::new(cycle, residual).into())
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
