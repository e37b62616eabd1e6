//! A design's model, and its trial against some replayed queues.

use serde::{Deserialize, Serialize};

use super::designs::Design;
use super::labels::Labels;
use super::refine::Refinement;
use crate::flows::Flows;
use crate::miss::{ErrorFactor, ReplayBaseline};
use crate::sizes::SizeBins;
use crate::tables::{StateCounts, Tables};
use burstlab_model::Model;
use burstlab_queue::{CoarseResult, Sensitivity};
use burstlab_stats::Measurements;
use burstlab_work::Part;
use burstlab_work::Progress;

/// More would slow every solution for little gain, and would not fit in a link.
const MAX_STATES: usize = 40;

#[derive(Serialize, Deserialize)]
pub struct Draft {
    pub tables: Tables,
    pub flows: Flows,
}

impl Draft {
    /// With its transitions as they are counted.
    pub(super) fn new(
        design: &Design,
        measurements: &Measurements,
        sizes: Option<&SizeBins>,
    ) -> Option<Self> {
        let mut labels = Labels::none(measurements.summary().arrivals - 1);
        for &(feature, parts) in design {
            let codes = feature.codes(&labels, parts, measurements, sizes)?;
            labels =
                Some(labels.split(&codes, parts)).filter(|labels| labels.count <= MAX_STATES)?;
        }
        let (states, moves) = labels.count_states(measurements, sizes);
        let visits: Vec<f64> = states.iter().map(StateCounts::visits).collect();
        Some(Self {
            tables: Tables::new(&states, measurements, sizes),
            flows: Flows::new(&moves, &visits),
        })
    }

    fn probes(&self, yardstick: &ReplayBaseline) -> Option<Vec<Sensitivity>> {
        let model = Model::from(self.tables.model(&self.flows.transitions()).ok()?);
        let queues = yardstick.queues.iter().zip(&yardstick.replays);
        queues
            .map(|(queue, replay)| Sensitivity::new(&model, queue, replay).ok())
            .collect()
    }
}

/// The cost that is left, and the draft that has it.
pub(super) type Refined = Option<(f64, Draft)>;

/// The draft that starts nearest to the yardstick is refined against it.
#[derive(Serialize, Deserialize)]
pub struct Trial {
    pub drafts: Vec<Draft>,
    pub yardstick: ReplayBaseline,
    pub arrivals: usize,
    pub steps: usize,
}

impl Trial {
    fn nearest(&self) -> Option<(&Draft, Vec<Sensitivity>)> {
        let mut prepared = self
            .drafts
            .iter()
            .filter_map(|draft| Some((draft, draft.probes(&self.yardstick)?)));
        if self.drafts.len() == 1 {
            return prepared.next();
        }
        let tried = prepared.filter_map(|(draft, probes)| {
            let transitions = draft.flows.transitions();
            let sketches: Vec<CoarseResult> = probes
                .iter()
                .map(|probe| probe.sketch(&transitions))
                .collect::<Option<_>>()?;
            Some((
                ErrorFactor::between(sketches.iter().zip(&self.yardstick.replays)).typical,
                (draft, probes),
            ))
        });
        Some(tried.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }
}

impl Part for Trial {
    type Output = Refined;

    fn run(&self, progress: Progress) -> Self::Output {
        let (draft, probes) = self.nearest()?;
        let mut refinement =
            Refinement::new(probes, draft.flows.clone(), &self.yardstick, self.arrivals)?;
        refinement.improve(self.steps, progress);

        Some((
            refinement.cost,
            Draft {
                tables: draft.tables.clone(),
                flows: refinement.flows,
            },
        ))
    }
}
