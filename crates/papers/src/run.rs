//! What a case of an experiment needs while it runs: arguments, seeds, progress and warnings.

use std::cell::{Cell, RefCell};
use std::ops::{Index, Range};

use burstlab_model::Model;
use burstlab_numeric::parameter::Parameter;
use burstlab_numeric::random::{Random, stream};
use burstlab_queue::{
    ExtraMetrics, QueueResult, QueueSpec, Simulation, Solver, Stop, simulate, solve,
};
use burstlab_stats::Measurements;
use burstlab_work::Progress;
use rand::RngExt;

use crate::error::Result;
use crate::preset::Arguments;

/// A case under way. Each sample, solution and simulation in it is one step.
pub struct CaseRun<'a> {
    pub arguments: &'a Arguments,
    seeds: RefCell<Random>,
    progress: Progress<'a>,
    steps_done: Cell<usize>,
    steps_planned: usize,
    warnings: RefCell<Vec<String>>,
}

impl Index<&'static Parameter> for CaseRun<'_> {
    type Output = f64;

    fn index(&self, parameter: &'static Parameter) -> &f64 {
        &self.arguments[parameter]
    }
}

impl<'a> CaseRun<'a> {
    /// `steps` are this case's among those of the whole experiment, each of which has its own seed.
    pub fn new(
        arguments: &'a Arguments,
        seed: u64,
        steps: Range<usize>,
        progress: Progress<'a>,
    ) -> Self {
        let mut seeds = stream(seed, 0);
        for _ in 0..steps.start {
            seeds.random::<u64>();
        }
        Self {
            arguments,
            seeds: RefCell::new(seeds),
            progress,
            steps_done: Cell::new(0),
            steps_planned: steps.len(),
            warnings: RefCell::default(),
        }
    }

    /// Does one step, giving it its seed.
    pub fn step<T>(&self, work: impl FnOnce(u64, Progress) -> T) -> T {
        let done = self.steps_done.replace(self.steps_done.get() + 1) as f64;
        let report =
            |share: f64| (self.progress)(((done + share) / self.steps_planned as f64).min(1.0));
        let seed = self.seeds.borrow_mut().random();
        let outcome = work(seed, &report);
        report(1.0);
        outcome
    }

    pub fn sample(&self, model: &Model, arrivals: f64) -> Result<Measurements> {
        let trace = self.step(|seed, _| model.generate(arrivals as usize, seed))?;
        Ok(Measurements::new(trace))
    }

    /// `name` heads any warning.
    pub fn solve(
        &self,
        name: &str,
        model: &Model,
        queue: &QueueSpec,
        extras: &ExtraMetrics,
    ) -> Result<QueueResult> {
        let result =
            self.step(|seed, progress| solve(model, queue, extras, Solver::Auto, seed, progress))?;
        Ok(self.with_warnings_noted(name, result))
    }

    pub fn simulate(
        &self,
        name: &str,
        model: &Model,
        queue: &QueueSpec,
        extras: &ExtraMetrics,
        (stop, max_arrivals): (Stop, u64),
    ) -> Result<QueueResult> {
        let result = self.step(|seed, progress| {
            let plan = Simulation {
                seed,
                stop,
                max_arrivals,
            };
            simulate(model, queue, extras, plan, progress)
        })?;
        Ok(self.with_warnings_noted(name, result))
    }

    fn with_warnings_noted(&self, name: &str, result: QueueResult) -> QueueResult {
        for warning in &result.warnings {
            self.warn(name, warning);
        }
        result
    }

    pub fn warn(&self, name: &str, warning: &str) {
        self.warnings
            .borrow_mut()
            .push(format!("{name}: {warning}"));
    }

    pub fn into_warnings(self) -> Vec<String> {
        self.warnings.into_inner()
    }
}
