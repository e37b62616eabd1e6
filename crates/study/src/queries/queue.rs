//! The study's own queue, replayed and solved.

use burstlab_model::Model;
use burstlab_queue::{
    ExtraMetrics, QueueError, QueueResult, QueueSpec, Simulation, Solver, replay, solving_within,
};
use burstlab_stats::Measurements;
use burstlab_work::{Progress, Query, Shared};
use serde::Serialize;

use crate::parts::{Staged, StudyPart};
use crate::spec::Study;
use crate::traffic::Selection;

/// The trace's own arrivals through the queue.
#[derive(Serialize)]
pub struct Replay {
    measurements: Shared<Measurements>,
    queue: QueueSpec,
    seed: u64,
}

impl Replay {
    pub fn of(selection: &Selection, study: &Study) -> Self {
        Self {
            measurements: selection.measurements.clone(),
            queue: selection.queue(study),
            seed: study.seed,
        }
    }
}

impl Query for Replay {
    type Parts = StudyPart;
    type Output = Result<QueueResult, QueueError>;

    fn stage(&self) -> String {
        "Replaying the trace".to_owned()
    }

    fn start(self, _: Progress) -> Staged<Self::Output> {
        let trace = self.measurements.trace();
        Staged::Finished(replay(
            trace,
            &self.queue,
            &ExtraMetrics::default(),
            self.seed,
        ))
    }
}

/// A model's queue, simulated if no solver supports it.
#[derive(Serialize)]
pub struct Solve {
    pub model: Shared<Model>,
    pub title: &'static str,
    pub queue: QueueSpec,
    pub solver: Solver,
    pub seed: u64,
    /// The arrivals of a simulation. Without it, that runs to ±1%.
    pub length: Option<u64>,
}

impl Query for Solve {
    type Parts = StudyPart;
    type Output = Result<QueueResult, QueueError>;

    fn stage(&self) -> String {
        format!("Solving the queue: {}", self.title)
    }

    fn start(self, _: Progress) -> Staged<Self::Output> {
        let extras = ExtraMetrics::default();
        let plan = match self.length {
            Some(arrivals) => Simulation::of_length(arrivals, self.seed),
            None => Simulation::seeded(self.seed),
        };
        solving_within(&self.model, &self.queue, &extras, self.solver, plan).widen()
    }
}
