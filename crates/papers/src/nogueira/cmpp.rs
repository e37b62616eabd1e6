//! Tables 1 and 2: a CMPP fitted to nine kinds of traffic.

use std::ops::Range;

use burstlab_fit::{FitOptions, Method, fit_with};
use burstlab_numeric::interval::Confidence;
use burstlab_numeric::parameter::{Parameter, ParameterKind, find, settings};
use burstlab_queue::{ExtraMetrics, replay};
use burstlab_stats::{HurstEstimator, Measurements, RateProfile, peakedness};
use burstlab_work::SILENT;
use serde::{Deserialize, Serialize};

use super::atm::link;
use super::traffic::{
    DEVIATION, HURST, LOSS, MEAN, MODULATED, PARETO, SELF_SIMILAR, TRAFFIC, TrafficKind,
};
use crate::case::Case;
use crate::claim::{Claim, HIGHER, LOWER, within};
use crate::error::Result;
use crate::preset::{Arguments, NOGUEIRA, Preset};
use crate::run::CaseRun;

const CELLS: [u32; 2] = [100_000, 20_000_000];
const STATES: Parameter = Parameter::count("states", "CMPP states", 100, [2, 512]);
const EXPONENTIALS: Parameter = Parameter::count("exponentials", "Exponentials", 2, [1, 6])
    .with_help("The most terms in the rate's autocorrelation.");
const INTERVAL: Parameter = Parameter::number("interval", "Interval", 0.1, [0.005, 0.4])
    .of(ParameterKind::Time)
    .with_help(
        "The table's rates are counted over this, which is also the holding time for peakedness.",
    );
const ARRIVALS: Parameter = Parameter::count("arrivals", "Cells in the original", 500_000, CELLS);
const REPLICAS: Parameter = Parameter::count("replicas", "Replicas", 10, [2, 100]);
const REPLICA: Parameter = Parameter::count("replica", "Cells in a replica", 200_000, CELLS);

/// As in [`super::traffic::Statistics`]; None where the trace is too short for one.
type Measured = [Option<f64>; 7];

/// One of [`TRAFFIC`] beside its CMPP. The statistics are those of [`TrafficKind::original`].
#[derive(Debug, Serialize, Deserialize)]
pub struct CmppComparison {
    /// As `burstlab source` takes it.
    pub source: String,
    /// The seconds over which rates are counted.
    pub interval: f64,
    pub replicas: usize,
    pub original: Measured,
    /// Each mean over the replicas with the half-width of its 95% interval, or why there is no CMPP.
    pub modelled: std::result::Result<[Option<(f64, f64)>; 7], String>,
}

impl Case for CmppComparison {
    const PRESET: Preset = Preset {
        key: "nogueira-cmpp",
        title: "Nogueira, Tables 1 and 2: a CMPP for nine kinds of traffic",
        description: "A CMPP is fitted to each kind, and replicas of it are compared with the original in rate and in loss.",
        paper: NOGUEIRA,
        parameters: &[STATES, EXPONENTIALS, INTERVAL, ARRIVALS, REPLICAS, REPLICA],
    };
    const SETUP: &'static [Parameter] = &[STATES, EXPONENTIALS, INTERVAL];

    fn count(_: &Arguments) -> usize {
        TRAFFIC.len()
    }

    fn steps(arguments: &Arguments) -> usize {
        1 + arguments[&REPLICAS] as usize
    }

    fn run(run: &CaseRun, index: usize) -> Result<Self> {
        let (traffic, replicas) = (&TRAFFIC[index], run[&REPLICAS] as usize);
        let model = traffic.source.build(&settings(traffic.settings))?;
        let sample = run.sample(&model, run[&ARRIVALS])?;
        let options = FitOptions {
            cmpp_states: run[&STATES] as usize,
            exponentials: run[&EXPONENTIALS] as usize,
            ..FitOptions::default()
        };
        let modelled = match fit_with(Method::Cmpp, &sample, &options, 0, SILENT) {
            Ok(fitted) => {
                let replica = |_| measure(run, traffic, &run.sample(&fitted, run[&REPLICA])?);
                let measured = (0..replicas).map(replica).collect::<Result<Vec<_>>>()?;
                Ok(std::array::from_fn(|index| over_replicas(&measured, index)))
            }
            Err(refusal) => Err(refusal.to_string()),
        };
        Ok(Self {
            source: described(traffic)?,
            interval: run[&INTERVAL],
            replicas,
            original: measure(run, traffic, &sample)?,
            modelled,
        })
    }

