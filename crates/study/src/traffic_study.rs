//! What a study of some traffic asks for, most urgent first.

use burstlab_capacity::{Basis, Growth, Scaling, Scenario};
use burstlab_fit::{Agreement, Focus, Method};
use burstlab_queue::{QueueError, QueueResult, QueueSpec, can_solve_coarsely};
use burstlab_stats::Measurements;
use burstlab_work::Shared;

use crate::caveats::ReplayCaveat;
use crate::choice::Favourites;
use crate::error::StudyError;
use crate::figures::{Candidate, FurtherMeasurements, TrafficFigures};
use crate::holdout::Validate;
use crate::parts::Results;
use crate::queries::capacity::{EvidenceKey, ReplayLosses, Size, SolveLosses, WhatIf};
use crate::queries::curves::{
    FurtherProfile, FurtherProfileOfModel, MainCurves, MainCurvesOfModel,
};
use crate::queries::models::{Fit, PrepareSelection, Recommend, ScoreModel};
use crate::queries::queue::{Replay, Solve};
use crate::question::Question;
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
        timeline: traffic.timeline.clone(),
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

/// The arrivals for which a model of a trace is simulated. Where few jobs wait, ±1% would take a
/// hundred million for each model, which is far finer than any of them agrees with the trace.
fn simulated_length(trace_arrivals: usize, is_favourite: bool) -> u64 {
    let length = (4 * trace_arrivals as u64).clamp(1_000_000, 10_000_000);
    if is_favourite { 10 * length } else { length }
}

struct Evaluation<'a, 'r> {
    figures: TrafficFigures,
    selection: Selection,
    /// The study's, ready for the selection's jobs.
    queue: QueueSpec,
    /// Each None until it is known, and for a model that was given.
    question: Option<Question>,
    favourites: Option<Favourites>,
    study: &'a Study,
    views: Views,
    results: &'a mut Results<'r>,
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
            self.question = self.question();
            self.figures.is_focused = self.question.as_ref().is_some_and(Question::is_focused);
            self.favourites = self.favourites(&eligible);
            self.choose_model();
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

    fn measurements(&self) -> Shared<Measurements> {
        self.selection.measurements.clone()
    }

    fn replay(&mut self) {
        let figures = &mut self.figures;
        figures.replay = self.results.get(Replay::of(&self.selection, self.study));
        if let Some(replay) = figures.replayed() {
            figures.replay_caveats =
                ReplayCaveat::all(&figures.summary, self.selection.coarse_clock, replay);
        }
    }

    /// None while the replay is being sized.
    fn question(&mut self) -> Option<Question> {
        let today = Scenario {
            growth: Growth::None,
            basis: Basis::Replay,
        };
        let sized = match self.study.target {
            Some(target) => {
                let sized = self.results.get(Size(self.what_if(today)?, target))?;
                sized.ok().map(|sized| (target, sized))
            }
            None => None,
        };
        Some(Question::new(&self.queue, sized, self.selection.demand))
    }

    /// Falls back on the first candidate, Poisson, if none can be compared with the trace.
    fn favourites(&mut self, eligible: &[usize]) -> Option<Favourites> {
        let selection = self.results.get(PrepareSelection(self.measurements()));
        self.figures.selection = selection.clone().and_then(Result::ok);
        for &index in eligible {
            self.fit(index);
            self.score(index);
        }
        let (candidates, is_focused) = (&self.figures.candidates, self.figures.is_focused);
        let is_pending = |candidate: &Candidate| match &candidate.fitted {
            Some(fitted) => fitted.is_ok() && candidate.score.is_none(),
            None => true,
        };
        let contenders = candidates.iter().filter(|it| it.is_eligible());
        let best = match selection {
            Some(Ok(selection)) if !contenders.clone().any(is_pending) => {
                let entry =
                    |it: &Candidate| Some((it.method?, it.model()?.clone(), it.scored()?.clone()));
                let is_general =
                    |it: &&Candidate| !is_focused || it.method != Some(Method::Multiscale);
                let entries = contenders.filter(is_general).filter_map(entry).collect();
                self.results.get(Recommend { selection, entries })
            }
            Some(Err(_)) => Some(None),
            _ => None,
        };
        let general = best.map(|best| candidates.iter().position(|it| it.method == best))?;
        Some(Favourites::new(
            candidates,
            general.unwrap_or(0),
            is_focused,
        ))
    }

    fn choose_model(&mut self) {
        let (Some(question), Some(favourites)) = (&self.question, self.favourites) else {
            return;
        };
        let (is_focused, is_sized) = (question.is_focused(), question.sized.is_some());
        // The general choice stands while it is being judged, so that it does not come and go with
        // each change of the load.
        self.figures.recommended = (!is_focused).then_some(favourites.first);
        let judged = match question.sized.clone() {
            _ if !(is_focused || self.views.queue || self.views.sizing) => return,
            Some(sized) => sized,
            None => match self.results.get(Replay::of(&self.selection, self.study)) {
                Some(Ok(replay)) => (self.queue.clone(), replay),
                Some(Err(_)) => {
                    self.figures.recommended = Some(favourites.first);
                    return;
                }
                None => return,
            },
        };
        let candidates = self.figures.candidates.clone();
        let mut judge = |index: usize| {
            let result = self.solved(index, &judged.0);
            let result = if candidates[index].model().is_some() {
                result?.ok()
            } else {
                None
            };
            Some(result.map(|result| self.agreement(&result, &judged.1)))
        };
        let Some(chosen) = favourites.choose(&candidates, is_focused, &mut judge) else {
            return;
        };
        let agreement = judge(chosen).flatten();
        self.figures.recommended = Some(chosen);
        match is_sized {
            true => self.figures.sized_agreement = agreement,
            false => self.figures.candidates[chosen].agreement = agreement,
        }
    }

    fn agreement(&self, model: &QueueResult, replay: &QueueResult) -> Agreement {
        Agreement::between(
            model,
            replay,
            self.selection.measurements.summary().arrivals,
        )
    }

    fn fit(&mut self, index: usize) {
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

    fn score(&mut self, index: usize) {
        let candidate = &mut self.figures.candidates[index];
        if let (Some(selection), Some(model)) = (&self.figures.selection, candidate.model()) {
            candidate.score = self.results.get(ScoreModel {
                selection: selection.clone(),
                model: model.clone(),
                title: candidate.title(),
            });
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

    /// None while the candidate has no model.
    fn solved(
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

    /// None while its model is still to be chosen.
    fn what_if(&self, scenario: Scenario) -> Option<WhatIf> {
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
