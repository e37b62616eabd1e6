//! What every experiment needs while it runs: its parameters, seeds, progress and warnings.

use std::cell::{Cell as Counter, RefCell};
use std::ops::Index;

use rand::RngExt;

use super::Outcome;
use crate::view::{Block, Cell};
use burstlab_model::Model;
use burstlab_numeric::parameter::{Parameter, Values};
use burstlab_numeric::random::{Random, stream};
use burstlab_numeric::units::format_number;
use burstlab_queue::{
    Estimate, Extras, QueueResult, QueueSpec, Simulation, Solver, Stop, simulate, solve,
};
use burstlab_stats::Measurements;
use burstlab_work::Progress;

/// Of the warnings from an experiment's many queues, this many are shown.
const MAX_WARNINGS: usize = 4;

pub(super) struct Run<'a> {
    parameters: &'a [Parameter],
    values: Values,
    seeds: RefCell<Random>,
    progress: Progress<'a>,
    /// The steps that are done, and all that are planned.
    steps: Counter<(usize, usize)>,
    warnings: RefCell<Vec<String>>,
}

impl Index<&str> for Run<'_> {
    type Output = f64;

    fn index(&self, key: &str) -> &f64 {
        &self.values[key]
    }
}

impl<'a> Run<'a> {
    pub fn new(
        parameters: &'a [Parameter],
        values: Values,
        seed: u64,
        progress: Progress<'a>,
    ) -> Self {
        Self {
            parameters,
            values,
            seeds: RefCell::new(stream(seed, 0)),
            progress,
            steps: Counter::new((0, 1)),
            warnings: RefCell::default(),
        }
    }

    /// Whether these parameters have their defaults, so that the paper's figures apply.
    pub fn is_as_printed(&self, keys: &[&str]) -> bool {
        let mut named = self
            .parameters
            .iter()
            .filter(|parameter| keys.contains(&parameter.key));
        named.all(|parameter| self[parameter.key] == parameter.default)
    }

    /// Each sample, solution and simulation is one step.
    pub fn plan(&self, steps: usize) {
        self.steps.set((0, steps));
    }

    /// Does one step with a seed of its own.
    pub fn step<T>(&self, work: impl FnOnce(u64, Progress) -> T) -> T {
        let (done, planned) = self.steps.get();
        let report =
            |share: f64| (self.progress)(((done as f64 + share) / planned as f64).min(1.0));
        let seed = self.seeds.borrow_mut().random();
        let outcome = work(seed, &report);
        self.steps.set((done + 1, planned));
        report(1.0);
        outcome
    }

    pub fn sample(&self, model: &Model, arrivals: f64) -> Outcome<Measurements> {
        let trace = self.step(|seed, _| model.generate(arrivals as usize, seed))?;
        Ok(Measurements::new(trace))
    }

    /// `name` heads any warning.
    pub fn solve(
        &self,
        name: &str,
        model: &Model,
        queue: &QueueSpec,
        extras: &Extras,
    ) -> Outcome<QueueResult> {
        let result =
            self.step(|seed, progress| solve(model, queue, extras, Solver::Auto, seed, progress))?;
        Ok(self.noted(name, result))
    }

    pub fn simulate(
        &self,
        name: &str,
        model: &Model,
        queue: &QueueSpec,
        extras: &Extras,
        (stop, most_arrivals): (Stop, u64),
    ) -> Outcome<QueueResult> {
        let result = self.step(|seed, progress| {
            simulate(
                model,
                queue,
                extras,
                Simulation {
                    seed,
                    stop,
                    most_arrivals,
                },
                progress,
            )
        })?;
        Ok(self.noted(name, result))
    }

    fn noted(&self, name: &str, result: QueueResult) -> QueueResult {
        result
            .warnings
            .iter()
            .for_each(|warning| self.warn(name, warning));
        result
    }

    pub fn warn(&self, name: &str, warning: &str) {
        self.warnings
            .borrow_mut()
            .push(format!("{name}: {warning}"));
    }

    pub fn into_warnings(self) -> Vec<Block> {
        let mut warnings = self.warnings.into_inner();
        if warnings.len() > MAX_WARNINGS + 1 {
            let more = warnings.split_off(MAX_WARNINGS).len();
            warnings.push(format!("There are {more} more warnings."));
        }
        warnings.into_iter().map(Block::Warning).collect()
    }
}

/// A pure number, or a time in slots or service times, with its margin.
pub(super) fn figure(figure: Estimate) -> Cell {
    Cell::figure(figure, format_number)
}
