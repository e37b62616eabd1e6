//! What a study of some traffic asks for, most urgent first.

use burstlab_capacity::{Basis, Growth, Scenario};
use burstlab_fit::Method;
use burstlab_queue::can_solve_coarsely;

use crate::caveats::ReplayCaveat;
use crate::error::StudyError;
use crate::evaluation::Evaluation;
use crate::figures::{Candidate, FurtherMeasurements, TrafficFigures};
use crate::holdout::Validate;
use crate::parts::Results;
use crate::queries::capacity::{ReplayLosses, Size, SolveLosses};
use crate::queries::curves::{
    FurtherProfile, FurtherProfileOfModel, MainCurves, MainCurvesOfModel,
};
use crate::queries::queue::Replay;
use crate::spec::Study;
use crate::traffic::{Origin, Selection, Traffic};
use crate::views::Views;

/// The figures of `study` so far, asking `results` for those that the open views lack. `None` until
/// its range has been measured. `traffic` stands for the study's source.
///
/// It keeps no state, so a computation may call it for any number of sub-studies, such as one for
/// each period of a trace. They share whatever they have in common.
pub fn traffic_figures(
    traffic: &Traffic,
    study: &Study,
    views: Views,
    results: &mut Results,
) -> Option<Result<TrafficFigures, StudyError>> {
    let selection = results.get(traffic.select(study))?;
    Some(selection.map(|selection| {
        let mut evaluation = Evaluation {
            figures: first_figures(traffic, study, &selection),
            queue: selection.queue(study),
            question: None,
            favourites: None,
            selection,
            study,
            views,
            results,
        };
        evaluation.ask_all();
        evaluation.figures
    }))
}

/// Those that need no further query.
fn first_figures(traffic: &Traffic, study: &Study, selection: &Selection) -> TrafficFigures {
    let unfitted = |&method| Candidate {
        method: Some(method),
        ..Candidate::default()
    };
    let (candidates, demand) = match &traffic.origin {
        Origin::Model(model) => {
            let given = Candidate {
                fitted: Some(Ok(model.clone())),
                ..Candidate::default()
            };
            (vec![given], (&**model).into())
        }
        _ => (
            selection.methods.iter().map(unfitted).collect(),
            selection.demand,
        ),
    };
    let has_trace = traffic.origin.is_trace();
    TrafficFigures {
        queue: study.queue.clone(),
        target: study.target,
        growth: study.growth,
        origin: traffic.origin.clone(),
        timeline: (selection.timeline.clone()).unwrap_or_else(|| traffic.timeline.clone()),
        summary: selection.summary,
        job_means: selection.job_means,
        demand,
        workload_note: selection.workload_note.clone(),
        drift: selection.drift.filter(|_| has_trace),
        curves: None,
        replay: None,
        replay_caveats: Vec::new(),
        has_loss_curves: can_solve_coarsely(&study.queue.without_limits()),
        replay_losses: None,
        selection: None,
        candidates,
        recommended: (!has_trace).then_some(0),
        is_focused: false,
        sized_agreement: None,
        holdout: None,
        sized: Vec::new(),
        grown: Vec::new(),
        poisson: None,
        further: None,
    }
}

impl Evaluation<'_, '_> {
    fn ask_all(&mut self) {
        let (views, has_trace) = (self.views, self.figures.has_trace());
        if views.queue && has_trace {
            self.replay();
        }
        if views == Views::NONE {
            return;
        }
        // The multiscale fit takes longest, so it starts first.
        let candidates = &self.figures.candidates;
        let mut order: Vec<usize> = (0..candidates.len()).collect();
        order.sort_by_key(|&index| candidates[index].method != Some(Method::Multiscale));
        let (mut eligible, others): (Vec<_>, Vec<_>) =
            (order.into_iter()).partition(|&index| candidates[index].is_eligible());
        if has_trace {
            self.recommend(&eligible);
        }
        eligible.sort_by_key(|&index| Some(index) != self.figures.recommended);
        eligible.iter().for_each(|&index| self.solve(index));
        self.poisson();
        if views.models {
            self.figures.curves = self.results.get(MainCurves(self.measurements()));
            eligible.iter().for_each(|&index| self.curves(index));
        }
        self.capacity();
        self.replay_losses();
        eligible.iter().for_each(|&index| self.losses(index));
        if views.models {
            self.holdout();
        }
        // A model that cannot be recommended is slow to solve, and nothing else waits for it.
        for index in
            (others.into_iter()).filter(|_| views.queue || views.models || views.measurements)
        {
            self.fit(index);
            self.solve(index);
            if views.models {
                self.score(index);
                self.curves(index);
            }
            self.losses(index);
        }
        if views.measurements {
            self.figures.further = self.further_measurements();
        }
    }

