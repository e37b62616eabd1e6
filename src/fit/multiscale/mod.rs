//! An SSMP that keeps the trace's gaps and its burstiness at the time scales that a queue feels.
//!
//! Likelihood rewards predicting the next gap, but a queue feels the next ten thousand. So states
//! are made by labelling arrivals at several scales, and the transitions between them are then
//! adjusted until the model's queues match the replayed ones.

mod designs;
mod features;
mod labels;
mod refine;
mod trial;

use super::miss::{Yardstick, sized_service};
use super::sizes::SizeBins;
use super::{Fitting, Refusal};

use crate::model::Model;
use crate::numeric::Progress;
use crate::numeric::staged::Staged;
use crate::queue::{Queue, QueueError, Service};
use crate::stats::Measurements;
use designs::Design;
use trial::Draft;
pub(super) use trial::Trial;

const FEWEST_ARRIVALS: usize = 100;

/// The queues that the model is matched in: constant service, the same with limited room, and
/// service that follows the sizes.
const LOADS: [f64; 8] = [0.15, 0.3, 0.42, 0.53, 0.63, 0.72, 0.81, 0.9];
const LIMITED: [(f64, u32); 6] = [
    (0.45, 12),
    (0.5, 50),
    (0.55, 200),
    (0.8, 10),
    (0.8, 40),
    (0.8, 160),
];
const SIZED_LOADS: [f64; 4] = [0.15, 0.35, 0.55, 0.75];
/// Which of `LOADS` the heats are run at.
const HEAT_LOADS: [usize; 3] = [1, 3, 6];

/// Steps of refinement: for each family of designs, for the best of those, and for the winner.
const HEAT_STEPS: usize = 2;
const FINAL_STEPS: usize = 3;
const MOST_STEPS: usize = 20;
const FINALISTS: usize = 2;

pub(super) fn fitting<'a>(
    measurements: &Measurements,
    progress: Progress,
) -> Result<Fitting<'a>, Refusal> {
    Refusal::unless_enough(measurements, FEWEST_ARRIVALS)?;
    let (arrivals, sizes) = (
        measurements.summary().arrivals,
        SizeBins::of(measurements.trace()),
    );
    let yardstick =
        yardstick(measurements, sizes.as_ref()).map_err(|error| Refusal(error.to_string()))?;
    let longest_wait = yardstick.replays[LOADS.len() - 1].quantiles[2];
    let families = designs::families(arrivals, longest_wait, sizes.is_some());

    let heat = |(done, family): (usize, &Vec<Design>)| {
        progress(0.1 * done as f64 / families.len() as f64);
        let drafts = family
            .iter()
            .filter_map(|design| Draft::new(design, measurements, sizes.as_ref()));
        Trial {
            drafts: drafts.collect(),
            yardstick: yardstick.select(&HEAT_LOADS),
            arrivals,
            steps: HEAT_STEPS,
        }
    };
    let heats: Vec<Trial> = families.iter().enumerate().map(heat).collect();
    let best_of = move |results: Vec<Option<(f64, Draft)>>, count: usize, steps: usize| {
        let mut results: Vec<(f64, Draft)> = results.into_iter().flatten().collect();
        results.sort_by(|a, b| a.0.total_cmp(&b.0));
        let trial = |(_, draft)| Trial {
            drafts: vec![draft],
            yardstick: yardstick.clone(),
            arrivals,
            steps,
        };
        results
            .into_iter()
            .take(count)
            .map(trial)
            .collect::<Vec<_>>()
    };
    Ok(Staged::round(heats, 0.1..0.5, move |results| {
        Staged::round(
            best_of(results, FINALISTS, FINAL_STEPS),
            0.5..0.7,
            move |results| {
                Staged::round(best_of(results, 1, MOST_STEPS), 0.7..1.0, |results| {
                    Staged::Finished(winner(results))
                })
            },
        )
    }))
}

fn winner(results: Vec<Option<(f64, Draft)>>) -> Result<Model, Refusal> {
    let (_, Draft { tables, flows }) = results.into_iter().flatten().next().ok_or_else(|| {
        Refusal("no labelling of this trace gave a queue that could be solved".to_owned())
    })?;
    Ok(tables.sorted_model(&flows.transitions())?.into())
}

fn yardstick(
    measurements: &Measurements,
    sizes: Option<&SizeBins>,
) -> Result<Yardstick, QueueError> {
    let constant = |load| Queue::from(Service::Load(load));
    let sized = |load| {
        sized_service(
            measurements.summary().mean_gap,
            sizes.map(|sizes| (sizes.kind, sizes.mean)),
            load,
        )
        .map(Queue::from)
    };
    let limited = LIMITED.map(|(load, capacity)| constant(load).with_capacity(capacity));
    let queues = LOADS
        .map(constant)
        .into_iter()
        .chain(limited)
        .chain(SIZED_LOADS.into_iter().filter_map(sized));
    Yardstick::new(measurements.trace(), queues.collect())
}
