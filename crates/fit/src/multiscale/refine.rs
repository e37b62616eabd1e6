//! Adjusting the transitions until the model's queues match the replayed ones.
//!
//! There are far more transitions than figures to match, so each Levenberg-Marquardt step is the
//! smallest change that would match them.

use nalgebra::{DMatrix, DVector};

use crate::flows::Flows;
use crate::miss::{ReplayBaseline, SLIGHT_WAIT};

use burstlab_queue::{CoarseResult, QueueSpec, Sensitivity, Service};
use burstlab_work::Progress;

/// The weights of the mean and of each sketched quantile.
const WAIT_WEIGHTS: [f64; 4] = [1.0, 0.3, 1.0, 0.2];
const LOSS_WEIGHT: f64 = 1.2;
/// Losses are compared after adding this many jobs' worth, as a trace cannot show fewer.
const SLIGHT_LOSS: f64 = 20.0;
/// No flow changes by more than e to this power in one step.
const LONGEST_STEP: f64 = 2.5;
/// A damping at which steps are short.
const CAUTIOUS: f64 = 10.0;
/// A logarithmic error that counts as large.
const LARGE_ERROR: f64 = 0.4;
/// A root mean square error that is within what the probes can tell.
const GOOD_ENOUGH: f64 = 0.025;

/// A figure of one queue that the model should match.
struct Target {
    value: f64,
    floor: f64,
    weight: f64,
    is_main: bool,
}

impl Target {
    /// The residual for a weighted logarithmic error, and its derivative. A large error in a main
    /// figure counts more than in proportion, to hold down the worst. In another it levels off: a
    /// quantile, or a loss of nothing, can sit on a cliff, where no model will match it.
    fn shape(&self, error: f64) -> (f64, f64) {
        let stretch = (1.0 + (error / LARGE_ERROR).powi(2)).sqrt();
        match self.is_main {
            true => (error * stretch, 2.0 * stretch - stretch.recip()),
            false => (error / stretch, stretch.powi(-3)),
        }
    }
}

pub(super) struct Refinement {
    queues: Vec<(Sensitivity, Vec<Target>)>,
    pub flows: Flows,
    /// The weighted mean square of the figures' logarithmic errors.
    pub cost: f64,
    residuals: DVector<f64>,
    /// A column for each residual: its derivatives by the flows' logarithms.
    slopes: DMatrix<f64>,
    damping: f64,
}

impl Refinement {
    /// There is a probe for each of the yardstick's queues.
    pub fn new(
        probes: Vec<Sensitivity>,
        flows: Flows,
        yardstick: &ReplayBaseline,
        arrivals: usize,
    ) -> Option<Self> {
        let replays = yardstick.queues.iter().zip(&yardstick.replays);
        let targets = replays.map(|(queue, replay)| targets(queue, replay, arrivals));
        let queues: Vec<_> = probes.into_iter().zip(targets).collect();
        let (residuals, slopes) = linearise(&queues, &flows)?;
        Some(Self {
            cost: mean_square(&residuals),
            queues,
            flows,
            residuals,
            slopes,
            damping: 0.03,
        })
    }

    /// Stops early when three steps in a row gain little.
    pub fn improve(&mut self, most_steps: usize, progress: Progress) {
        let mut idle = 0;

        for done in 0..most_steps {
            let before = self.cost;
            if idle == 3 || before < GOOD_ENOUGH * GOOD_ENOUGH {
                break;
            }
            progress(done as f64 / most_steps as f64);
            self.step();

            idle = match self.cost {
                // A step that was only too bold says nothing of what is left to gain.
                cost if cost == before && self.damping < CAUTIOUS => idle,
                cost if cost > 0.98 * before => idle + 1,
                _ => 0,
            };
        }
    }

    /// Tries one step, and keeps it if it helps.
    fn step(&mut self) {
        let better = self.proposal().and_then(|flows| {
            let (residuals, slopes) = linearise(&self.queues, &flows)?;
            (mean_square(&residuals) < self.cost).then_some((flows, residuals, slopes))
        });
        let Some(better) = better else {
            self.damping *= 6.0;
            return;
        };
        (self.flows, self.residuals, self.slopes) = better;
        self.cost = mean_square(&self.residuals);
        self.damping /= 3.0;
    }

    fn proposal(&mut self) -> Option<Flows> {
        let directions = self.flows.steepest(self.slopes.clone())?;
        let effects = self.slopes.transpose() * &directions;
        let count = self.residuals.len();
        let scale = effects.trace() / count as f64;
        while self.damping < 1e6 {
            let damped = &effects + DMatrix::identity(count, count) * (self.damping * scale);
            let change = &directions * damped.lu().solve(&-&self.residuals)?;
            // A few rare flows may ask for too much without holding all the others back.
            if change.amax() <= 3.0 * LONGEST_STEP {
                return self
                    .flows
                    .changed(&change.map(|one| one.clamp(-LONGEST_STEP, LONGEST_STEP)));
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
        let floor = SLIGHT_LOSS / arrivals as f64;
        return vec![Target {
            value: replay.loss,
            floor,
            weight: importance * LOSS_WEIGHT,
            is_main: replay.loss > floor,
        }];
    }
    let target = |(value, weight): (f64, f64)| Target {
        value,
        floor: SLIGHT_WAIT,
        weight: importance * weight,
        is_main: weight == 1.0,
    };
    waits(replay)
        .into_iter()
        .zip(WAIT_WEIGHTS)
        .map(target)
        .collect()
}

fn waits(sketch: &CoarseResult) -> [f64; 4] {
    [
        sketch.mean,
        sketch.quantiles[0],
        sketch.quantiles[1],
        sketch.quantiles[2],
    ]
}

fn linearise(
    queues: &[(Sensitivity, Vec<Target>)],
    flows: &Flows,
) -> Option<(DVector<f64>, DMatrix<f64>)> {
    let transitions = flows.transitions();
    let (mut residuals, mut columns) = (Vec::new(), Vec::new());
    for (probe, targets) in queues {
        let (sketch, slopes) = probe.sketch_with_slopes(&transitions)?;
        let values = if targets.len() == 1 {
            vec![sketch.loss]
        } else {
            waits(&sketch).to_vec()
        };
        for ((target, value), slope) in targets.iter().zip(values).zip(slopes) {
            let shifted = value + target.floor;
            let error = target.weight * libm::log(shifted / (target.value + target.floor));
            let (residual, gain) = target.shape(error);
            residuals.push(residual);
            let scale = gain * target.weight / shifted;
            columns.extend(
                flows
                    .moves
                    .iter()
                    .map(|&at| scale * slope[at] * transitions[at]),
            );
        }
    }
    let slopes = DMatrix::from_vec(flows.moves.len(), residuals.len(), columns);
    residuals
        .iter()
        .chain(&slopes)
        .all(|value| value.is_finite())
        .then(|| (DVector::from_vec(residuals), slopes))
}

fn mean_square(residuals: &DVector<f64>) -> f64 {
    residuals.norm_squared() / residuals.len() as f64
}
