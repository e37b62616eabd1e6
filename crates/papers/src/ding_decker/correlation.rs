//! Fig. 5: the mean wait against the correlation of gaps.

use burstlab_model::{DistributionSpec, Ssmp};
use burstlab_numeric::parameter::Parameter;
use burstlab_numeric::units::format_number;
use burstlab_queue::{Estimate, ExtraMetrics, Service};
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::claim::{Claim, HIGHER};
use crate::error::Result;
use crate::preset::{Arguments, DING_DECKER, Preset};
use crate::run::CaseRun;

const LOWEST: Parameter = Parameter::number("lowest", "Lowest load", 0.3, [0.01, 0.99]);
const HIGHEST: Parameter = Parameter::number("highest", "Highest load", 0.9, LOWEST.range);
const LOADS: Parameter = Parameter::count("loads", "Number of loads", 4, [1, 10]);
const SHARE: Parameter = Parameter::number(
    "share",
    "Share of the geometric state (P₁)",
    0.9,
    [0.01, 0.99],
);
const LONGEST: Parameter = Parameter::count(
    "longest",
    "Longest gap of the binomial state (ε)",
    32,
    [1, 1000],
)
.with_help("It must be at least that state's mean gap, 1 / (2 × load × (1 − P₁)).");

/// The correlations κ of the two-state chain from one arrival to the next.
pub const KAPPAS: [f64; 12] = [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99];

/// The figure's curve for one load.
#[derive(Debug, Serialize, Deserialize)]
pub struct CorrelationCurve {
    pub load: f64,
    /// In slots, for each of [`KAPPAS`].
    pub mean_waits: Vec<Estimate>,
}

impl Case for CorrelationCurve {
    const PRESET: Preset = Preset {
        key: "ding-decker-correlation",
        title: "Ding and Decker, Fig. 5: what correlation costs",
        description: "The mean wait as gaps become more correlated while their distribution stays the same.",
        paper: DING_DECKER,
        parameters: &[LOWEST, HIGHEST, LOADS, SHARE, LONGEST],
    };
    const SETUP: &'static [Parameter] = &[SHARE, LONGEST];

    fn count(arguments: &Arguments) -> usize {
        arguments[&LOADS] as usize
    }

    fn steps(_: &Arguments) -> usize {
        KAPPAS.len()
    }

    fn run(run: &CaseRun, index: usize) -> Result<Self> {
        let step = (run[&HIGHEST] - run[&LOWEST]) / (run[&LOADS] - 1.0).max(1.0);
        let load = run[&LOWEST] + step * index as f64;
        let (share, longest) = (run[&SHARE], run[&LONGEST]);
        // Eq. 32: each state fills half the time.
        let [first, second] = [share, 1.0 - share].map(|share| 0.5 / (load * share));
        let allowed = [(second - 1e-9).ceil(), f64::max(second, 1000.0).ceil()];
        Parameter::number(LONGEST.key, "", 0.0, allowed).check(longest)?;
        let binomial = DistributionSpec::binomial(longest as u32, (second / longest).min(1.0))?;
        let gaps = [DistributionSpec::Geometric { mean: first }, binomial];
        let name = format!("Load {}", format_number(load));
        let queue = Service::Constant(1.0).into();
        let mean_wait = |kappa| {
            let model = Ssmp::two_state(share, kappa, gaps.clone(), Some(1.0))?.into();
            let result = run.solve(&name, &model, &queue, &ExtraMetrics::default())?;
            Ok(result.mean_wait_estimate())
        };
        let mean_waits = KAPPAS.into_iter().map(mean_wait).collect::<Result<_>>()?;
        Ok(Self { load, mean_waits })
    }

    fn claims(cases: &[Self]) -> Vec<Claim> {
        let mut curves: Vec<&Self> = cases.iter().collect();
        curves.sort_by(|a, b| a.load.total_cmp(&b.load));
        let steps = (curves.iter().flat_map(|curve| curve.mean_waits.windows(2)))
            .map(|pair| Some(pair[1].value / pair[0].value));
        let mut claims = vec![Claim::new(
            "More correlation makes waits longer.",
            "Mean wait, over that at the next lower κ",
            HIGHER,
            steps.collect(),
        )];
        let cost = |curve: &Self, at: usize| curve.mean_waits[at].value / curve.mean_waits[0].value;
        let costs = curves.windows(2).flat_map(|pair| {
            (1..KAPPAS.len()).map(|at| Some(cost(pair[1], at) / cost(pair[0], at)))
        });
        claims.extend((curves.len() > 1).then(|| {
            Claim::new(
                "The effect grows with the load.",
                "The factor by which κ lengthens the wait, over that at the next lower load",
                HIGHER,
                costs.collect(),
            )
        }));
        claims
    }
}
