//! The queries about one model or scenario, as a study of traffic puts them.

use burstlab_capacity::{Basis, Scaling, Scenario};
use burstlab_fit::{Agreement, Focus, Method};
use burstlab_queue::{QueueError, QueueResult, QueueSpec, can_solve_coarsely};
use burstlab_stats::Measurements;
use burstlab_work::Shared;

use crate::choice::Favourites;
use crate::figures::TrafficFigures;
use crate::parts::Results;
use crate::queries::capacity::{EvidenceKey, WhatIf};
use crate::queries::models::{Fit, ScoreModel};
use crate::queries::queue::Solve;
use crate::question::Question;
use crate::spec::Study;
use crate::traffic::Selection;
use crate::views::Views;

/// The arrivals for which a model of a trace is simulated. Where few jobs wait, ±1% would take a
/// hundred million for each model, which is far finer than any of them agrees with the trace.
fn simulated_length(trace_arrivals: usize, is_favourite: bool) -> u64 {
    let length = (4 * trace_arrivals as u64).clamp(1_000_000, 10_000_000);
    if is_favourite { 10 * length } else { length }
}

/// One pass over a study: its figures so far, and where to ask for the rest.
pub struct Evaluation<'a, 'r> {
    pub figures: TrafficFigures,
    pub selection: Selection,
    /// The study's, ready for the selection's jobs.
    pub queue: QueueSpec,
    /// Each None until it is known, and for a model that was given.
    pub question: Option<Question>,
    pub favourites: Option<Favourites>,
    pub study: &'a Study,
    pub views: Views,
    pub results: &'a mut Results<'r>,
}

impl Evaluation<'_, '_> {
    pub fn measurements(&self) -> Shared<Measurements> {
        self.selection.measurements.clone()
    }

    pub fn agreement(&self, model: &QueueResult, replay: &QueueResult) -> Agreement {
        Agreement::between(
            model,
            replay,
            self.selection.measurements.summary().arrivals,
        )
    }

    pub fn fit(&mut self, index: usize) {
        let Some(method) = self.figures.candidates[index].method else {
            return;
        };
        let focus = match (method, &self.question) {
            (Method::Multiscale, Some(question)) => question.focus.clone(),
            (Method::Multiscale, None) => return,
            _ => Focus::default(),
        };
        self.figures.candidates[index].fitted = self.results.get(Fit {
            measurements: self.measurements(),
            method,
            options: self.study.fit.of(method),
            focus,
            seed: self.study.seed,
        });
    }

    pub fn score(&mut self, index: usize) {
        let candidate = &mut self.figures.candidates[index];
        if let (Some(selection), Some(model)) = (&self.figures.selection, candidate.model()) {
            candidate.score = self.results.get(ScoreModel {
                selection: selection.clone(),
                model: model.clone(),
                title: candidate.title(),
            });
        }
    }

    /// None while the candidate has no model.
    pub fn solved(
        &mut self,
        index: usize,
        queue: &QueueSpec,
    ) -> Option<Result<QueueResult, QueueError>> {
        let candidate = &self.figures.candidates[index];
        let is_favourite = candidate.method == Some(Method::Multiscale)
            || self.favourites.is_some_and(|it| it.contains(index));
        let length = simulated_length(self.figures.summary.arrivals, is_favourite);
        self.results.get(Solve {
            model: candidate.model()?.clone(),
            title: candidate.title(),
            queue: queue.clone(),
            solver: self.study.solver,
            seed: self.study.seed,
            length: (self.figures.has_trace() && !can_solve_coarsely(queue)).then_some(length),
        })
    }

    /// None while its model is still to be chosen.
    pub fn what_if(&self, scenario: Scenario) -> Option<WhatIf> {
        let model = || self.figures.recommended()?.model().cloned();
        let evidence = match scenario.basis {
            Basis::Replay => EvidenceKey::Trace(self.measurements()),
            Basis::Model if self.figures.has_trace() => EvidenceKey::Fitted(model()?),
            Basis::Model => EvidenceKey::Given(model()?),
            Basis::Poisson => EvidenceKey::PoissonLike(model()?),
        };
        Some(WhatIf {
            evidence,
            scaling: Scaling::new(self.figures.demand, scenario.growth, self.study.seed),
            queue: self.queue.clone(),
        })
    }
}
