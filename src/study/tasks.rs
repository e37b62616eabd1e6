//! The separate pieces of work in a study: which are ready, and doing one.
//!
//! A task only reads the findings and hands back how to record its result, so tasks may run in
//! any order or side by side, and give the same numbers.

use super::curves::{Compared, further_section};
use super::findings::{Candidate, Findings, Fitted};
use super::sizing::{Case, Traffic, size};
use super::trust::Holdout;
use super::{Scope, Study, losses};
use crate::fit::{Judge, Method, fit_with};
use crate::numeric::Progress;
use crate::numeric::units::format_number;
use crate::queue::{Extras, QueueError, replay, solve};

/// Indices are into [`Findings::candidates`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Task {
    Replay,
    Judge,
    Fit(usize),
    Assess(usize),
    Solve(usize),
    Recommend,
    Size(Case),
    Grow(Case),
    ReplayLosses,
    Losses(usize),
    Holdout,
    Further,
}

pub(super) type Record = Box<dyn FnOnce(&mut Findings) + Send>;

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
    // The recommended model leads; the one that cannot be recommended, and is slowest, trails.
    let mut candidates: Vec<(usize, &Candidate)> = findings.candidates.iter().enumerate().collect();
    candidates.sort_by_key(|&(index, _)| Some(index) != findings.recommended);
    let (contenders, others): (Vec<_>, Vec<_>) = candidates
        .into_iter()
        .partition(|(_, candidate)| candidate.method.is_none_or(Method::may_be_recommended));

    let mut tasks = vec![
        (has_trace && everything && findings.replay.is_none()).then_some(Task::Replay),
        (has_trace && findings.judge.is_none()).then_some(Task::Judge),
    ];
    tasks.extend(contenders.iter().copied().flat_map(for_candidate));
    let is_undecided = tasks
        .iter()
        .flatten()
        .any(|task| matches!(task, Task::Judge | Task::Fit(_) | Task::Assess(_)));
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
        tasks.push((all_fitted && findings.further.is_none()).then_some(Task::Further));
    }
    tasks.into_iter().flatten().collect()
}

impl Task {
    pub fn describe(self, findings: &Findings) -> String {
        let title = |index: usize| findings.candidates[index].title();
        match self {
            Self::Replay | Self::Judge | Self::ReplayLosses => "Replaying the trace".to_owned(),
            Self::Fit(index) => format!("Fitting: {}", title(index)),
            Self::Assess(index) => format!("Comparing with the trace: {}", title(index)),
            Self::Solve(index) | Self::Losses(index) => {
                format!("Solving the queue: {}", title(index))
            }
            Self::Recommend => "Choosing a model".to_owned(),
            Self::Size(case) => format!("Sizing: {}", case.basis.title()),
            Self::Grow(case) => format!("With more traffic: {}", case.basis.title()),
            Self::Holdout => "Fitting one half and testing on the other".to_owned(),
            Self::Further => "Taking further measurements".to_owned(),
        }
    }

    /// None only for a task that was not ready.
    pub fn perform(self, study: &Study, findings: &Findings, progress: Progress) -> Option<Record> {
        let (measurements, extras) = (&*findings.measurements, Extras::default());
        let model = |index: usize| findings.candidates[index].model();
        Some(match self {
            Self::Replay => record(
                replay(measurements.trace(), &study.queue, &extras, study.seed),
                |all| &mut all.replay,
            ),
            Self::Judge => record(Judge::new(measurements.trace()), |all| &mut all.judge),
            Self::Fit(index) => {
                let fitted = fit_with(
                    findings.candidates[index].method?,
                    measurements,
                    &study.fit,
                    study.seed,
                    progress,
                );
                let fitted = fitted
                    .map(|model| Fitted::new(model, &findings.curves))
                    .map_err(|refusal| refusal.0);
                record(fitted, move |all| &mut all.candidates[index].fitted)
            }
            Self::Assess(index) => record(findings.judge()?.assess(model(index)?), move |all| {
                &mut all.candidates[index].standing
            }),
            Self::Solve(index) => {
                let result = solve(
                    model(index)?,
                    &study.queue,
                    &extras,
                    study.solver,
                    study.seed,
                    progress,
                );
                record(result, move |all| &mut all.candidates[index].result)
            }
            Self::Recommend => record(recommend(findings), |all| &mut all.recommended),
            Self::Size(case) => {
                let sized = size(
                    &Traffic::of(case, study, findings)?,
                    &study.queue,
                    study.target?,
                    progress,
                );
                Box::new(move |all| all.sized.push((case, sized)))
            }
            Self::Grow(case) => {
                let result = Traffic::of(case, study, findings)?.through(&study.queue, &extras);
                Box::new(move |all| all.grown.push((case, result.map_err(briefly))))
            }
            Self::ReplayLosses => {
                let curve = losses::replayed(
                    measurements.trace(),
                    &study.queue,
                    findings.replayed()?,
                    study.seed,
                );
                record(curve, |all| &mut all.replay_losses)
            }
            Self::Losses(index) => {
                let curve = losses::solved(
                    model(index)?,
                    &study.queue,
                    findings.candidates[index].solved()?,
                );
                record(curve, move |all| &mut all.candidates[index].losses)
            }
            Self::Holdout => record(
                Holdout::test(
                    measurements.trace(),
                    findings.trusted()?.method?,
                    study,
                    progress,
                ),
                |all| &mut all.holdout,
            ),
            Self::Further => {
                let compared = findings.candidates.iter().filter_map(|it| {
                    Some(Compared {
                        key: it.key(),
                        title: it.title(),
                        model: it.model()?,
                    })
                });
                let section = further_section(
                    measurements,
                    findings.label(),
                    &compared.collect::<Vec<_>>(),
                    progress,
                );
                record(section, |all| &mut all.further)
            }
        })
    }
}

fn record<T: Send + 'static>(
    value: T,
    place: impl FnOnce(&mut Findings) -> &mut Option<T> + Send + 'static,
) -> Record {
    Box::new(move |findings| *place(findings) = Some(value))
}

/// Short enough to repeat down a table.
fn briefly(error: QueueError) -> String {
    match error {
        QueueError::Unstable(load) => format!(
            "unstable at load {}: waits grow without end",
            format_number(load)
        ),
        other => other.to_string(),
    }
}

/// Falls back on the first model, Poisson, if none could be compared with the trace.
fn recommend(findings: &Findings) -> usize {
    let entries = findings.candidates.iter().filter_map(|it| {
        Some((
            it.method.filter(|method| method.may_be_recommended())?,
            it.model()?,
            it.assessed()?,
        ))
    });
    let method = findings
        .judge()
        .and_then(|judge| judge.recommend(&entries.collect::<Vec<_>>()));
    findings
        .candidates
        .iter()
        .position(|candidate| candidate.method == method)
        .unwrap_or(0)
}
