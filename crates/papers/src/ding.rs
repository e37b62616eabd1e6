//! Section 5 of Ding, "A Unified Correlated Input Process Model for Telecommunication Networks".

use burstlab_fit::{Method, fit};
use burstlab_model::{DistributionSpec, Model, Ssmp};
use burstlab_numeric::parameter::Parameter;
use burstlab_queue::{ExtraMetrics, QueueResult, Service, Stop};
use burstlab_work::SILENT;
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::claim::{Claim, within};
use crate::error::Result;
use crate::preset::{Arguments, DING, Preset};
use crate::run::CaseRun;

const DECAYS: [f64; 2] = [0.01, 0.999];
const LEAVING: [f64; 2] = [0.001, 1.0];
const Q1: Parameter = Parameter::number("q1", "Decay q₁ in state 1", 0.8, DECAYS)
    .with_help("A gap is k slots with probability (1 − q) qᵏ.");
const Q2: Parameter = Parameter::number("q2", "Decay q₂ in state 2", 0.5, DECAYS);
const P12: Parameter = Parameter::number("p12", "Probability of leaving state 1", 0.18, LEAVING);
const P21: Parameter = Parameter::number("p21", "Probability of leaving state 2", 0.12, LEAVING);
const OTHERS: Parameter = Parameter::count("others", "Geometric sources", 2, [0, 100]);
const Q: Parameter = Parameter::number("q", "Their decay q", 0.925, DECAYS);
const ARRIVALS: Parameter = Parameter::count(
    "arrivals",
    "Arrivals to fit to",
    4_000_000,
    [10_000, 20_000_000],
);
const ERROR: Parameter = Parameter::number("error", "Relative error", 0.02, [0.002, 0.5])
    .with_help("The simulation runs until LRE gives this for tail probabilities from 0.001 up. The paper has 0.05.");

const METHODS: [Method; 4] = [Method::Geo, Method::Renewal, Method::DingGeo, Method::Ding];
/// The smallest tail probability to which the paper applies LRE.
pub const LOWEST_LEVEL: f64 = 1e-3;

/// Fig. 4. Times are slots, and each result has P(W > 10) and P(W > 20).
#[derive(Debug, Serialize, Deserialize)]
pub struct Superposition {
    pub simulated: QueueResult,
    /// The length of the sample that the models were fitted to.
    pub arrivals: u64,
    /// Each fit's queue, or why the method does not apply.
    pub fits: Vec<(Method, std::result::Result<QueueResult, String>)>,
}

impl Case for Superposition {
    const PRESET: Preset = Preset {
        key: "ding-superposition",
        title: "Ding, Fig. 4: a superposition and four approximations",
        description: "One correlated and two geometric sources share a slotted queue. Which fit predicts its waits?",
        paper: DING,
        parameters: &[Q1, Q2, P12, P21, OTHERS, Q, ARRIVALS, ERROR],
    };
    const SETUP: &'static [Parameter] = &[Q1, Q2, P12, P21, OTHERS, Q];

    fn count(_: &Arguments) -> usize {
        1
    }

    fn steps(_: &Arguments) -> usize {
        2 + METHODS.len()
    }

    fn run(run: &CaseRun, _: usize) -> Result<Self> {
        let mix = superposition(run.arguments)?;
        let queue = Service::Constant(1.0).into();
        let extras = ExtraMetrics {
            waits: vec![10.0, 20.0],
            ..ExtraMetrics::default()
        };
        let stop = Stop::Lre {
            relative_error: run[&ERROR],
            down_to: LOWEST_LEVEL,
        };
        let simulated = run.simulate(
            "The superposition",
            &mix,
            &queue,
            &extras,
            (stop, 1_000_000_000),
        )?;
        let sample = run.sample(&mix, run[&ARRIVALS])?;
        let fit_and_solve = |method: Method| match fit(method, &sample, SILENT) {
            Ok(model) => Ok((
                method,
                Ok(run.solve(method.title(), &model, &queue, &extras)?),
            )),
            Err(refusal) => Ok((method, Err(refusal.to_string()))),
        };
        Ok(Self {
            simulated,
            arrivals: run[&ARRIVALS] as u64,
            fits: METHODS
                .into_iter()
                .map(fit_and_solve)
                .collect::<Result<_>>()?,
        })
    }

    fn claims(cases: &[Self]) -> Vec<Claim> {
        let case = &cases[0];
        let ratio = |method: Method, read: &dyn Fn(&QueueResult) -> f64| {
            let (_, result) = case.fits.iter().find(|fit| fit.0 == method)?;
            Some(read(result.as_ref().ok()?) / read(&case.simulated))
        };
        let mean = |method| ratio(method, &|result| result.mean_wait);
        let tail = |at: usize| {
            ratio(Method::Ding, &|result| {
                result.p_wait_over[at].estimate.value
            })
        };
        let means = "Mean wait, over the superposition's";
        vec![
            Claim::new(
                "SSMP(GI,GI) is very accurate in the mean.",
                means,
                within(0.1),
                vec![mean(Method::Ding)],
            ),
            Claim::new(
                "Its tail follows the superposition's, on a logarithmic plot.",
                "P(W > 10) and P(W > 20), over the superposition's",
                1.0 / 1.5..=1.5,
                vec![tail(0), tail(1)],
            ),
            Claim::new(
                "GEO and GI are too low.",
                means,
                0.0..=0.9,
                vec![mean(Method::Geo), mean(Method::Renewal)],
            ),
            Claim::new(
                "SSMP(GEO,GEO) is slightly too high.",
                means,
                1.0..=1.1,
                vec![mean(Method::DingGeo)],
            ),
        ]
    }
}

fn superposition(arguments: &Arguments) -> Result<Model> {
    let geometric = |decay: f64| DistributionSpec::Geometric {
        mean: decay / (1.0 - decay),
    };
    let (p12, p21) = (arguments[&P12], arguments[&P21]);
    let transitions = vec![vec![1.0 - p12, p12], vec![p21, 1.0 - p21]];
    let gaps = vec![geometric(arguments[&Q1]), geometric(arguments[&Q2])];
    let correlated = Ssmp::from_gaps(transitions, gaps, Some(1.0))?;
    let other = Ssmp::renewal(geometric(arguments[&Q]), Some(1.0))?;
    Ok(Model::superposition(vec![
        (1, correlated.into()),
        (arguments[&OTHERS] as u32, other.into()),
    ])?)
}
