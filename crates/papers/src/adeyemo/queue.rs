//! Table 5.4: the queue of a superposition, and of the two MMPPs fitted to it.

use burstlab_numeric::parameter::Parameter;
use burstlab_queue::{Estimate, ExtraMetrics, QueueResult, Service, Stop};
use serde::{Deserialize, Serialize};

use super::printed::QUEUES;
use super::sources::{METHODS, SHAPE, fitted, superposition};
use crate::case::Case;
use crate::claim::{Claim, LOWER, within};
use crate::error::Result;
use crate::preset::{ADEYEMO, Arguments, Preset};
use crate::run::CaseRun;

const LOW: Parameter = Parameter::number("low", "First load (lambda)", 0.4, [0.05, 0.95]);
const HIGH: Parameter = Parameter::number("high", "Second load", 0.8, LOW.range);
const SOURCES: Parameter = Parameter::count("sources", "Most sources", 150, [1, 500])
    .with_help("The rows are 1, 10, 20, … up to this.");
const ARRIVALS: Parameter = Parameter::count(
    "arrivals",
    "Arrivals to fit to",
    400_000,
    [10_000, 20_000_000],
);
const PRECISION: Parameter = Parameter::number("precision", "Precision", 0.03, [0.002, 0.5])
    .with_help("Each simulation runs until its mean wait is known to this share, at 95%.");

/// One row of the table. The first half of the cases are at the first load, the rest at the second.
#[derive(Debug, Serialize, Deserialize)]
pub struct QueueRow {
    pub load: f64,
    pub sources: u32,
    /// For the superposition, and then for each of [`METHODS`] that applies.
    pub ours: [Option<Delays>; 3],
    /// The same in the thesis, if the parameters are its own.
    pub printed: Option<[Delays; 3]>,
}

/// The thesis's two measures. Service times have mean 1.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Delays {
    pub mean_wait: Estimate,
    /// Its "P_delay": the probability that an arrival finds two or more in the system.
    pub finding_two: Option<Estimate>,
}

impl Delays {
    fn of(result: QueueResult) -> Self {
        Self {
            mean_wait: result.mean_wait_estimate(),
            finding_two: result.p_found.first().map(|point| point.estimate),
        }
    }
}

fn rows_per_load(arguments: &Arguments) -> usize {
    arguments[&SOURCES] as usize / 10 + 1
}

impl Case for QueueRow {
    const PRESET: Preset = Preset {
        key: "adeyemo-queue",
        title: "Adeyemo, Table 5.4: a superposition against two MMPP fits",
        description: "Up to 150 merged Weibull sources at an exponential server, beside Heffes and Lucantoni's and Gusella's fits.",
        paper: ADEYEMO,
        parameters: &[LOW, HIGH, SHAPE, SOURCES, ARRIVALS, PRECISION],
    };
    const SETUP: &'static [Parameter] = &[LOW, HIGH, SHAPE];

    fn count(arguments: &Arguments) -> usize {
        2 * rows_per_load(arguments)
    }

    fn steps(_: &Arguments) -> usize {
        2 + METHODS.len()
    }

    fn run(run: &CaseRun, index: usize) -> Result<Self> {
        let rows = rows_per_load(run.arguments);
        let (table, row) = (index / rows, index % rows);
        let parameter = [&LOW, &HIGH][table];
        let (load, sources) = (run[parameter], (10 * row as u32).max(1));
        let model = superposition(run, sources, load)?;
        let name = format!("Load {load}, n = {sources}");
        let queue = Service::Exponential(1.0).into();
        let extras = ExtraMetrics {
            jobs_found: vec![2],
            ..ExtraMetrics::default()
        };
        let length = (Stop::Precision(run[&PRECISION]), 2_000_000_000);
        let simulated = run.simulate(&name, &model, &queue, &extras, length)?;
        let sample = run.sample(&model, run[&ARRIVALS])?;
        let [first, second] = METHODS.map(|method| {
            let model = fitted(run, method, &sample, sources);
            model
                .map(|model| run.solve(&name, &model, &queue, &extras))
                .transpose()
        });
        let printed = QUEUES[table]
            .get(row)
            .filter(|_| run.arguments.are_as_printed([parameter, &SHAPE]));
        let delays = |row: &[f64; 6]| {
            [0, 2, 4].map(|column| Delays {
                mean_wait: Estimate::exact(row[column]),
                finding_two: Some(Estimate::exact(row[column + 1])),
            })
        };
        Ok(Self {
            load,
            sources,
            ours: [Some(simulated), first?, second?].map(|result| result.map(Delays::of)),
            printed: printed.map(delays),
        })
    }

    fn claims(cases: &[Self]) -> Vec<Claim> {
        let (low, high) = cases.split_at(cases.len() / 2);
        let superposition = "Our mean wait and P_delay, over the printed ones";
        let fits = "Our fits' mean waits, over the printed ones";
        let mut claims = vec![
            Claim::new(
                "The superposition's columns at load 0.4.",
                superposition,
                within(0.05),
                over_printed(low, &[(0, WAIT), (0, FOUND)]),
            ),
            Claim::new(
                "The superposition's columns at load 0.8.",
                superposition,
                within(0.1),
                over_printed(high, &[(0, WAIT), (0, FOUND)]),
            ),
            Claim::new(
                "The two fits' waits at load 0.4.",
                fits,
                within(0.2),
                over_printed(low, &[(1, WAIT), (2, WAIT)]),
            ),
            Claim::new(
                "The two fits' waits at load 0.8.",
                fits,
                within(0.2),
                over_printed(high, &[(1, WAIT), (2, WAIT)]),
            ),
            Claim::new(
                "Both fits underestimate the wait of several sources at load 0.4.",
                "A fit's mean wait, over the superposition's",
                LOWER,
                (low[1..]
                    .iter()
                    .flat_map(|row| [row.wait_ratio(1, 0), row.wait_ratio(2, 0)]))
                .collect(),
            ),
            Claim::new(
                "Heffes and Lucantoni's fit gives a lower wait than Gusella's.",
                "The first's mean wait, over the second's",
                0.0..=1.1,
                cases.iter().map(|row| row.wait_ratio(1, 2)).collect(),
            ),
        ];
        claims.retain(|claim| claim.compared > 0);
        claims
    }
}

impl QueueRow {
    /// Of our mean waits for two inputs, numbered as in [`Self::ours`].
    fn wait_ratio(&self, input: usize, reference: usize) -> Option<f64> {
        Some(WAIT(self.ours[input]?)? / WAIT(self.ours[reference]?)?)
    }
}

type Measure = fn(Delays) -> Option<f64>;
const WAIT: Measure = |delays| Some(delays.mean_wait.value);
const FOUND: Measure = |delays| Some(delays.finding_two?.value);

/// Our figures over the thesis's, in the rows that it has. A column is an input and a measure.
fn over_printed(rows: &[QueueRow], columns: &[(usize, Measure)]) -> Vec<Option<f64>> {
    let printed = rows.iter().filter_map(|row| Some((row.ours, row.printed?)));
    let ratios = printed.flat_map(|(ours, theirs)| {
        (columns.iter()).map(move |&(input, read)| Some(read(ours[input]?)? / read(theirs[input])?))
    });
    ratios.collect()
}
