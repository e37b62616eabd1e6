//! Which tasks of a study are ready, and which a change makes pointless.

use super::findings::{Candidate, Findings};
use super::sizing::Case;
use super::tasks::Task;
use super::{Scope, Study};
use burstlab_fit::Method;

/// The tasks whose inputs are there, the most wanted first.
pub(super) fn ready(study: &Study, findings: &Findings, scope: Scope) -> Vec<Task> {
    let (has_trace, everything) = (findings.has_trace(), scope == Scope::Everything);
    let has_queue = everything
        && findings.queue_refusal().is_none()
        && (!has_trace || findings.replay.is_some());
    let for_candidate = |(index, candidate): (usize, &Candidate)| {
        let is_fitted = candidate.fit().is_some();
        [
            candidate.fitted.is_none().then_some(Task::Fit(index)),
            (is_fitted && has_queue && candidate.result.is_none()).then_some(Task::Solve(index)),
            (is_fitted && findings.judge().is_some() && candidate.standing.is_none())
                .then_some(Task::Assess(index)),
        ]
    };
    // The recommended model leads, or else the fit that takes longest. The one that cannot be
    // recommended, and is slowest to solve, trails.
    let mut candidates: Vec<(usize, &Candidate)> = findings.candidates.iter().enumerate().collect();
    candidates.sort_by_key(|&(index, candidate)| match findings.recommended {
        Some(recommended) => index != recommended,
        None => candidate.method != Some(Method::Multiscale),
    });
    let (contenders, others): (Vec<_>, Vec<_>) = candidates
        .into_iter()
        .partition(|(_, candidate)| candidate.method.is_none_or(Method::may_be_recommended));

    let mut tasks = vec![
        (has_trace && everything && findings.replay.is_none()).then_some(Task::Replay),
        (has_trace && findings.judge.is_none()).then_some(Task::ModelSelection),
    ];
    tasks.extend(contenders.iter().copied().flat_map(for_candidate));
    let is_undecided = tasks
        .iter()
        .flatten()
        .any(|task| matches!(task, Task::ModelSelection | Task::Fit(_) | Task::Assess(_)));
    tasks.push((findings.recommended.is_none() && !is_undecided).then_some(Task::Recommend));

    let is_decided = findings.recommended.is_some();
    if is_decided && scope != Scope::Model {
        let cases = Case::all(has_trace, study.growth).into_iter();
        let unsized_cases = cases.clone().filter(|&case| {
            study.target.is_some() && findings.sized.iter().all(|done| done.0 != case)
        });
        tasks.extend(unsized_cases.map(|case| Some(Task::Size(case))));
        let ungrown = cases.filter(|&case| {
            everything && study.growth.is_some() && findings.grown.iter().all(|done| done.0 != case)
        });
        tasks.extend(ungrown.map(|case| Some(Task::Grow(case))));
    }
    if everything {
        let loss_task = |&(index, candidate): &(usize, &Candidate)| {
            (candidate.solved().is_some() && candidate.losses.is_none())
                .then_some(Task::Losses(index))
        };
        tasks.push(
            (has_trace && has_queue && findings.replay_losses.is_none())
                .then_some(Task::ReplayLosses),
        );
        tasks.extend(contenders.iter().map(loss_task));
        tasks
            .push((has_trace && is_decided && findings.holdout.is_none()).then_some(Task::Holdout));
        tasks.extend(others.iter().copied().flat_map(for_candidate));
        tasks.extend(others.iter().map(loss_task));
        let all_fitted = findings
            .candidates
            .iter()
            .all(|candidate| candidate.fitted.is_some());
        tasks.push(
            (is_decided && all_fitted && findings.further.is_none()).then_some(Task::Further),
        );
    }
    tasks.into_iter().flatten().collect()
}

/// What is outdated by going from one study to another of the same traffic.
pub(super) struct Change {
    /// Indices of candidates.
    pub fits: Vec<usize>,
    pub recommendation: bool,
    pub results: bool,
    pub losses: bool,
    pub grown: bool,
    pub sized: bool,
}

impl Change {
    pub fn between(old: &Study, new: &Study, candidates: &[Candidate]) -> Self {
        let (fits, methods): (Vec<usize>, Vec<Method>) = (candidates.iter().enumerate())
            .filter_map(|(index, candidate)| Some((index, candidate.method?)))
            .filter(|&(_, method)| old.fit.of(method) != new.fit.of(method))
            .unzip();
        let recommendation = methods.into_iter().any(Method::may_be_recommended);
        let grown = recommendation || (&old.queue, old.growth) != (&new.queue, new.growth);
        Self {
            fits,
            recommendation,
            results: (&old.queue, old.solver) != (&new.queue, new.solver),
            losses: (&old.queue.service, old.queue.servers)
                != (&new.queue.service, new.queue.servers),
            grown,
            sized: grown || old.target != new.target,
        }
    }

    pub fn outdates(&self, task: Task) -> bool {
        match task {
            Task::ModelSelection => false,
            Task::Fit(index) | Task::Assess(index) => self.fits.contains(&index),
            Task::Solve(index) => self.results || self.fits.contains(&index),
            Task::Losses(index) => self.losses || self.fits.contains(&index),
            Task::Replay => self.results,
            Task::ReplayLosses => self.losses,
            Task::Recommend | Task::Holdout => self.recommendation,
            Task::Grow(_) => self.grown,
            Task::Size(_) => self.sized,
            Task::Further => !self.fits.is_empty(),
        }
    }
}
