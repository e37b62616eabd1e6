//! The separate tasks of a study, and beginning one.
//!
//! A task only reads the findings and hands back how to record its result, so tasks may run in
//! any order or side by side, and give the same numbers.

use super::curves::further_section;
use super::findings::{Candidate, Findings, Fitted};
use super::sizing::{Case, Sizing, Traffic, Trying};
use super::trust::Holdout;
use super::{Study, losses};
use crate::Staged;
use burstlab_fit::{ModelSelection, Refusal, fitting};
use burstlab_model::Model;
use burstlab_queue::{Extras, replay, solving};
use burstlab_work::Progress;

/// Indices are into [`Findings::candidates`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Task {
    Replay,
    ModelSelection,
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
/// Work on a task that stays with the session, up to its next round of parts or its end.
pub(super) type Step = Box<dyn FnOnce(Progress) -> Staged<'static, Record> + Send>;

impl Task {
    pub fn describe(self, findings: &Findings) -> String {
        let title = |index: usize| findings.candidates[index].title();
        match self {
            Self::Replay | Self::ModelSelection | Self::ReplayLosses => {
                "Replaying the trace".to_owned()
            }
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

    /// The first step, with its own share of all that it reads. None only for a task that was not ready.
    pub fn begin(self, study: &Study, findings: &Findings) -> Option<Step> {
        let measurements = findings.measurements.clone();
        let (queue, solver, seed, options) =
            (study.queue.clone(), study.solver, study.seed, study.fit);
        let model = |index: usize| findings.candidates[index].model().cloned();
        Some(match self {
            Self::Replay => at_once(
                move |_| replay(measurements.trace(), &queue, &Extras::default(), seed),
                |all| &mut all.replay,
            ),
            Self::ModelSelection => at_once(
                move |_| ModelSelection::new(measurements.trace()),
                |all| &mut all.judge,
            ),
            Self::Fit(index) => {
                let (method, curves) =
                    (findings.candidates[index].method?, findings.curves.clone());
                let with_curves = move |fitted: Result<Model, Refusal>| {
                    fitted
                        .map(|model| Fitted::new(model, &curves))
                        .map_err(|refusal| refusal.0)
                };
                in_stages(
                    move |progress| {
                        fitting(method, measurements, &options, seed, progress)
                            .widen()
                            .map(with_curves)
                    },
                    move |all| &mut all.candidates[index].fitted,
                )
            }
            Self::Assess(index) => {
                let (judge, model) = (findings.judge()?.clone(), model(index)?);
                in_stages(
                    move |_| judge.assessing(&model).widen(),
                    move |all| &mut all.candidates[index].standing,
                )
            }
            Self::Solve(index) => {
                let model = model(index)?;
                in_stages(
                    move |_| solving(&model, &queue, &Extras::default(), solver, seed).widen(),
                    move |all| &mut all.candidates[index].result,
                )
            }
            Self::Recommend => at_once(recommendation(findings), |all| &mut all.recommended),
            Self::Size(case) => {
                let sizing = Sizing {
                    traffic: Traffic::of(case, study, findings)?,
                    queue,
                    target: study.target?,
                };
                Box::new(move |_| {
                    Staged::of(sizing).map(move |sized| -> Record {
                        Box::new(move |all| all.sized.push((case, sized)))
                    })
                })
            }
            Self::Grow(case) => {
                let trying = Trying {
                    traffic: Traffic::of(case, study, findings)?,
                    queue,
                };
                Box::new(move |_| {
                    Staged::of(trying).map(move |result| -> Record {
                        Box::new(move |all| all.grown.push((case, result)))
                    })
                })
            }
            Self::ReplayLosses => {
                let mean_service = findings.replayed()?.mean_service;
                at_once(
                    move |_| losses::replayed(measurements.trace(), &queue, mean_service, seed),
                    |all| &mut all.replay_losses,
                )
            }
            Self::Losses(index) => {
                let mean_service = findings.candidates[index].solved()?.mean_service;
                let curve = losses::Solved {
                    model: model(index)?,
                    queue,
                    mean_service,
                };
                in_stages(
                    move |_| Staged::of(curve),
                    move |all| &mut all.candidates[index].losses,
                )
            }
            Self::Holdout => {
                let method = findings.trusted()?.method?;
                in_stages(
                    move |progress| {
                        Holdout::testing(measurements.trace(), method, &options, seed, progress)
                    },
                    |all| &mut all.holdout,
                )
            }
            Self::Further => {
                let named = |it: &Candidate| Some((it.key(), it.title(), it.model()?.clone()));
                let models = findings.candidates.iter().filter_map(named).collect();
                let label = findings.label().to_owned();
                in_stages(
                    move |_| further_section(&measurements, &label, models),
                    |all| &mut all.further,
                )
            }
        })
    }
}

fn in_stages<T: Send + 'static>(
    start: impl FnOnce(Progress) -> Staged<'static, T> + Send + 'static,
    place: impl FnOnce(&mut Findings) -> &mut Option<T> + Send + 'static,
) -> Step {
    let record =
        move |value| -> Record { Box::new(move |findings| *place(findings) = Some(value)) };
    Box::new(move |progress| start(progress).map(record))
}

fn at_once<T: Send + 'static>(
    work: impl FnOnce(Progress) -> T + Send + 'static,
    place: impl FnOnce(&mut Findings) -> &mut Option<T> + Send + 'static,
) -> Step {
    in_stages(move |progress| Staged::Finished(work(progress)), place)
}

/// Falls back on the first model, Poisson, if none could be compared with the trace.
fn recommendation(findings: &Findings) -> impl FnOnce(Progress) -> usize + use<> {
    let entry = |it: &Candidate| {
        let method = it.method.filter(|method| method.may_be_recommended())?;
        Some((method, it.model()?.clone(), it.assessed()?.clone()))
    };
    let entries: Vec<_> = findings.candidates.iter().filter_map(entry).collect();
    let methods: Vec<_> = findings.candidates.iter().map(|it| it.method).collect();
    let judge = findings.judge().cloned();
    move |_| {
        let best = judge.and_then(|judge| judge.recommend(&entries));
        methods
            .iter()
            .position(|&method| method == best)
            .unwrap_or(0)
    }
}