    fn replay(&mut self) {
        let figures = &mut self.figures;
        figures.replay = self.results.get(Replay::of(&self.selection, self.study));
        if let Some(replay) = figures.replayed() {
            figures.replay_caveats =
                ReplayCaveat::all(&figures.summary, self.selection.coarse_clock, replay);
        }
    }

    fn wants_queue(&self) -> bool {
        self.views.queue && self.figures.queue_refusal().is_none()
    }

    fn solve(&mut self, index: usize) {
        if !self.wants_queue() {
            return;
        }
        let result = self.solved(index, &self.queue.clone());
        if let (Some(Ok(result)), Some(replay)) = (&result, self.figures.replayed()) {
            self.figures.candidates[index].agreement = Some(self.agreement(result, replay));
        }
        self.figures.candidates[index].result = result;
    }

    fn replay_losses(&mut self) {
        if self.wants_queue() && self.figures.has_loss_curves && self.figures.has_trace() {
            self.figures.replay_losses = self.results.get(ReplayLosses {
                measurements: self.measurements(),
                queue: self.queue.without_limits(),
                seed: self.study.seed,
            });
        }
    }

    fn losses(&mut self, index: usize) {
        let is_wanted = self.wants_queue() && self.figures.has_loss_curves;
        let candidate = &mut self.figures.candidates[index];
        let is_refused = matches!(candidate.result, Some(Err(_)));
        if is_wanted
            && !is_refused
            && let Some(model) = candidate.model()
        {
            candidate.losses = self.results.get(SolveLosses {
                model: model.clone(),
                title: candidate.title(),
                queue: self.queue.without_limits(),
            });
        }
    }

    fn curves(&mut self, index: usize) {
        let candidate = &mut self.figures.candidates[index];
        if let (Some(measured), Some(model)) = (&self.figures.curves, candidate.model()) {
            candidate.curves =
                (self.results).get(MainCurvesOfModel(measured.clone(), model.clone()));
        }
    }

    fn capacity(&mut self) {
        let scenarios = Scenario::all(self.figures.has_trace(), self.study.growth);
        if let Some(target) = self.study.target.filter(|_| self.views.sizing) {
            let sized = scenarios.iter().filter_map(|&scenario| {
                let query = Size(self.what_if(scenario)?, target);
                Some((scenario, self.results.get(query)?))
            });
            self.figures.sized = sized.collect();
        }
        if self.views.queue && self.study.growth.is_some() {
            let grown = scenarios.iter().filter_map(|&scenario| {
                let query = self.what_if(scenario)?;
                Some((scenario, self.results.get(query)?))
            });
            self.figures.grown = grown.collect();
        }
    }

    /// A trace needs none, as Poisson is one of its candidates.
    fn poisson(&mut self) {
        if self.wants_queue() && !self.figures.has_trace() {
            let query = self.what_if(Scenario {
                growth: Growth::None,
                basis: Basis::Poisson,
            });
            self.figures.poisson = query.and_then(|query| self.results.get(query));
        }
    }

    fn holdout(&mut self) {
        if let Some(method) = self.figures.recommended().and_then(|it| it.method) {
            self.figures.holdout = self.results.get(Validate {
                measurements: self.measurements(),
                method,
                options: self.study.fit.of(method),
                seed: self.study.seed,
            });
        }
    }

    fn further_measurements(&mut self) -> Option<FurtherMeasurements> {
        let measured = self.results.get(FurtherProfile(self.measurements()))?;
        let profile = |(index, candidate): (usize, &Candidate)| {
            let query = FurtherProfileOfModel(measured.clone(), candidate.model()?.clone());
            Some((index, self.results.get(query)?))
        };
        let candidates = self.figures.candidates.iter().enumerate();
        let models = candidates.filter_map(profile).collect();
        Some(FurtherMeasurements { measured, models })
    }
}
