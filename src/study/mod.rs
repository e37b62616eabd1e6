//! A [`Study`] (plain data: traffic, queue, question) to a [`Report`] (plain data).
//!
//! The page, a link and the command line all build the same `Study` and run it through the same
//! [`Session`], so they cannot disagree.

mod curves;
mod examples;
pub mod experiments;
mod findings;
mod report;
mod sections;
mod session;
pub mod view;

use serde::{Deserialize, Serialize};

pub use examples::{Example, examples};
pub use report::{ModelReport, Report, TraceReport};
pub use sections::{result_table, trace_table};
pub use session::{Session, StudyError};

use crate::model::Model;
use crate::queue::{Queue, Solver};

/// Links store this, so every field has a default and none may change its meaning.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Study {
    pub source: Source,
    /// Only the part of the trace between these seconds after its first arrival.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<[f64; 2]>,
    pub queue: Queue,
    pub solver: Solver,
    pub seed: u64,
}

/// Where the arrivals come from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    /// The trace given to [`Session::set_trace`]. It is never part of the study itself.
    #[default]
    Trace,
    /// A trace generated from a model, then studied as if it had been measured.
    Sample { model: Model, arrivals: usize },
    /// A model on its own: nothing is fitted or replayed.
    Model(Model),
}
