//! Adjusting the transitions until the model's queues match the replayed ones.
//!
//! There are far more transitions than figures to match, so each Levenberg-Marquardt step is the
//! smallest change that would match them.

use nalgebra::{DMatrix, DVector};

use crate::baseline::{ReplayBaseline, WAIT_OFFSET};
use crate::flows::Flows;

use burstlab_queue::{CoarseResult, QueueSpec, Sensitivity, Service};
use burstlab_work::Progress;

/// For the mean wait and each of the coarse solver's three quantiles.
const WAIT_WEIGHTS: [(f64, Priority); 4] = [
    (1.0, Priority::Primary),
    (0.3, Priority::Secondary),
    (1.0, Priority::Primary),
    (0.2, Priority::Secondary),
];
const LOSS_WEIGHT: f64 = 1.2;
/// Losses are compared after adding this many jobs' worth, as a trace cannot show fewer.
const LOSS_OFFSET_JOBS: f64 = 20.0;
/// The most that a flow's logarithm may change in one step.
const MAX_LOG_STEP: f64 = 2.5;
/// A damping at which steps are short.
const HIGH_DAMPING: f64 = 10.0;
/// A logarithmic error that counts as large.
const LARGE_ERROR: f64 = 0.4;
/// A root mean square error that is within the coarse solver's own accuracy.
const TOLERANCE: f64 = 0.025;

/// How a large error in a figure is treated.
#[derive(Clone, Copy)]
enum Priority {
    /// It counts more than in proportion, which holds down the maximum error.
    Primary,
    /// Its cost levels off. A quantile at a jump of the distribution, or a loss near 0, may be
    /// beyond any model, and must not pull the others away.
    Secondary,
}

/// A figure of one queue that the model should match.
struct Target {
    value: f64,
    /// Added to the value and to the model's before their ratio is taken.
    offset: f64,
    weight: f64,
    priority: Priority,
}

impl Target {
    /// The residual for a weighted logarithmic error, and its derivative by that error.
    fn residual(&self, error: f64) -> (f64, f64) {
        let growth = (1.0 + (error / LARGE_ERROR).powi(2)).sqrt();
        match self.priority {
            Priority::Primary => (error * growth, 2.0 * growth - growth.recip()),
            Priority::Secondary => (error / growth, growth.powi(-3)),
        }
    }
}

/// The state of a Levenberg-Marquardt search over the flows' logarithms.
///
/// The `levenberg-marquardt` crate cannot be used: each step has to be projected and rebalanced to
/// keep the stationary distribution.
pub(super) struct Refinement {
    queues: Vec<(Sensitivity, Vec<Target>)>,
    pub flows: Flows,
    /// The weighted mean square of the figures' logarithmic errors.
    pub cost: f64,
    residuals: DVector<f64>,
    /// A column for each residual: its derivatives by the flows' logarithms.
    gradients: DMatrix<f64>,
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
        let (residuals, gradients) = linearise(&queues, &flows)?;
        Some(Self {
            cost: mean_square(&residuals),
            queues,
            flows,
            residuals,
            gradients,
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
            let (residuals, gradients) = linearise(&self.queues, &flows)?;
            (mean_square(&residuals) < self.cost).then_some((flows, residuals, gradients))
        });
        let Some(better) = better else {
            self.damping *= 6.0;
            return;
        };
        (self.flows, self.residuals, self.gradients) = better;
        self.cost = mean_square(&self.residuals);
        self.damping /= 3.0;
    }

    fn proposal(&mut self) -> Option<Flows> {
        let directions = self.flows.project(self.gradients.clone())?;
        let effects = self.gradients.transpose() * &directions;
        let count = self.residuals.len();
        let scale = effects.trace() / count as f64;
        while self.damping < 1e6 {
            let damped = &effects + DMatrix::identity(count, count) * (self.damping * scale);
            let change = &directions * damped.lu().solve(&-&self.residuals)?;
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
    if queue.capacity.is_some() {
        let offset = LOSS_OFFSET_JOBS / arrivals as f64;
        return vec![Target {
            value: replay.loss,
            offset,
            weight: importance * LOSS_WEIGHT,
            priority: match replay.loss > offset {
                true => Priority::Primary,
                false => Priority::Secondary,
            },
        }];
    }
    let target = |(value, (weight, priority)): (f64, (f64, Priority))| Target {
        value,
        offset: WAIT_OFFSET,
        weight: importance * weight,
        priority,
    };
    waits(replay)
        .into_iter()
        .zip(WAIT_WEIGHTS)
        .map(target)
        .collect()
}

fn waits(result: &CoarseResult) -> [f64; 4] {
    [
        result.mean,
        result.quantiles[0],
        result.quantiles[1],
        result.quantiles[2],
    ]
}

fn linearise(
    queues: &[(Sensitivity, Vec<Target>)],
    flows: &Flows,
) -> Option<(DVector<f64>, DMatrix<f64>)> {
    let transitions = flows.transitions();
    let (mut residuals, mut columns) = (Vec::new(), Vec::new());
    for (sensitivity, targets) in queues {
        let (result, gradients) = sensitivity.solve_with_gradients(&transitions)?;
        let values = if targets.len() == 1 {
            vec![result.loss]
        } else {
            waits(&result).to_vec()
        };
        for ((target, value), gradient) in targets.iter().zip(values).zip(gradients) {
            let shifted = value + target.offset;
            let error = target.weight * libm::log(shifted / (target.value + target.offset));
            let (residual, gain) = target.residual(error);
            residuals.push(residual);
            let scale = gain * target.weight / shifted;
            columns.extend(
                flows
                    .moves
                    .iter()
                    .map(|&at| scale * gradient[at] * transitions[at]),
            );
        }
    }
    let gradients = DMatrix::from_vec(flows.moves.len(), residuals.len(), columns);
    residuals
        .iter()
        .chain(&gradients)
        .all(|value| value.is_finite())
        .then(|| (DVector::from_vec(residuals), gradients))
}

fn mean_square(residuals: &DVector<f64>) -> f64 {
    residuals.norm_squared() / residuals.len() as f64
}
