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
use burstlab_queue::Sensitivity;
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

    /// One for each of the baseline's queues, made when it is reached.
    fn sensitivities(
        &self,
        baseline: &ReplayBaseline,
    ) -> Option<impl DoubleEndedIterator<Item = Option<Sensitivity>>> {
        let model = Model::from(self.tables.model(&self.flows.transitions()).ok()?);
        let queues = baseline.queues.iter().zip(&baseline.replays);
        Some(queues.map(move |(queue, replay)| Sensitivity::new(&model, queue, replay).ok()))
    }

    /// The product of its typical error factors in the baseline's queues, and their sensitivities.
    /// None as soon as that reaches `max`. The heaviest load goes first, as its error is mostly the largest.
    fn error_below(&self, max: f64, baseline: &ReplayBaseline) -> Option<(f64, Vec<Sensitivity>)> {
        let (transitions, mut error, mut kept) = (self.flows.transitions(), 1.0, Vec::new());
        let heaviest_first = self.sensitivities(baseline)?.rev();
        for (sensitivity, replay) in heaviest_first.zip(baseline.replays.iter().rev()) {
            let result = sensitivity.as_ref()?.solve_coarsely(&transitions)?;
            error *= ErrorFactor::between([(&result, replay)]).typical;
            kept.insert(0, sensitivity.filter(|_| error < max)?);
        }
        Some((error, kept))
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
        if let [only] = &self.candidates[..] {
            return Some((
                only,
                only.sensitivities(&self.baseline)?.collect::<Option<_>>()?,
            ));
        }
        let (mut nearest, mut least) = (None, f64::INFINITY);
        for candidate in &self.candidates {
            if let Some((error, sensitivities)) = candidate.error_below(least, &self.baseline) {
                (nearest, least) = (Some((candidate, sensitivities)), error);
            }
        }
        nearest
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
