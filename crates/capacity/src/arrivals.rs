//! Where the arrivals of a sizing search come from: a trace or a model.

use burstlab_model::{DistributionSpec, JobSpec, Model, Ssmp, SsmpSpec, StateSpec};
use burstlab_queue::{
    ExtraMetrics, MAX_SERVERS, QueueError, QueueResult, QueueSpec, Simulation, replay,
    solve_or_simulate,
};
use burstlab_trace::Trace;
use burstlab_work::SILENT;
use serde::{Deserialize, Serialize};

use crate::merge::merged_copies;

/// Each trial of a search that has to be simulated, or merged from copies, is about this long.
const TRIAL_ARRIVALS: usize = 4_000_000;
/// A simulated trial also lasts this many mean service times, so that a large pool fills in its warm-up.
const TRIAL_SERVICE_TIMES: f64 = 1100.0;

/// A stream of jobs that can be passed through a queue.
pub trait Arrivals: Clone {
    /// The queue's result when fed by so many independent copies of the stream.
    fn through(
        &self,
        copies: u32,
        queue: &QueueSpec,
        extras: &ExtraMetrics,
        seed: u64,
    ) -> Result<QueueResult, QueueError>;

    /// Whether independent copies merge into the same stream, only faster.
    fn is_poisson(&self) -> bool {
        false
    }
}

impl Arrivals for Trace {
    fn through(
        &self,
        copies: u32,
        queue: &QueueSpec,
        extras: &ExtraMetrics,
        seed: u64,
    ) -> Result<QueueResult, QueueError> {
        if copies == 1 {
            return replay(self, queue, extras, seed);
        }
        let merged = merged_copies(self, copies, seed, TRIAL_ARRIVALS)
            .map_err(|error| QueueError::Unsolvable(error.to_string()))?;
        replay(&merged, queue, extras, seed)
    }
}

/// A model, with what decides how its copies merge.
#[derive(Clone, Serialize, Deserialize)]
pub enum ModelArrivals {
    /// Fitted to a trace, so any slot is only the tick of the recorder's clock.
    Fitted(Model),
    /// Given by the user, so its copies share any slot.
    Given(Model),
    Poisson(Model),
}

impl Arrivals for ModelArrivals {
    fn through(
        &self,
        copies: u32,
        queue: &QueueSpec,
        extras: &ExtraMetrics,
        seed: u64,
    ) -> Result<QueueResult, QueueError> {
        let each = match self {
            Self::Fitted(model) if copies > 1 => {
                without_slot(model).unwrap_or_else(|| model.clone())
            }
            Self::Fitted(model) | Self::Given(model) | Self::Poisson(model) => model.clone(),
        };
        let merged = Model::superposition(vec![(copies, each)])?;
        // One length and seed for any number of servers gives every trial the same jobs, which keeps
        // a search's figures in order.
        let in_service = queue.service.mean_time((&merged).into())? / merged.mean_gap();
        let length =
            (TRIAL_SERVICE_TIMES * in_service.min(MAX_SERVERS.into())).max(TRIAL_ARRIVALS as f64);
        let fallback = Simulation::of_length(length as u64, seed);
        solve_or_simulate(&merged, queue, extras, fallback, SILENT)
    }

    fn is_poisson(&self) -> bool {
        matches!(self, Self::Poisson(_))
    }
}

/// The same gaps with no slot, so that merged copies do not arrive on one lattice.
fn without_slot(model: &Model) -> Option<Model> {
    let mut spec = model.as_ssmp()?.spec().clone();
    let slot = spec.slot.take()?;
    for state in &mut spec.states {
        let StateSpec::Single(JobSpec { gap, .. }) = state else {
            continue;
        };
        match gap {
            DistributionSpec::Pmf(pmf) => {
                *gap = DistributionSpec::Table {
                    values: (0..pmf.len()).map(|slots| slots as f64 * slot).collect(),
                    probabilities: pmf.clone(),
                }
            }
            DistributionSpec::Geometric { mean } => {
                *gap = DistributionSpec::Exponential { mean: *mean }
            }
            _ => {}
        }
    }
    Some(Ssmp::new(spec).ok()?.into())
}

/// Poisson arrivals at the model's rate, with its sizes in random order.
pub fn poisson_like(model: &Model) -> Model {
    let (mut probabilities, mut of) = (Vec::new(), Vec::new());
    if let Some(ssmp) = model.as_ssmp() {
        for ((spec, state), share) in ssmp
            .spec()
            .states
            .iter()
            .zip(ssmp.states())
            .zip(ssmp.stationary())
        {
            let specs = match spec {
                StateSpec::Single(job) => std::slice::from_ref(job),
                StateSpec::Joint { jobs, .. } => jobs,
            };
            probabilities.extend(state.jobs().iter().map(|job| share * job.probability));
            of.extend(specs.iter().filter_map(|job| job.size.clone()));
        }
    }
    let size = (!of.is_empty()).then_some(DistributionSpec::Mixture { probabilities, of });
    let state = StateSpec::Single(JobSpec {
        gap: DistributionSpec::Exponential {
            mean: model.mean_gap(),
        },
        size,
    });
    let size_unit = model.mean_size().map(|(kind, _)| kind);
    let spec = SsmpSpec {
        slot: model.slot(),
        size_unit,
        transitions: vec![vec![1.0]],
        states: vec![state],
    };
    Ssmp::new(spec)
        .expect("its parts come from a valid model")
        .into()
}