    fn claims(cases: &[Self]) -> Vec<Claim> {
        let ratios = |kinds: Range<usize>, statistics: &[usize]| {
            let ratio = |case: &Self, at: usize| {
                Some(case.modelled.as_ref().ok()?[at]?.0 / case.original[at]?)
            };
            (cases[kinds]
                .iter()
                .flat_map(|case| statistics.iter().map(move |&at| ratio(case, at))))
            .collect()
        };
        let printed = TRAFFIC[MODULATED]
            .iter()
            .map(|it| it.modelled[LOSS] / it.original[LOSS]);
        let as_printed = printed.clone().fold(1.0, f64::min)..=printed.fold(1.0, f64::max);
        let losses = "The CMPP's loss, over the original's";
        vec![
            Claim::new(
                "A CMPP suits Markov-modulated and on-off traffic.",
                "The CMPP's mean rate and deviation, over the original's",
                within(0.1),
                ratios(MODULATED, &[MEAN, DEVIATION]),
            ),
            Claim::new(
                "Its loss for that traffic is as near as in Table 2.",
                losses,
                as_printed,
                ratios(MODULATED, &[LOSS]),
            ),
            Claim::new(
                "It overestimates the loss of Pareto traffic.",
                losses,
                HIGHER,
                ratios(PARETO, &[LOSS]),
            ),
            Claim::new(
                "Its Hurst parameter is below that of self-similar traffic.",
                "The CMPP's estimate, over the original's",
                LOWER,
                ratios(SELF_SIMILAR, &[HURST]),
            ),
            Claim::new(
                "Its rate varies more than that of self-similar traffic.",
                "The CMPP's deviation, over the original's",
                HIGHER,
                ratios(SELF_SIMILAR, &[DEVIATION]),
            ),
        ]
    }
}

fn over_replicas(replicas: &[Measured], index: usize) -> Option<(f64, f64)> {
    let values: Vec<f64> =
        (replicas.iter().map(|replica| replica[index])).collect::<Option<_>>()?;
    Some(Confidence::for_replications(values.len()).mean_and_margin(values.into_iter()))
}

fn measure(run: &CaseRun, traffic: &TrafficKind, sample: &Measurements) -> Result<Measured> {
    let (trace, estimator) = (sample.trace(), HurstEstimator::VarianceTime);
    let profile = RateProfile::of(trace, run[&INTERVAL]);
    let of_rate = |read: fn(&RateProfile) -> f64| profile.as_ref().map(read);
    Ok([
        of_rate(|rate| rate.mean),
        of_rate(|rate| rate.distribution[rate.distribution.len() - 1].0),
        of_rate(|rate| rate.distribution[0].0),
        of_rate(|rate| rate.deviation),
        estimator
            .line(&estimator.measure(sample))
            .map(|line| line.hurst),
        peakedness(trace, run[&INTERVAL], 1)
            .first()
            .map(|point| point[1]),
        Some(
            replay(
                trace,
                &link(traffic.link, traffic.buffer),
                &ExtraMetrics::default(),
                0,
            )?
            .loss,
        ),
    ])
}

fn described(traffic: &TrafficKind) -> Result<String> {
    let mut words = traffic.source.key.to_owned();
    for &(key, value) in traffic.settings {
        let value = find(traffic.source.parameters, key)?.format(value);
        words += &format!(" {key}={}", value.replace(' ', ""));
    }
    Ok(words)
}
