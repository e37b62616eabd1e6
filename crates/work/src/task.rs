//! One query under way, handed out as work items: a step, then a round's parts, then a step, ….

use std::collections::VecDeque;
use std::ops::Range;

use crate::cache::{Key, Missing, Step, Value};
use crate::part::{PartOutput, Registry};
use crate::progress::Progress;
use crate::staged::{Continuation, Round, Staged};

/// Which work items a taker can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Steps, which may read this worker's memory, such as its trace.
    Local,
    /// Parts, which can be packed for another worker.
    Remote,
    Anywhere,
}

/// Names a work item that has been taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WorkId {
    pub(crate) task: u64,
    part: usize,
}

/// What to tell of a work item while it runs.
pub struct WorkLabel {
    pub id: WorkId,
    pub stage: String,
    span: Range<f64>,
}

impl WorkLabel {
    /// The share of its query that is done when this much of the item is.
    pub fn share(&self, of_item: f64) -> f64 {
        self.span.start + of_item * (self.span.end - self.span.start)
    }
}

pub(crate) struct WorkItem<R> {
    pub label: WorkLabel,
    pub work: Work<R>,
}

pub(crate) enum Work<R> {
    Step(Step<R>),
    Part(R),
}

pub(crate) enum WorkOutput<R> {
    Step(Staged<'static, R, Value>),
    Part(PartOutput),
}

impl<R: Registry> WorkItem<R> {
    pub fn run(self, on_stage: &dyn Fn(&str, f64)) -> (WorkId, WorkOutput<R>) {
        let progress: Progress = &|share| on_stage(&self.label.stage, self.label.share(share));
        progress(0.0);
        let output = match self.work {
            Work::Step(step) => WorkOutput::Step(step(progress).past_light_rounds(progress)),
            Work::Part(part) => WorkOutput::Part(part.run_local(progress)),
        };
        (self.label.id, output)
    }
}

pub(crate) struct Task<R> {
    pub id: u64,
    pub key: Key,
    pub stage: String,
    state: State<R>,
}

enum State<R> {
    NotStarted(Step<R>),
    /// Somebody has taken its step.
    InStep,
    InRound {
        waiting: VecDeque<R>,
        outputs: Vec<Option<PartOutput>>,
        span: Range<f64>,
        then: Continuation<'static, R, Value>,
    },
}

impl<R: Registry> Task<R> {
    pub fn new(id: u64, query: Missing<R>) -> Self {
        Self {
            id,
            key: query.key,
            stage: query.stage,
            state: State::NotStarted(query.first_step),
        }
    }

    pub fn has_item_for(&self, place: Place) -> bool {
        let (has_step, has_part) = match &self.state {
            State::NotStarted(_) => (true, false),
            State::InStep => (false, false),
            State::InRound {
                waiting, outputs, ..
            } => (outputs.iter().all(Option::is_some), !waiting.is_empty()),
        };
        (has_step && place != Place::Remote) || (has_part && place != Place::Local)
    }

    /// The item of which [`Self::has_item_for`] has just told.
    pub fn take(&mut self) -> Option<WorkItem<R>> {
        let item = |part, span, work| WorkItem {
            label: WorkLabel {
                id: WorkId {
                    task: self.id,
                    part,
                },
                stage: self.stage.clone(),
                span,
            },
            work,
        };
        if let State::InRound {
            waiting,
            outputs,
            span,
            ..
        } = &mut self.state
            && let Some(part) = waiting.pop_front()
        {
            let index = outputs.len() - waiting.len() - 1;
            let width = (span.end - span.start) / outputs.len() as f64;
            let start = span.start + index as f64 * width;
            return Some(item(index, start..start + width, Work::Part(part)));
        }
        match std::mem::replace(&mut self.state, State::InStep) {
            State::NotStarted(step) => Some(item(0, 0.0..1.0, Work::Step(step))),
            State::InStep => None,
            State::InRound {
                outputs,
                span,
                then,
                ..
            } => {
                let step = Box::new(|_: Progress| then(outputs.into_iter().flatten().collect()));
                Some(item(0, span.end..1.0, Work::Step(step)))
            }
        }
    }

    /// Gives the query's result if that was its last item.
    pub fn complete(&mut self, id: WorkId, output: WorkOutput<R>) -> Option<Value> {
        match output {
            WorkOutput::Part(output) => {
                if let State::InRound { outputs, .. } = &mut self.state {
                    outputs[id.part] = Some(output);
                }
            }
            WorkOutput::Step(Staged::Round(Round {
                parts, span, then, ..
            })) => {
                self.state = State::InRound {
                    outputs: parts.iter().map(|_| None).collect(),
                    waiting: parts.into(),
                    span,
                    then,
                };
            }
            WorkOutput::Step(Staged::Finished(value)) => return Some(value),
        }
        None
    }
}
