//! An SSMP that keeps the trace's gaps and its burstiness at the time scales that a queue feels.
//!
//! Likelihood rewards predicting the next gap, but a queue feels the next ten thousand. So states
//! are made by labelling arrivals at several scales, and the transitions between them are then
//! adjusted until the model's queues match the replayed ones.

mod contest;
mod designs;
mod features;
mod labels;
mod refine;
mod trial;

use std::ops::Deref;

use super::miss::{ReplayBaseline, sized_service};
use super::sizes::SizeBins;
use super::{Fitting, Refusal};
use crate::Staged;
use burstlab_model::Model;
use burstlab_queue::{QueueError, QueueSpec, Service};
use burstlab_stats::Measurements;
use burstlab_work::{Progress, SILENT};
use contest::Contest;
pub(super) use trial::Trial;
use trial::{Draft, Refined};

const MIN_ARRIVALS: usize = 100;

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

/// A cost that the quick contest may leave: errors of about 15%.
const TOLERABLE_COST: f64 = 0.02;
/// A shorter trace's replay owes more to chance, so the cost may be higher in proportion.
const AMPLE_ARRIVALS: f64 = 5000.0;
/// A rich design is slower to solve, so it must cut the cost to this share.
const CLEAR_GAIN: f64 = 0.8;

pub(super) fn fitting<'a>(
    measurements: impl Deref<Target = Measurements> + Send + 'a,
    progress: Progress,
) -> Result<Fitting<'a>, Refusal> {
    Refusal::unless_enough(&measurements, MIN_ARRIVALS)?;
    let sizes = SizeBins::of(measurements.trace());
    let yardstick =
        yardstick(&measurements, sizes.as_ref()).map_err(|error| Refusal(error.to_string()))?;
    let quick = Contest::QUICK.run(&measurements, sizes.as_ref(), &yardstick, progress);
    let best = quick.and_then(move |quick| {
        let cost = quick.as_ref().map_or(f64::INFINITY, |it| it.0);
        let shortness = (AMPLE_ARRIVALS / measurements.summary().arrivals as f64).max(1.0);
        if cost <= TOLERABLE_COST * shortness {
            return Staged::Finished(quick);
        }
        // Sorted again, as keeping them would cost a byte an arrival.
        let sizes = SizeBins::of(measurements.trace());
        Contest::THOROUGH
            .run(&measurements, sizes.as_ref(), &yardstick, SILENT)
            .map(move |rich| rich.filter(|it| it.0 < CLEAR_GAIN * cost).or(quick))
    });
    Ok(best.map(model))
}

fn model(best: Refined) -> Result<Model, Refusal> {
    let (_, Draft { tables, flows }) = best.ok_or_else(|| {
        Refusal("no labelling of this trace gave a queue that could be solved".to_owned())
    })?;
    Ok(tables.sorted_model(&flows.transitions())?.into())
}

fn yardstick(
    measurements: &Measurements,
    sizes: Option<&SizeBins>,
) -> Result<ReplayBaseline, QueueError> {
    let constant = |load| QueueSpec::from(Service::Load(load));
    let sized = |load| {
        sized_service(
            measurements.summary().mean_gap,
            sizes.map(|sizes| (sizes.kind, sizes.mean)),
            load,
        )
        .map(QueueSpec::from)
    };
    let limited = LIMITED.map(|(load, capacity)| constant(load).with_capacity(capacity));
    let queues = LOADS
        .map(constant)
        .into_iter()
        .chain(limited)
        .chain(SIZED_LOADS.into_iter().filter_map(sized));
    ReplayBaseline::new(measurements.trace(), queues.collect())
}
