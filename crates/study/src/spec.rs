//! What a user asks: which traffic, which queue, and what target.

use burstlab_capacity::{CheckSpec, LimitSpec, Target};
use burstlab_fit::FitOptions;
use burstlab_model::Model;
use burstlab_papers::Experiment;
use burstlab_plan::PlanSpec;
use burstlab_queue::{QueueSpec, Solver};
use burstlab_trace::WeekFilter;
use serde::{Deserialize, Serialize};

/// The longest trace that a [`Source::Sample`] may generate.
pub const MAX_SAMPLE_ARRIVALS: usize = 20_000_000;

/// The whole question. Links store this, so every field has a default and none may change its meaning.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Study {
    pub source: Source,
    /// Only the part of the trace between these seconds after its first arrival.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<[f64; 2]>,
    /// Only these hours and weekdays of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hours: Option<WeekFilter>,
    /// The queue in which models are compared with the trace.
    pub queue: QueueSpec,
    pub solver: Solver,
    /// Of every sample, simulation and random start. The same seed gives the same figures.
    pub seed: u64,
    pub fit: FitOptions,
    /// What to size the queue for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<Target>,
    /// What if there were this many times the traffic? From 0.001 to 1,000.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub growth: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub plan: PlanSpec,
    /// None asks for the usual limit: in bytes for a capture, and otherwise in requests.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<LimitSpec>,
    #[serde(skip_serializing_if = "is_default")]
    pub check: CheckSpec,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Where the arrivals come from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    /// The trace given to [`Session::set_trace`](crate::Session::set_trace). It is never part of
    /// the study itself.
    #[default]
    Trace,
    /// A trace generated from a model, then studied as if it had been measured.
    Sample { model: Model, arrivals: usize },
    /// A model on its own: nothing is fitted or replayed.
    Model(Model),
    /// One of the papers' experiments, which has its own traffic and queue.
    Experiment(Experiment),
}
