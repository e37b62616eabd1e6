//! Tables 5.1 and 5.2: the index of dispersion for counts (IDC) of 1, 10 and 100 sources.

use burstlab_fit::Method;
use burstlab_numeric::interval::Confidence;
use burstlab_numeric::parameter::Parameter;
use burstlab_queue::Estimate;
use burstlab_stats::CountScale;
use serde::{Deserialize, Serialize};

use super::printed::DISPERSIONS;
use super::sources::{METHODS, SHAPE, fitted, superposition};
use crate::case::Case;
use crate::claim::{Claim, within};
use crate::error::Result;
use crate::preset::{ADEYEMO, Arguments, Preset};
use crate::run::CaseRun;

const RATE: Parameter = Parameter::number("rate", "Total rate (lambda)", 0.6, [0.01, 4.0]);
const ARRIVALS: Parameter = Parameter::count(
    "arrivals",
    "Arrivals in each of 10 runs",
    500_000,
    [100_000, 20_000_000],
);

const SOURCES: [u32; 3] = [1, 10, 100];
const REPLICATIONS: usize = 10;
/// The step between the windows of each table.
const WINDOW_STEPS: [f64; 2] = [10.0, 100.0];
pub const ROWS_PER_TABLE: usize = 20;

/// The windows of both tables, one after the other.
pub fn windows() -> Vec<f64> {
    let table = |step: f64| (1..=ROWS_PER_TABLE).map(move |row| step * row as f64);
    WINDOW_STEPS.into_iter().flat_map(table).collect()
}

/// The IDC of so many sources, at each of the [`windows`].
#[derive(Debug, Serialize, Deserialize)]
pub struct Dispersion {
    pub sources: u32,
    /// With 95% intervals.
    pub simulated: Vec<Estimate>,
    /// Absent unless the parameters are the thesis's.
    pub printed: Option<Vec<f64>>,
    /// Exact, for the models fitted to the first run.
    pub fits: Vec<(Method, Vec<f64>)>,
}

impl Case for Dispersion {
    const PRESET: Preset = Preset {
        key: "adeyemo-dispersion",
        title: "Adeyemo, Tables 5.1 and 5.2: dispersion of a superposition",
        description: "Many merged Weibull sources look like Poisson over short windows, and as bursty as one over long windows.",
        paper: ADEYEMO,
        parameters: &[RATE, SHAPE, ARRIVALS],
    };
    const SETUP: &'static [Parameter] = &[RATE, SHAPE];

    fn count(_: &Arguments) -> usize {
        SOURCES.len()
    }

    fn steps(_: &Arguments) -> usize {
        REPLICATIONS
    }

    fn run(run: &CaseRun, index: usize) -> Result<Self> {
        let (sources, windows) = (SOURCES[index], windows());
        let model = superposition(run, sources, run[&RATE])?;
        let (mut runs, mut fits) = (Vec::<Vec<Option<f64>>>::new(), Vec::new());
        for replication in 0..REPLICATIONS {
            let sample = run.sample(&model, run[&ARRIVALS])?;
            let at =
                |&window: &f64| Some(CountScale::of(sample.trace(), window)?.counts.dispersion());
            runs.push(windows.iter().map(at).collect());
            let curve = |method| {
                let counts = fitted(run, method, &sample, sources)?
                    .as_map()?
                    .count_moments(&windows);
                Some((
                    method,
                    counts.iter().map(|counts| counts.dispersion()).collect(),
                ))
            };
            if replication == 0 {
                fits.extend(METHODS.into_iter().filter_map(curve));
            }
        }
        let over_runs = |window: usize| {
            let values = runs.iter().filter_map(|one| one[window]);
            let (mean, margin) =
                Confidence::for_replications(values.clone().count()).mean_and_margin(values);
            Estimate::around(mean, margin)
        };
        let printed = DISPERSIONS.as_flattened().iter().map(|row| row[index]);
        Ok(Self {
            sources,
            simulated: (0..windows.len()).map(over_runs).collect(),
            printed: run
                .arguments
                .are_as_printed([&RATE, &SHAPE])
                .then(|| printed.collect()),
            fits,
        })
    }

    fn claims(cases: &[Self]) -> Vec<Claim> {
        let ratios = |table: usize| {
            let rows = table * ROWS_PER_TABLE..(table + 1) * ROWS_PER_TABLE;
            let ratio = |case: &Self, row: usize| {
                Some(case.simulated[row].value / case.printed.as_ref()?[row])
            };
            rows.flat_map(|row| cases.iter().map(move |case| ratio(case, row)))
                .collect()
        };
        let comparison = "Our IDC, over the printed one";
        vec![
            Claim::new(
                "Table 5.1: the IDCs for windows up to 200.",
                comparison,
                within(0.05),
                ratios(0),
            ),
            Claim::new(
                "Table 5.2: the IDCs for windows up to 2,000, which are noisier.",
                comparison,
                within(0.1),
                ratios(1),
            ),
        ]
    }
}
