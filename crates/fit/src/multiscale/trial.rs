//! A candidate model, and the work of refining it against a replay baseline.

use serde::{Deserialize, Serialize};

use super::binned::BinnedTrace;
use super::designs::Design;
use super::labels::Labels;
use super::refine::Refinement;
use crate::baseline::{ErrorFactor, ReplayBaseline};
use crate::flows::Flows;
use crate::tables::{StateCounts, Tables};
use burstlab_model::Model;
use burstlab_queue::{CoarseResult, Sensitivity};
use burstlab_work::Part;
use burstlab_work::Progress;

/// More would slow every solution for little gain, and would not fit in a link.
const MAX_STATES: usize = 40;

/// The SSMP that one design gives: fixed distributions, and transitions to be refined.
#[derive(Clone, Serialize, Deserialize)]
pub struct Candidate {
    pub tables: Tables,
    pub flows: Flows,
}

impl Candidate {
    /// With its transitions as counted in the trace. None if the design gives too many states.
    pub(super) fn new(design: &Design, binned: BinnedTrace) -> Option<Self> {
        let BinnedTrace {
            measurements,
            sizes,
            typical_gap,
            ..
        } = binned;
        let mut labels = Labels::none(measurements.summary().arrivals - 1);
        for &(feature, parts) in design {
            let codes = feature.codes(&labels, parts, binned)?;
            labels =
                Some(labels.split(&codes, parts)).filter(|labels| labels.count <= MAX_STATES)?;
        }
        let (states, moves) = labels.count_states(measurements, sizes);
        let visits: Vec<f64> = states.iter().map(StateCounts::visits).collect();
        Some(Self {
            tables: Tables::new(&states, measurements, sizes, typical_gap),
            flows: Flows::new(&moves, &visits),
        })
    }

    fn sensitivities(&self, baseline: &ReplayBaseline) -> Option<Vec<Sensitivity>> {
        let model = Model::from(self.tables.model(&self.flows.transitions()).ok()?);
        let queues = baseline.queues.iter().zip(&baseline.replays);
        queues
            .map(|(queue, replay)| Sensitivity::new(&model, queue, replay).ok())
            .collect()
    }
}

/// A candidate after some steps of refinement.
#[derive(Serialize, Deserialize)]
pub struct Refined {
    /// The weighted mean square of its logarithmic errors.
    pub cost: f64,
    pub candidate: Candidate,
}

/// Refines whichever of the candidates starts nearest to the baseline, for up to `steps` steps.
/// Its output is None if no candidate's queues can be solved.
#[derive(Serialize, Deserialize)]
pub struct Trial {
    pub candidates: Vec<Candidate>,
    pub baseline: ReplayBaseline,
    pub arrivals: usize,
    pub steps: usize,
}

impl Trial {
    fn nearest(&self) -> Option<(&Candidate, Vec<Sensitivity>)> {
        let mut prepared = self
            .candidates
            .iter()
            .filter_map(|candidate| Some((candidate, candidate.sensitivities(&self.baseline)?)));
        if self.candidates.len() == 1 {
            return prepared.next();
        }
        let tried = prepared.filter_map(|(candidate, sensitivities)| {
            let transitions = candidate.flows.transitions();
            let results: Vec<CoarseResult> = sensitivities
                .iter()
                .map(|sensitivity| sensitivity.solve_coarsely(&transitions))
                .collect::<Option<_>>()?;
            Some((
                ErrorFactor::between(results.iter().zip(&self.baseline.replays)).typical,
                (candidate, sensitivities),
            ))
        });
        Some(tried.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }
}

impl Part for Trial {
    type Output = Option<Refined>;

    fn run(&self, progress: Progress) -> Self::Output {
        let (candidate, sensitivities) = self.nearest()?;
        let mut refinement = Refinement::new(
            sensitivities,
            candidate.flows.clone(),
            &self.baseline,
            self.arrivals,
        )?;
        refinement.improve(self.steps, progress);

        Some(Refined {
            cost: refinement.cost,
            candidate: Candidate {
                tables: candidate.tables.clone(),
                flows: refinement.flows,
            },
        })
    }
}
