//! Runs a study in small pieces, so that results show as they come and stale work is never started.

use std::sync::Arc;

use super::board::{self, Board, Done, Piece, Place, Ticket};
use super::errand::Errand;
use super::experiments::ExperimentError;
use super::findings::{Candidate, Findings, Fitted};
use super::schedule::{self, Change};
use super::tasks::Task;
use super::view::{Block, Section};
use super::{Report, Source, Study, curves};
use burstlab_fit::{Method, Refusal};
use burstlab_model::Model;
use burstlab_numeric::units::{format_count, format_time};
use burstlab_stats::Measurements;
use burstlab_trace::{ReadNotes, Reading, TraceError};
use burstlab_work::{PartOutput as Answer, Registry};

const EXPERIMENT_STAGE: &str = "Running the experiment";
const MAX_SAMPLE_ARRIVALS: usize = 20_000_000;
/// A model on its own is drawn beside a sample this long.
const ILLUSTRATION_ARRIVALS: usize = 100_000;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum StudyError {
    #[error("there is no trace yet: choose a file")]
    NoTrace,
    #[error("a sample may have up to {} arrivals, not {}", format_count(MAX_SAMPLE_ARRIVALS as u64), format_count(*.0 as u64))]
    SampleTooLong(usize),
    #[error("from {} to {}: {cause}", format_time(.range[0]), format_time(.range[1]))]
    Range { range: [f64; 2], cause: TraceError },
    #[error("{name} is {value:?}, but must be {expected}")]
    OutOfRange {
        name: &'static str,
        value: f64,
        expected: &'static str,
    },
    #[error(transparent)]
    Trace(#[from] TraceError),
    #[error(transparent)]
    FitOptions(#[from] Refusal),
    #[error(transparent)]
    Experiment(#[from] ExperimentError),
}

/// How much of a study is wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scope {
    /// The recommended model alone.
    Model,
    /// That, and the answers to the target.
    Sizing,
    #[default]
    Everything,
}

#[derive(Default)]
pub struct Session {
    scope: Scope,
    trace: Option<(Arc<Measurements>, ReadNotes)>,
    study: Study,
    work: Work,
    board: Board,
    revision: u64,
}

#[derive(Default)]
enum Work {
    #[default]
    Nothing,
    Traffic(Box<Findings>),
    /// Its sections, once it has run.
    Experiment(Option<Vec<Section>>),
}

impl Session {
    pub fn new(scope: Scope) -> Self {
        Self {
            scope,
            ..Self::default()
        }
    }

    /// Follow it with [`Self::set_study`].
    pub fn set_trace(&mut self, reading: Reading) {
        self.work = Work::Nothing;
        self.board.abandon(|_| true);
        self.trace = Some((Arc::new(Measurements::new(reading.trace)), reading.notes));
    }

    /// Keeps whatever the change does not touch. After an error the previous study still stands.
    pub fn set_study(&mut self, study: Study) -> Result<(), StudyError> {
        study.check()?;
        let old = &self.study;
        let is_same =
            (&old.source, old.range, old.seed) == (&study.source, study.range, study.seed);
        match &mut self.work {
            Work::Traffic(findings) if is_same => {
                let change = Change::between(old, &study, &findings.candidates);
                findings.forget(&change);
                self.board.abandon(|task| change.outdates(task));
            }
            Work::Experiment(_) if is_same => {}
            _ => {
                self.work = self.begin(&study)?;
                self.board.abandon(|_| true);
            }
        }
        self.study = study;
        self.revision += 1;
        Ok(())
    }

    /// The most wanted work that is left, in a few words; None when the report is complete.
    pub fn stage(&self) -> Option<String> {
        self.stage_of(self.ready().first().copied())
    }

    /// The same for what [`Self::advance`] would do next in that place.
    pub fn next_stage(&self, place: Place) -> Option<String> {
        self.stage_of(self.next_task(place))
    }

    /// Does one piece of work if there is any for that place, telling `on_stage` how far it is.
    pub fn advance(&mut self, place: Place, on_stage: &dyn Fn(&str, f64)) {
        if let Some(piece) = self.take(place) {
            let (ticket, done) = piece.run(on_stage);
            self.put(ticket, done);
        } else if let (Work::Experiment(sections @ None), Source::Experiment(experiment)) =
            (&mut self.work, &self.study.source)
        {
            let refused = |error| {
                vec![Section::new(
                    "experiment",
                    "The experiment",
                    vec![Block::Warning(super::sections::sentence(error))],
                )]
            };
            let progress = |share| on_stage(EXPERIMENT_STAGE, share);
            progress(0.0);
            *sections = Some(
                experiment
                    .run(self.study.seed, &progress)
                    .unwrap_or_else(refused),
            );
            self.revision += 1;
        }
    }

    /// Does all that is left on so many threads.
    pub fn finish(&mut self, threads: usize, on_stage: &(dyn Fn(&str, f64) + Sync)) {
        super::pool::finish(self, threads, on_stage);
        self.advance(Place::Anywhere, on_stage);
    }

    /// The most wanted piece that another worker can do.
    pub fn take_errand(&mut self) -> Option<Errand> {
        let Piece {
            label,
            work: board::Work::Part(part),
        } = self.take(Place::Away)?
        else {
            return None;
        };
        Some(Errand {
            label,
            packed: part.packed(),
        })
    }

    pub fn deliver(&mut self, ticket: Ticket, answer: Vec<u8>) {
        self.put(ticket, Done::Part(Answer::Packed(answer)));
    }

    /// False once a change of study has made an errand pointless.
    pub fn wants(&self, ticket: Ticket) -> bool {
        self.board.wants(ticket)
    }

    /// Rises whenever the report may have changed.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Everything found so far.
    pub fn report(&self) -> Report {
        match &self.work {
            Work::Traffic(findings) => {
                let notes = self
                    .trace
                    .as_ref()
                    .filter(|_| self.study.source == Source::Trace)
                    .map(|(_, notes)| notes);
                Report::of(&self.study, findings, notes)
            }
            Work::Experiment(Some(sections)) => Report {
                sections: sections.clone(),
                ..Report::default()
            },
            _ => Report::default(),
        }
    }

    fn ready(&self) -> Vec<Task> {
        match &self.work {
            Work::Traffic(findings) => schedule::ready(&self.study, findings, self.scope),
            _ => Vec::new(),
        }
    }

    fn next_task(&self, place: Place) -> Option<Task> {
        let ready = self.ready();
        let mut offered = ready.iter().filter(|&&it| self.board.offers(it, place));
        // Further measurements are kept for the end of a fit, which cannot fill every core.
        let is_crowded = || ready.iter().any(|&it| self.board.offers(it, Place::Away));
        offered
            .find(|&&task| task != Task::Further || !is_crowded())
            .copied()
    }

    fn stage_of(&self, task: Option<Task>) -> Option<String> {
        match &self.work {
            Work::Traffic(findings) => Some(task?.describe(findings)),
            Work::Experiment(None) => Some(EXPERIMENT_STAGE.to_owned()),
            _ => None,
        }
    }

    pub(super) fn take(&mut self, place: Place) -> Option<Piece> {
        let (task, Work::Traffic(findings)) = (self.next_task(place)?, &self.work) else {
            return None;
        };
        self.board.take(task, task.describe(findings), || {
            task.begin(&self.study, findings)
        })
    }

    pub(super) fn put(&mut self, ticket: Ticket, done: Done) {
        if let (Some(record), Work::Traffic(findings)) =
            (self.board.put(ticket, done), &mut self.work)
        {
            record(findings);
            self.revision += 1;
        }
    }

    fn begin(&self, study: &Study) -> Result<Work, StudyError> {
        let sample = |model: &Model, arrivals| match arrivals {
            ..=MAX_SAMPLE_ARRIVALS => Ok(Arc::new(Measurements::new(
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
            Source::Experiment(experiment) => {
                return Ok(experiment.preset().map(|_| Work::Experiment(None))?);
            }
        };
        let timeline = curves::timeline(&whole, label);
        let measurements = match study.range {
            Some(range) => part_of(&whole, range)?,
            None => whole,
        };
        let curves = curves::main_curves(&measurements, label);
        let candidates = match &study.source {
            Source::Model(model) => vec![Candidate::new(
                None,
                Some(Fitted::new(model.clone(), &curves)),
            )],
            _ => Method::ALL
                .into_iter()
                .filter(|method| method.suits(&measurements))
                .map(|method| Candidate::new(Some(method), None))
                .collect(),
        };
        Ok(Work::Traffic(Box::new(Findings::new(
            measurements,
            timeline,
            curves,
            candidates,
        ))))
    }
}

fn part_of(whole: &Measurements, range: [f64; 2]) -> Result<Arc<Measurements>, StudyError> {
    let times = whole.trace().times();
    let since = |time: i64| time.abs_diff(times[0]) as f64 / 1e9;
    let first = times.partition_point(|&time| since(time) < range[0]);
    let end = times
        .partition_point(|&time| since(time) <= range[1])
        .max(first);
    let range = range.map(|time| time.min(whole.summary().duration));
    let part = whole
        .trace()
        .slice(first..end)
        .map_err(|cause| StudyError::Range { range, cause })?;
    Ok(Arc::new(Measurements::new(part)))
}
