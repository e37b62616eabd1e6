//! Fig. 4: the iteration's bounds on the M/M/1 queue.

use burstlab_model::{DistributionSpec, Model, Ssmp};
use burstlab_numeric::parameter::Parameter;
use burstlab_queue::{Iteration, Service};
use serde::{Deserialize, Serialize};

use crate::case::Case;
use crate::claim::{Claim, within};
use crate::error::Result;
use crate::preset::{Arguments, DING_DECKER, Preset};
use crate::run::CaseRun;

const LOAD: Parameter = Parameter::number("load", "Load", 0.7, [0.01, 0.99]);
const STEPS: Parameter = Parameter::count("steps", "Steps between curves", 10, [1, 500]);
const SLOTS: Parameter = Parameter::count("slots", "Slots in a mean service time", 16, [2, 64]);
const CUT_OFF: Parameter = Parameter::count("cut-off", "Cut-off K", 30, [2, 500])
    .with_help("The wait at which the upper start lies, in mean service times.");

/// The iterates that are kept, in multiples of [`STEPS`].
const KEPT: [u32; 8] = [1, 2, 3, 4, 8, 16, 32, 64];
/// Curves end where they fall to this.
const MIN_PROBABILITY: f64 = 1e-6;

/// Times are mean service times, and a tail is points (x, P(W > x)).
#[derive(Debug, Serialize, Deserialize)]
pub struct Bounds {
    pub slot: f64,
    pub cut_off: f64,
    pub iterates: Vec<Iterate>,
    pub exact_tail: Vec<[f64; 2]>,
    pub exact_mean_wait: f64,
    /// The exact queue's P(W > cut-off).
    pub beyond_cut_off: f64,
}

/// The iteration after so many steps: from an empty queue, and from a full one.
#[derive(Debug, Serialize, Deserialize)]
pub struct Iterate {
    pub steps: u32,
    pub mean_waits: [f64; 2],
    pub tails: [Vec<[f64; 2]>; 2],
}

impl Case for Bounds {
    const PRESET: Preset = Preset {
        key: "ding-decker-bounds",
        title: "Ding and Decker, Fig. 4: bounds that close on M/M/1",
        description: "The iteration starts from an empty and from a full queue, and both near the exact waits.",
        paper: DING_DECKER,
        parameters: &[LOAD, STEPS, SLOTS, CUT_OFF],
    };
    const SETUP: &'static [Parameter] = &[LOAD, STEPS, SLOTS, CUT_OFF];

    fn count(_: &Arguments) -> usize {
        1
    }

    fn steps(_: &Arguments) -> usize {
        KEPT.len()
    }

    fn run(run: &CaseRun, _: usize) -> Result<Self> {
        let (load, cut_off) = (run[&LOAD], run[&CUT_OFF]);
        let gap = DistributionSpec::Exponential { mean: 1.0 / load };
        let poisson = Model::from(Ssmp::renewal(gap, None)?);
        let queue = Service::Exponential(1.0).into();
        let mut iteration = Iteration::new(&poisson, &queue, run[&SLOTS], Some(cut_off))?;
        let (slot, mut done) = (iteration.slot(), 0);
        let iterates = KEPT.map(|multiple| {
            let steps = multiple * run[&STEPS] as u32;
            run.step(|_, _| (done..steps).for_each(|_| iteration.step()));
            done = steps;
            let tails = iteration.tails();
            Iterate {
                steps,
                mean_waits: [0, 1].map(|side| tails[side].iter().sum::<f64>() * slot),
                tails: [0, 1].map(|side| curve(&tails[side], slot)),
            }
        });
        let survival = |wait: f64| load * ((load - 1.0) * wait).exp();
        let waits = (0..=100).map(|step| cut_off * f64::from(step) / 100.0);
        let exact = waits.map(|wait| [wait, survival(wait)]);
        Ok(Self {
            slot,
            cut_off,
            iterates: iterates.into(),
            exact_tail: exact.filter(|point| point[1] > MIN_PROBABILITY).collect(),
            exact_mean_wait: load / (1.0 - load),
            beyond_cut_off: survival(cut_off),
        })
    }

    fn claims(cases: &[Self]) -> Vec<Claim> {
        /// Rounding to slots moves the mean wait by less than this share.
        const ROUNDING: f64 = 0.01;
        let case = &cases[0];
        let ratio =
            |iterate: &Iterate, side: usize| Some(iterate.mean_waits[side] / case.exact_mean_wait);
        let all = |side| case.iterates.iter().map(|it| ratio(it, side)).collect();
        let last = &case.iterates[KEPT.len() - 1];
        let each = "Each iterate's mean wait, over the exact one";
        vec![
            Claim::new(
                "The iterates from an empty queue are lower bounds.",
                each,
                0.0..=1.0 + ROUNDING,
                all(0),
            ),
            Claim::new(
                "Those from a full queue are upper bounds.",
                each,
                1.0 - ROUNDING..=f64::INFINITY,
                all(1),
            ),
            Claim::new(
                "Both converge on the exact waits.",
                "The last iterates' mean waits, over the exact one",
                within(ROUNDING),
                vec![ratio(last, 0), ratio(last, 1)],
            ),
        ]
    }
}

/// Waits are rounded to the nearest slot, so "more than k slots" is "more than k + ½".
fn curve(tail: &[f64], slot: f64) -> Vec<[f64; 2]> {
    let points = tail.iter().enumerate().step_by(tail.len() / 200 + 1);
    let points = points.map(|(slots, &share)| [(slots as f64 + 0.5) * slot, share]);
    points.filter(|point| point[1] > MIN_PROBABILITY).collect()
}
