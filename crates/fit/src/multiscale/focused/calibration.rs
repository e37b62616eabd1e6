//! Stretching each state's gaps until a candidate's simulated queues match the replayed ones.

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use super::neighbours::MatchedQueue;
use super::sample::{LOSS, Sample};
use crate::multiscale::residuals::{Residuals, Target, waits};
use crate::multiscale::trial::Candidate;
use burstlab_model::{Model, Ssmp};
use burstlab_numeric::dense::product;
use burstlab_numeric::random::stream;
use burstlab_queue::{Queue, TrafficSummary};
use burstlab_work::{Part, Progress};

/// What the square of a state's logarithmic stretch adds to the cost. It keeps the gaps near the
/// trace's where the queues do not care.
const STIFFNESS: f64 = 0.01;
/// The most that a stretch's logarithm may change in one step.
const MAX_LOG_STEP: f64 = 0.7;
/// A search ends when a step promises to lower the cost by less than this.
const MIN_GAIN: f64 = 0.002;

/// A candidate with the stretches found for it so far.
#[derive(Clone, Serialize, Deserialize)]
pub struct Stretched {
    pub(super) candidate: Candidate,
    /// The factor for each state's gaps. Together they keep the mean gap.
    pub(super) stretches: Vec<f64>,
    /// The sum of the squares of its weighted logarithmic errors and stretches.
    pub(super) cost: f64,
    /// Levenberg and Marquardt's, for the next step.
    damping: f64,
}

impl From<Candidate> for Stretched {
    fn from(candidate: Candidate) -> Self {
        Self {
            stretches: vec![1.0; candidate.flows.transitions().nrows()],
            candidate,
            cost: f64::INFINITY,
            damping: 0.02,
        }
    }
}

/// Some Levenberg-Marquardt steps on one sample. Its output is None if the candidate is no valid
/// model for the queues.
#[derive(Serialize, Deserialize)]
pub struct Calibration {
    pub(super) start: Stretched,
    pub(super) queues: Vec<MatchedQueue>,
    pub(super) trace_arrivals: usize,
    pub(super) sample_arrivals: usize,
    pub(super) steps: usize,
    pub(super) seed: u64,
}

impl Part for Calibration {
    type Output = Option<Stretched>;

    fn run(&self, progress: Progress) -> Self::Output {
        let Candidate { tables, flows } = &self.start.candidate;
        let problem = Problem::new(self, tables.model(&flows.transitions()).ok()?)?;
        let mut best = problem.evaluate(DVector::from_column_slice(&self.start.stretches))?;
        let mut damping = self.start.damping;
        for done in 0..self.steps {
            progress(done as f64 / self.steps as f64);
            let Some(stretches) = problem.proposal(&best, damping) else {
                break;
            };
            match problem
                .evaluate(stretches)
                .filter(|next| next.cost < best.cost)
            {
                Some(next) => (best, damping) = (next, damping / 3.0),
                None => damping *= 8.0,
            }
        }
        Some(Stretched {
            candidate: self.start.candidate.clone(),
            stretches: best.stretches.data.into(),
            cost: best.cost,
            // The next sample has other flaws, so what failed on this one may be tried again.
            damping: damping.min(0.05),
        })
    }
}

struct Problem<'a> {
    calibration: &'a Calibration,
    /// One for each of the calibration's.
    queues: Vec<Queue>,
    sample: Sample,
    /// Each state's share of the time, before it is stretched.
    time_shares: DVector<f64>,
    /// The trace says less about the gaps of a rare state, so those give way more easily.
    stiffness: DVector<f64>,
}

struct Evaluation {
    stretches: DVector<f64>,
    residuals: Residuals,
    cost: f64,
}

impl<'a> Problem<'a> {
    fn new(calibration: &'a Calibration, model: Ssmp) -> Option<Self> {
        let (shares, states) = (model.stationary(), model.states());
        let times = DVector::from_fn(states.len(), |at, _| shares[at] * states[at].gap().mean());
        let traffic = TrafficSummary::from(&Model::from(model.clone()));
        let checked = |matched: &MatchedQueue| Queue::at_any_load(&matched.spec, traffic).ok();
        let length = calibration.sample_arrivals;
        Some(Self {
            calibration,
            queues: calibration
                .queues
                .iter()
                .map(checked)
                .collect::<Option<_>>()?,
            sample: Sample::draw(&model, length, stream(calibration.seed, length as u64)),
            time_shares: &times / times.sum(),
            stiffness: shares.map(|share| STIFFNESS * (share * states.len() as f64).sqrt()),
        })
    }

    /// At these stretches, rescaled to keep the mean gap.
    fn evaluate(&self, stretches: DVector<f64>) -> Option<Evaluation> {
        let stretches = &stretches / stretches.dot(&self.time_shares);
        let time_shares = self.time_shares.component_mul(&stretches);
        let mut residuals = Residuals::default();
        for (queue, matched) in self.queues.iter().zip(&self.calibration.queues) {
            let MatchedQueue {
                spec,
                replay,
                importance,
                ..
            } = matched;
            let (result, slopes) = self
                .sample
                .measure(queue, spec.servers, stretches.as_slice());
            let mut push = |metric: usize, target: Target, value: f64| {
                // Time given to one state is taken from all.
                let total: f64 = slopes.iter().map(|slope| slope[metric]).sum();
                let gradient = slopes.iter().zip(&time_shares);
                residuals.push(
                    &target,
                    value,
                    gradient.map(|(slope, share)| slope[metric] - total * share),
                );
            };
            let targets = Target::waits(replay, *importance).zip(waits(&result));
            targets
                .enumerate()
                .for_each(|(metric, (target, value))| push(metric, target, value));
            if spec.is_always_stable() {
                let target = Target::loss(replay, *importance, self.calibration.trace_arrivals);
                push(LOSS, target, result.loss);
            }
        }
        let squares = stretches.map(|stretch| libm::log(stretch).powi(2));
        let cost = residuals.sum_of_squares() + squares.dot(&self.stiffness);
        residuals.are_finite().then_some(Evaluation {
            stretches,
            residuals,
            cost,
        })
    }

    /// The stretches after one step, unless it promises too little.
    fn proposal(&self, from: &Evaluation, damping: f64) -> Option<DVector<f64>> {
        let (gradients, logarithms) = (from.residuals.gradients(), from.stretches.map(libm::log));
        let normal = product(&gradients, &gradients.transpose());
        let scale = normal.diagonal().component_div(&self.stiffness).sum();
        let damped = normal + DMatrix::from_diagonal(&(&self.stiffness * (1.0 + damping * scale)));
        let slope =
            &gradients * from.residuals.values() + self.stiffness.component_mul(&logarithms);
        let change = damped.lu().solve(&slope)?;
        let shortened = &change / (change.amax() / MAX_LOG_STEP).max(1.0);
        (change.dot(&slope) >= MIN_GAIN).then(|| (logarithms - shortened).map(libm::exp))
    }
}
