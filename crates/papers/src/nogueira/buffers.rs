//! Figs. 2 and 3: loss and mean wait against buffer size, for merged IPP sources and their fits.

use burstlab_fit::{Method, fit};
use burstlab_model::{Map, Mmpp2, Model};
use burstlab_numeric::parameter::{Parameter, ParameterKind};
use burstlab_queue::{ExtraMetrics, QueueResult, QueueSpec, Stop};
use burstlab_work::SILENT;
use serde::{Deserialize, Serialize};

use super::atm::link;
use crate::case::Case;
use crate::claim::{Claim, HIGHER, LOWER, within};
use crate::error::Result;
use crate::preset::{Arguments, NOGUEIRA, Preset};
use crate::run::CaseRun;

const ALIKE: Parameter = Parameter::count("alike", "Type 1 sources in scenario 1", 120, [1, 1000])
    .with_help("On for 350 ms with a cell every 12 ms, off for 650 ms, all on average.");
const TYPE_1: Parameter = Parameter::count("type1", "Type 1 sources in scenario 2", 80, [0, 1000]);
const TYPE_2: Parameter = Parameter::count("type2", "Type 2 sources in scenario 2", 10, [0, 1000])
    .with_help("On for 350 ms with a cell every 1.2 ms, off for 5.8 s, all on average.");
const LINK: Parameter =
    Parameter::number("link", "Link rate", 1.5e6, [1e4, 1e9]).of(ParameterKind::BitRate);
const BUFFER: Parameter =
    Parameter::count("buffer", "Largest buffer in cells", 1000, [50, 100_000]);
const ARRIVALS: Parameter = Parameter::count(
    "arrivals",
    "Cells to fit to",
    4_000_000,
    [10_000, 20_000_000],
);
const SIMULATED: Parameter = Parameter::count(
    "simulated",
    "Cells simulated for each buffer",
    8_000_000,
    [100_000, 1_000_000_000],
);

const METHODS: [Method; 2] = [Method::MmppCdf, Method::MmppMoments];
/// Up to this many like sources are solved as one MMPP; more are simulated.
const MAX_SOLVED: usize = 150;
/// As shares of the largest.
const BUFFER_SIZES: [f64; 6] = [0.02, 0.1, 0.25, 0.5, 0.75, 1.0];

/// Scenario 1 (Fig. 2, like sources) or scenario 2 (Fig. 3, two types).
#[derive(Debug, Serialize, Deserialize)]
pub struct BufferScenario {
    /// The buffer sizes in cells. Each list of results has one for each.
    pub sizes: [u32; 6],
    pub original: Vec<QueueResult>,
    /// The length of the sample that the models were fitted to.
    pub arrivals: u64,
    /// Each fit's queues, or why the method does not apply.
    pub fits: Vec<(Method, std::result::Result<Vec<QueueResult>, String>)>,
}

impl Case for BufferScenario {
    const PRESET: Preset = Preset {
        key: "nogueira-buffers",
        title: "Nogueira, Figs. 2 and 3: loss and wait against buffer size",
        description: "Merged on-off sources on an ATM link, beside the MMPP(2) fits by distribution and by moments.",
        paper: NOGUEIRA,
        parameters: &[ALIKE, TYPE_1, TYPE_2, LINK, BUFFER, ARRIVALS, SIMULATED],
    };
    const SETUP: &'static [Parameter] = &[ALIKE, TYPE_1, TYPE_2, LINK];

    fn count(_: &Arguments) -> usize {
        2
    }

    fn steps(_: &Arguments) -> usize {
        1 + BUFFER_SIZES.len() * (1 + METHODS.len())
    }

