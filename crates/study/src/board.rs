//! The tasks that are under way, and which piece of them to do next.

use std::collections::VecDeque;
use std::ops::Range;

use super::tasks::{Record, Step, Task};
use crate::{Staged, errand::StudyPart};
use burstlab_work::Progress;
use burstlab_work::{PartOutput as Answer, Round, Runnable};

/// Which pieces a taker can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Those that need the session's own memory, such as its trace.
    Home,
    /// Those that can be packed for another worker.
    Away,
    Anywhere,
}

/// Names a piece that has been taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ticket {
    run: u64,
    part: usize,
}

pub(super) struct Piece {
    pub label: Label,
    pub work: Work,
}

/// What to tell of a piece while it runs.
pub struct Label {
    pub ticket: Ticket,
    pub stage: String,
    span: Range<f64>,
}

pub(super) enum Work {
    Step(Step),
    Part(StudyPart),
}

pub(super) enum Done {
    Step(Staged<'static, Record>),
    Part(Answer),
}

impl Label {
    /// The share of its task that is done when this much of the piece is.
    pub fn share(&self, of_piece: f64) -> f64 {
        self.span.start + of_piece * (self.span.end - self.span.start)
    }
}

impl Piece {
    pub fn run(self, on_stage: &dyn Fn(&str, f64)) -> (Ticket, Done) {
        let progress: Progress = &|share| on_stage(&self.label.stage, self.label.share(share));
        progress(0.0);
        let done = match self.work {
            Work::Step(step) => Done::Step(step(progress).past_light_rounds(progress)),
            Work::Part(part) => Done::Part(part.run_local(progress)),
        };
        (self.label.ticket, done)
    }
}

#[derive(Default)]
pub(super) struct Board {
    runs: Vec<Run>,
    started: u64,
}

struct Run {
    number: u64,
    task: Task,
    /// None while a step is out.
    round: Option<Shared>,
}

/// A round whose parts are being handed out.
struct Shared {
    waiting: VecDeque<StudyPart>,
    answers: Vec<Option<Answer>>,
    span: Range<f64>,
    then: Box<dyn FnOnce(Vec<Answer>) -> Staged<'static, Record> + Send>,
}

impl Board {
    /// Whether this task, which is ready, has a piece for that place.
    pub fn offers(&self, task: Task, place: Place) -> bool {
        let (at_home, away) = match self.runs.iter().find(|run| run.task == task) {
            None => (true, false),
            Some(Run { round: None, .. }) => (false, false),
            Some(Run {
                round: Some(round), ..
            }) => (
                round.answers.iter().all(Option::is_some),
                !round.waiting.is_empty(),
            ),
        };
        (at_home && place != Place::Away) || (away && place != Place::Home)
    }

    /// The piece that the task [`Self::offers`]. `begin` gives its first step.
    pub fn take(
        &mut self,
        task: Task,
        stage: String,
        begin: impl FnOnce() -> Option<Step>,
    ) -> Option<Piece> {
        let piece = |run, part, span, work| Piece {
            label: Label {
                ticket: Ticket { run, part },
                stage,
                span,
            },
            work,
        };
        let Some(run) = self.runs.iter_mut().find(|run| run.task == task) else {
            let step = begin()?;
            self.started += 1;
            self.runs.push(Run {
                number: self.started,
                task,
                round: None,
            });
            return Some(piece(self.started, 0, 0.0..1.0, Work::Step(step)));
        };
        let round = run.round.as_mut()?;
        let (count, span) = (round.answers.len(), round.span.clone());
        let index = count - round.waiting.len();
        if let Some(part) = round.waiting.pop_front() {
            let at =
                |index: usize| span.start + (span.end - span.start) * index as f64 / count as f64;
            return Some(piece(
                run.number,
                index,
                at(index)..at(index + 1),
                Work::Part(part),
            ));
        }
        let Shared { answers, then, .. } = run.round.take()?;
        let step = Box::new(move |_: Progress| then(answers.into_iter().flatten().collect()));
        Some(piece(run.number, 0, span.end..1.0, Work::Step(step)))
    }

    /// Gives the task's result if that was its last piece. A piece that is not wanted is dropped.
    pub fn put(&mut self, ticket: Ticket, done: Done) -> Option<Record> {
        let index = self.runs.iter().position(|run| run.number == ticket.run)?;
        match done {
            Done::Part(answer) => {
                self.runs[index].round.as_mut()?.answers[ticket.part] = Some(answer)
            }
            Done::Step(Staged::Round(Round {
                parts, span, then, ..
            })) => {
                self.runs[index].round = Some(Shared {
                    answers: parts.iter().map(|_| None).collect(),
                    waiting: parts.into(),
                    span,
                    then,
                });
            }
            Done::Step(Staged::Finished(record)) => {
                self.runs.remove(index);
                return Some(record);
            }
        }
        None
    }

    pub fn wants(&self, ticket: Ticket) -> bool {
        self.runs.iter().any(|run| run.number == ticket.run)
    }

    pub fn abandon(&mut self, is_outdated: impl Fn(Task) -> bool) {
        self.runs.retain(|run| !is_outdated(run.task));
    }
}
