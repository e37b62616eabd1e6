//! Adjusting the transitions until the model's queues match the replayed ones.
//!
//! There are far more transitions than figures to match, so each Levenberg-Marquardt step is the
//! smallest change that would match them.

use nalgebra::DMatrix;

use super::residuals::{Residuals, Target, waits};
use crate::baseline::ReplayBaseline;
use crate::flows::Flows;
use burstlab_numeric::dense::product;
use burstlab_queue::{CoarseResult, QueueSpec, Sensitivity, Service};
use burstlab_work::Progress;

/// The most that a flow's logarithm may change in one step.
const MAX_LOG_STEP: f64 = 2.5;
/// A damping at which steps are short.
const HIGH_DAMPING: f64 = 10.0;
/// A root mean square error that is within the coarse solver's own accuracy.
const TOLERANCE: f64 = 0.025;

/// The state of a Levenberg-Marquardt search over the flows' logarithms.
///
/// The `levenberg-marquardt` crate cannot be used: each step has to be projected and rebalanced to
/// keep the stationary distribution.
pub(super) struct Refinement {
    queues: Vec<(Sensitivity, Vec<Target>)>,
    pub flows: Flows,
    /// The weighted mean square of the figures' logarithmic errors.
    pub cost: f64,
    residuals: Residuals,
    damping: f64,
}

impl Refinement {
    /// `sensitivities` has one entry for each of the baseline's queues.
    pub fn new(
        sensitivities: Vec<Sensitivity>,
        flows: Flows,
        baseline: &ReplayBaseline,
        arrivals: usize,
    ) -> Option<Self> {
        let replays = baseline.queues.iter().zip(&baseline.replays);
        let targets = replays.map(|(queue, replay)| targets(queue, replay, arrivals));
        let queues: Vec<_> = sensitivities.into_iter().zip(targets).collect();
        let residuals = linearise(&queues, &flows, f64::INFINITY)?;
        Some(Self {
            cost: residuals.cost(),
            queues,
            flows,
            residuals,
            damping: 0.03,
        })
    }

    /// Stops early when three steps in a row gain little.
    pub fn improve(&mut self, max_steps: usize, progress: Progress) {
        let mut stalled = 0;

        for done in 0..max_steps {
            let before = self.cost;
            if stalled == 3 || before < TOLERANCE * TOLERANCE {
                break;
            }
            progress(done as f64 / max_steps as f64);
            self.step();

            stalled = match self.cost {
                // A step that was rejected at low damping was too long, which is not a stall.
                cost if cost == before && self.damping < HIGH_DAMPING => stalled,
                cost if cost > 0.98 * before => stalled + 1,
                _ => 0,
            };
        }
    }

    /// Tries one step, and keeps it if it helps.
    fn step(&mut self) {
        let better = self.proposal().and_then(|flows| {
            let residuals = linearise(&self.queues, &flows, self.cost)?;
            Some((flows, residuals))
        });
        let Some(better) = better else {
            self.damping *= 6.0;
            return;
        };
        (self.flows, self.residuals) = better;
        self.cost = self.residuals.cost();
        self.damping /= 3.0;
    }

    fn proposal(&mut self) -> Option<Flows> {
        let (gradients, wanted) = (self.residuals.gradients(), -self.residuals.values());
        let directions = self.flows.project(gradients.clone())?;
        let effects = product(&gradients.transpose(), &directions);
        let count = wanted.len();
        let scale = effects.trace() / count as f64;
        while self.damping < 1e6 {
            let damped = &effects + DMatrix::identity(count, count) * (self.damping * scale);
            let change = &directions * damped.lu().solve(&wanted)?;
            // Clamping a few large changes is better than damping all the others for them.
            if change.amax() <= 3.0 * MAX_LOG_STEP {
                return self
                    .flows
                    .changed(&change.map(|one| one.clamp(-MAX_LOG_STEP, MAX_LOG_STEP)));
            }
            self.damping *= 1.5;
        }
        None
    }
}

fn targets(queue: &QueueSpec, replay: &CoarseResult, arrivals: usize) -> Vec<Target> {
    // Constant service is what most users ask about, and near saturation a trace says little.
    let importance = match queue.service {
        Service::Load(load) if load > 0.85 => 0.5,
        Service::Load(_) => 1.0,
        _ => 0.7,
    };
    match queue.capacity {
        Some(_) => vec![Target::loss(replay, importance, arrivals)],
        None => Target::waits(replay, importance).collect(),
    }
}

/// None if a queue cannot be solved, and as soon as the cost is seen to reach `max_cost`.
fn linearise(
    queues: &[(Sensitivity, Vec<Target>)],
    flows: &Flows,
    max_cost: f64,
) -> Option<Residuals> {
    let count: usize = queues.iter().map(|(_, targets)| targets.len()).sum();
    let (transitions, mut residuals) = (flows.transitions(), Residuals::default());
    for (sensitivity, targets) in queues {
        let (result, gradients) = sensitivity.solve_with_gradients(&transitions)?;
        let values = if targets.len() == 1 {
            vec![result.loss]
        } else {
            waits(&result).to_vec()
        };
        for ((target, value), gradient) in targets.iter().zip(values).zip(gradients) {
            let by_logarithm = (flows.moves.iter()).map(|&at| gradient[at] * transitions[at]);
            residuals.push(target, value, by_logarithm);
        }
        if residuals.sum_of_squares() >= max_cost * count as f64 {
            return None;
        }
    }
    residuals.are_finite().then_some(residuals)
}
