//! An SSMP that keeps the trace's gaps and its burstiness at the time scales that a queue feels.
//!
//! Likelihood rewards predicting the next gap, but a queue feels the next ten thousand. So states
//! are made by labelling arrivals at several scales, and the transitions between them are then
//! adjusted until the model's queues match the replayed ones.

mod designs;
mod labels;
mod refine;

use super::Refusal;
use super::flows::Flows;
use super::miss::{Miss, Yardstick, sized_service};
use super::sizes::SizeBins;
use super::tables::{StateCounts, Tables};
use crate::model::{Model, Ssmp};
use crate::numeric::Progress;
use crate::queue::{Probe, Queue, QueueError, Service, Sketch};
use crate::stats::Measurements;
use designs::Design;
use labels::Labels;
use refine::Refinement;

const FEWEST_ARRIVALS: usize = 100;
/// More would slow every solution for little gain, and would not fit in a link.
const MOST_STATES: usize = 40;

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
/// Which of `LOADS` designs are first screened at.
const SCREENED: [usize; 3] = [1, 3, 6];

/// So many designs get the first steps of refinement, and the best of them the rest.
const FINALISTS: usize = 3;
const FIRST_STEPS: usize = 3;
const MOST_STEPS: usize = 24;

pub(super) fn fit(measurements: &Measurements, progress: Progress) -> Result<Ssmp, Refusal> {
    Refusal::unless_enough(measurements, FEWEST_ARRIVALS)?;
    let sizes = SizeBins::of(measurements.trace());
    let yardstick =
        yardstick(measurements, sizes.as_ref()).map_err(|error| Refusal(error.to_string()))?;
    let longest_wait = yardstick.replays[LOADS.len() - 1].quantiles[2];
    let families = designs::families(
        measurements.summary().arrivals,
        longest_wait,
        sizes.is_some(),
    );

    let mut drafts: Vec<Draft> = Vec::new();
    for (done, family) in families.iter().enumerate() {
        progress(0.3 * done as f64 / families.len() as f64);
        let tried = family
            .iter()
            .filter_map(|design| Draft::new(design, measurements, sizes.as_ref(), &yardstick));
        drafts.extend(tried.min_by(|a, b| a.miss.total_cmp(&b.miss)));
    }
    drafts.sort_by(|a, b| a.miss.total_cmp(&b.miss));

    let mut finalists = Vec::new();
    for (done, draft) in drafts.into_iter().take(FINALISTS).enumerate() {
        progress(0.3 + 0.4 * done as f64 / FINALISTS as f64);
        if let Some(mut refinement) = Refinement::new(
            &draft.model,
            draft.flows,
            &yardstick,
            measurements.summary().arrivals,
        ) {
            refinement.improve(FIRST_STEPS, &|_| {});

            finalists.push((draft.tables, refinement));
        }
    }
    let best = finalists
        .into_iter()
        .min_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
    let (tables, mut refinement) = best.ok_or_else(|| {
        Refusal("no labelling of this trace gave a queue that could be solved".to_owned())
    })?;
    refinement.improve(MOST_STEPS, &|share| progress(0.7 + 0.3 * share));
    tables.sorted_model(&refinement.flows.transitions())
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

/// A design's model, with its transitions as they were counted.
struct Draft {
    tables: Tables,
    flows: Flows,
    model: Model,
    miss: f64,
}

impl Draft {
    fn new(
        design: &Design,
        measurements: &Measurements,
        sizes: Option<&SizeBins>,
        yardstick: &Yardstick,
    ) -> Option<Self> {
        let mut labels = Labels::none(measurements.summary().arrivals - 1);
        for &(feature, parts) in design {
            labels = Some(labels.split(feature, parts, measurements, sizes))
                .filter(|labels| labels.count <= MOST_STATES)?;
        }
        let (states, moves) = labels.count_states(measurements, sizes);
        let tables = Tables::new(&states, measurements, sizes);
        let flows = Flows::new(
            &moves,
            &states.iter().map(StateCounts::visits).collect::<Vec<_>>(),
        );
        let transitions = flows.transitions();
        let model = tables.model(&transitions).ok()?.into();
        let replays = SCREENED.map(|index| &yardstick.replays[index]);
        let sketch = |(index, replay)| {
            Probe::new(&model, &yardstick.queues[index], replay)
                .ok()?
                .sketch(&transitions)
        };
        let sketches: Vec<Sketch> = SCREENED
            .into_iter()
            .zip(replays)
            .map(sketch)
            .collect::<Option<_>>()?;
        Some(Self {
            miss: Miss::between(sketches.iter().zip(replays)).typical,
            tables,
            flows,
            model,
        })
    }
}
