//! Runs a study in small steps, so that results show as they come and stale work is never started.

use std::sync::Arc;

use super::findings::{Candidate, Findings, Fitted};
use super::{ModelReport, Report, Source, Study, TraceReport, curves, sections};
use crate::fit::{Method, fit};
use crate::model::Model;
use crate::numeric::Progress;
use crate::numeric::units::{format_count, format_time};
use crate::queue::{Extras, replay, solve};
use crate::stats::Measurements;
use crate::trace::{ReadNotes, Reading, TraceError};

const MOST_SAMPLE_ARRIVALS: usize = 20_000_000;
/// A model on its own is drawn beside a sample this long.
const ILLUSTRATION_ARRIVALS: usize = 100_000;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum StudyError {
    #[error("there is no trace yet: choose a file")]
    NoTrace,
    #[error("a sample may have up to {} arrivals, not {}", format_count(MOST_SAMPLE_ARRIVALS as u64), format_count(*.0 as u64))]
    SampleTooLong(usize),
    #[error("from {} to {}: {cause}", format_time(.range[0]), format_time(.range[1]))]
    Range { range: [f64; 2], cause: TraceError },
    #[error(transparent)]
    Trace(#[from] TraceError),
}

#[derive(Default)]
pub struct Session {
    trace: Option<(Arc<Measurements>, ReadNotes)>,
    current: Option<(Study, Findings)>,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    Replay,
    Fit(usize),
    Solve(usize),
}

impl Session {
    /// Follow it with [`Self::set_study`].
    pub fn set_trace(&mut self, reading: Reading) {
        self.trace = Some((Arc::new(Measurements::new(reading.trace)), reading.notes));
        self.current = None;
    }

    /// Keeps whatever the change does not touch. After an error the previous study still stands.
    pub fn set_study(&mut self, study: Study) -> Result<(), StudyError> {
        let same_traffic = |old: &Study| {
            (&old.source, old.range, old.seed) == (&study.source, study.range, study.seed)
        };
        match &mut self.current {
            Some((old, findings)) if same_traffic(old) => {
                if (&old.queue, old.solver) != (&study.queue, study.solver) {
                    findings.replay = None;
                    findings
                        .candidates
                        .iter_mut()
                        .for_each(|candidate| candidate.result = None);
                }
                *old = study;
            }
            _ => self.current = Some((study.clone(), self.measure(&study)?)),
        }
        Ok(())
    }

    /// What [`Self::advance`] would do next, in a few words; None when the report is complete.
    pub fn stage(&self) -> Option<String> {
        let (_, findings) = self.current.as_ref()?;
        Some(match next_task(findings)? {
            Task::Replay => "Replaying the trace".to_owned(),
            Task::Fit(index) => format!("Fitting: {}", findings.candidates[index].title()),
            Task::Solve(index) => {
                format!("Solving the queue: {}", findings.candidates[index].title())
            }
        })
    }

    /// Does one step. `progress` is that of the step.
    pub fn advance(&mut self, progress: Progress) {
        let Some((study, findings)) = &mut self.current else {
            return;
        };
        let extras = Extras::default();
        match next_task(findings) {
            Some(Task::Replay) => {
                findings.replay = Some(replay(
                    findings.measurements.trace(),
                    &study.queue,
                    &extras,
                    study.seed,
                ))
            }
            Some(Task::Fit(index)) => {
                let candidate = &mut findings.candidates[index];
                candidate.fitted = candidate.method.map(|method| {
                    let model = fit(method, &findings.measurements, progress)
                        .map_err(|refusal| refusal.0)?;
                    Ok(Fitted::new(model, &findings.curves))
                });
            }
            Some(Task::Solve(index)) => {
                let candidate = &mut findings.candidates[index];
                let solve = |fitted: &Fitted| {
                    solve(
                        &fitted.model,
                        &study.queue,
                        &extras,
                        study.solver,
                        study.seed,
                        progress,
                    )
                };
                candidate.result = candidate.fit().map(solve);
            }
            None => {}
        }
    }

    /// Everything found so far. Cheap enough to call after every step.
    pub fn report(&self) -> Report {
        let Some((study, findings)) = &self.current else {
            return Report::default();
        };
        let notes = self
            .trace
            .as_ref()
            .filter(|_| study.source == Source::Trace)
            .map(|(_, notes)| notes.clone());
        let trace = findings
            .has_trace()
            .then(|| TraceReport::new(*findings.measurements.summary(), notes));
        let model_report = |candidate: &Candidate| ModelReport {
            key: candidate.key().to_owned(),
            title: candidate.title().to_owned(),
            model: candidate.fit().map(|fitted| fitted.model.clone()),
            result: candidate.solved().cloned(),
            refusal: candidate.refusal(),
        };
        let richest = findings
            .candidates
            .iter()
            .rfind(|candidate| candidate.fit().is_some());
        Report {
            answer: sections::answer(findings),
            sections: sections::all(study, findings, trace.as_ref()),
            warnings: trace
                .as_ref()
                .map(|trace| trace.warnings.clone())
                .unwrap_or_default(),
            trace,
            queue_refusal: findings.queue_refusal().map(ToString::to_string),
            replay: findings.replayed().cloned(),
            models: findings.candidates.iter().map(model_report).collect(),
            recommended: richest.map(|candidate| candidate.key().to_owned()),
        }
    }

    fn measure(&self, study: &Study) -> Result<Findings, StudyError> {
        let sample = |model: &Model, arrivals| match arrivals {
            ..=MOST_SAMPLE_ARRIVALS => Ok(Arc::new(Measurements::new(
                model.generate(arrivals, study.seed)?,
            ))),
            _ => Err(StudyError::SampleTooLong(arrivals)),
        };
        let (whole, label) = match &study.source {
            Source::Trace => (
                self.trace.as_ref().ok_or(StudyError::NoTrace)?.0.clone(),
                "Trace",
            ),
            Source::Sample { model, arrivals } => (sample(model, *arrivals)?, "Trace"),
            Source::Model(model) => (sample(model, ILLUSTRATION_ARRIVALS)?, "Simulated sample"),
        };
        let timeline = curves::timeline(&whole, label);
        let measurements = match study.range {
            Some(range) => part_of(&whole, range)?,
            None => whole,
        };
        let curves = curves::main_curves(&measurements, label);
        let candidate = |method, fitted| Candidate {
            method,
            fitted,
            result: None,
        };
        let candidates = match &study.source {
            Source::Model(model) => vec![candidate(
                None,
                Some(Ok(Fitted::new(model.clone(), &curves))),
            )],
            _ => Method::ALL
                .into_iter()
                .filter(|method| method.suits(&measurements))
                .map(|method| candidate(Some(method), None))
                .collect(),
        };
        Ok(Findings {
            measurements,
            timeline,
            curves,
            candidates,
            replay: None,
        })
    }
}

fn next_task(findings: &Findings) -> Option<Task> {
    if findings.has_trace() && findings.replay.is_none() {
        return Some(Task::Replay);
    }
    findings
        .candidates
        .iter()
        .enumerate()
        .find_map(
            |(index, candidate)| match (&candidate.fitted, &candidate.result) {
                (None, _) => Some(Task::Fit(index)),
                (Some(Ok(_)), None) if findings.queue_refusal().is_none() => {
                    Some(Task::Solve(index))
                }
                _ => None,
            },
        )
}

fn part_of(whole: &Measurements, range: [f64; 2]) -> Result<Arc<Measurements>, StudyError> {
    let times = whole.trace().times();
    let since = |time: i64| time.abs_diff(times[0]) as f64 / 1e9;
    let first = times.partition_point(|&time| since(time) < range[0]);
    let end = times
        .partition_point(|&time| since(time) <= range[1])
        .max(first);
    let part = whole
        .trace()
        .slice(first..end)
        .map_err(|cause| StudyError::Range { range, cause })?;
    Ok(Arc::new(Measurements::new(part)))
}
