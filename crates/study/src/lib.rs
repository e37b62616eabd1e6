//! A [`Study`] (plain data: traffic, queue, question) to a [`Report`] (plain data).
//!
//! The page, a link and the command line all build the same `Study` and run it through the same
//! [`Session`], so they cannot disagree.

mod board;
mod curves;
mod errand;
mod examples;
pub mod experiments;
mod findings;
mod losses;
mod pool;
mod report;
mod schedule;
mod sections;
mod session;
mod sizing;
mod tasks;
mod trust;
pub mod view;

use serde::{Deserialize, Serialize};

pub use board::{Label, Place, Ticket};
pub use curves::{Compared, all_measurements};
pub use errand::Errand;
pub use examples::{Example, examples};
pub use pool::most_workers;
pub use report::{ModelReport, Report, SizingAnswers, SizingReport, TraceReport};
pub use sections::{result_table, trace_table};
pub use session::{Scope, Session, StudyError};
pub use sizing::{Goal, SizedQueue, Target, Unknown};
pub use trust::Holdout;

use burstlab_fit::FitOptions;
use burstlab_model::Model;
use burstlab_queue::{QueueSpec, Solver};
use experiments::Experiment;

type Staged<'a, T> = burstlab_work::Staged<'a, errand::StudyPart, T>;

/// Links store this, so every field has a default and none may change its meaning.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Study {
    pub source: Source,
    /// Only the part of the trace between these seconds after its first arrival.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<[f64; 2]>,
    pub queue: QueueSpec,
    pub solver: Solver,
    pub seed: u64,
    pub fit: FitOptions,
    /// What to size the queue for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<Target>,
    /// What if there were this many times the traffic?
    #[serde(skip_serializing_if = "Option::is_none")]
    pub growth: Option<f64>,
}

impl Study {
    /// The queue is checked later, against its traffic, so that the rest is still shown if it fails.
    fn check(&self) -> Result<(), StudyError> {
        self.fit.check()?;
        self.growth.map_or(Ok(()), Self::check_growth)?;
        self.target.map_or(Ok(()), |target| target.goal.check())
    }

    pub fn check_growth(value: f64) -> Result<(), StudyError> {
        match (0.001..=1000.0).contains(&value) {
            true => Ok(()),
            false => Err(StudyError::OutOfRange {
                name: "the growth",
                value,
                expected: "from 0.001 to 1,000",
            }),
        }
    }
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
    /// One of the papers' experiments, which has its own traffic and queue.
    Experiment(Experiment),
}