    fn run(run: &CaseRun, index: usize) -> Result<Self> {
        let model = sources(run.arguments, index)?;
        let sizes = BUFFER_SIZES.map(|share| (share * run[&BUFFER]).round() as u32);
        let at_each_size = |find: &dyn Fn(&str, &QueueSpec) -> Result<QueueResult>| {
            let at = |&cells: &u32| {
                find(
                    &format!("Fig. {}, {cells} cells", index + 2),
                    &link(run[&LINK], cells),
                )
            };
            sizes.iter().map(at).collect::<Result<Vec<_>>>()
        };
        let (extras, length) = (
            ExtraMetrics::default(),
            (Stop::Length, run[&SIMULATED] as u64),
        );
        let original = at_each_size(&|name, queue| match model.has_exact_statistics() {
            true => run.solve(name, &model, queue, &extras),
            false => run.simulate(name, &model, queue, &extras, length),
        })?;
        let sample = run.sample(&model, run[&ARRIVALS])?;
        let fit_and_solve = |method| match fit(method, &sample, SILENT) {
            Ok(fitted) => at_each_size(&|name, queue| run.solve(name, &fitted, queue, &extras))
                .map(|results| (method, Ok(results))),
            Err(refusal) => Ok((method, Err(refusal.to_string()))),
        };
        Ok(Self {
            sizes,
            original,
            arrivals: run[&ARRIVALS] as u64,
            fits: METHODS
                .into_iter()
                .map(fit_and_solve)
                .collect::<Result<_>>()?,
        })
    }

    fn claims(cases: &[Self]) -> Vec<Claim> {
        let (alike, mixed) = (&cases[0], &cases[1]);
        let (loss, wait) = (|it: &QueueResult| it.loss, |it: &QueueResult| it.mean_wait);
        let losses = "A fit's loss, over the original's";
        let waits = "A fit's mean wait, over the original's";
        vec![
            Claim::new(
                "Fig. 2: both fits lose a little more than the original.",
                losses,
                1.0..=1.5,
                alike.over_original(&METHODS, loss),
            ),
            Claim::new(
                "Fig. 2: both fits' waits are near the original's.",
                waits,
                within(0.2),
                alike.over_original(&METHODS, wait),
            ),
            Claim::new(
                "Fig. 2: the fit by distribution underestimates the wait.",
                waits,
                LOWER,
                alike.over_original(&[Method::MmppCdf], wait),
            ),
            Claim::new(
                "Fig. 3: both fits always overestimate the loss.",
                losses,
                HIGHER,
                mixed.over_original(&METHODS, loss),
            ),
            Claim::new(
                "Fig. 3: both fits always overestimate the wait.",
                waits,
                HIGHER,
                mixed.over_original(&METHODS, wait),
            ),
        ]
    }
}

fn sources(arguments: &Arguments, scenario: usize) -> Result<Model> {
    let ipp = |spacing: f64, off: f64| Mmpp2 {
        rates: [1.0 / spacing, 0.0],
        switch_rates: [1.0 / 0.35, 1.0 / off],
    };
    let (steady, bursty) = (ipp(0.012, 0.65), ipp(0.0012, 5.8));
    let parts = match (scenario, arguments[&ALIKE] as usize) {
        (0, count @ ..=MAX_SOLVED) => return counting_those_on(steady, count),
        (0, count) => vec![(count as u32, steady.model()?)],
        _ => vec![
            (arguments[&TYPE_1] as u32, steady.model()?),
            (arguments[&TYPE_2] as u32, bursty.model()?),
        ],
    };
    Ok(Model::superposition(parts)?)
}

/// So many like IPPs are exactly an MMPP whose state is the number that are on. At the paper's
/// load of 0.989 solving it is far quicker than a simulation long enough to trust.
fn counting_those_on(ipp: Mmpp2, count: usize) -> Result<Model> {
    let mut generator = vec![vec![0.0; count + 1]; count + 1];
    for on in 0..count {
        let (starting, stopping) = (
            (count - on) as f64 * ipp.switch_rates[1],
            (on + 1) as f64 * ipp.switch_rates[0],
        );
        (generator[on][on + 1], generator[on + 1][on]) = (starting, stopping);
        generator[on][on] -= starting;
        generator[on + 1][on + 1] -= stopping;
    }
    let rates = (0..=count).map(|on| on as f64 * ipp.rates[0]).collect();
    Ok(Map::mmpp(generator, rates)?.into())
}

impl BufferScenario {
    /// A figure of each of these fits over the original's, at each buffer size.
    fn over_original(&self, methods: &[Method], read: fn(&QueueResult) -> f64) -> Vec<Option<f64>> {
        let fits = self.fits.iter().filter(|fit| methods.contains(&fit.0));
        let ratios = fits.flat_map(|(_, results)| {
            (self.original.iter().enumerate()).map(move |(size, original)| {
                Some(read(&results.as_ref().ok()?[size]) / read(original))
            })
        });
        ratios.collect()
    }
}
