//! Sends jobs to the worker, and puts its replies on screen.

use std::time::Duration;

use burstlab_study::Source;
use burstlab_report::view::sentence;
use js_sys::{Array, Date};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::{App, Job, Notice, Stage};
use crate::messages::{Outcome, Reply, Request};
use crate::page::engine::{DEATH, Engine};
use crate::page::shown::Shown;

/// An unfinished outcome waits for a better one until this long after the request,
const PATIENCE_MS: f64 = 120.0;
/// and this long after another of its own, as drawing takes time from the workers.
const LATER_PATIENCE_MS: f64 = 600.0;

const CANCELLED: &str =
    "Cancelled. Any figures shown are incomplete, or belong to earlier settings.";

#[derive(Default)]
pub(super) struct Work {
    engine: Option<Engine>,
    ticket: u32,
    /// Outcomes from this ticket on are of the traffic that is wanted, if not of the latest queue.
    first_useful_ticket: u32,
    /// An unfinished outcome, as JSON.
    waiting: Option<JsValue>,
    /// When it may be shown.
    due_at: f64,
}

impl App {
    /// Loads the engine ahead of need.
    pub fn warm_up(self) {
        if self.work.read_value().engine.is_none() {
            self.work.write_value().engine = Engine::start(move |reply| self.hear(reply));
        }
    }

    pub fn run(self, job: Job) {
        self.notice.set(None);
        let is_other_traffic = self.job.with_untracked(|old| {
            let is_regenerated = job.input.is_none()
                && (&job.study.source, job.study.seed) != (&old.study.source, old.study.seed);
            is_regenerated || (job.visit, &job.input) != (old.visit, &old.input)
        });
        // A step cannot be interrupted, and none is worth waiting for on traffic that is left.
        if is_other_traffic && self.stage.read_untracked().is_some() {
            self.stop();
        }
        self.job.set(job.clone());
        self.is_complete.set(false);
        let ticket = {
            let mut work = self.work.write_value();
            work.ticket += 1;
            work.due_at = Date::now() + PATIENCE_MS;
            if is_other_traffic {
                work.first_useful_ticket = work.ticket;
            }
            work.ticket
        };
        if !job.has_traffic() {
            self.shown.set(None);
            return self.accept();
        }
        let files: Array = job.input.iter().flat_map(|input| &input.files).collect();
        let request = Request::Study {
            ticket,
            study: Box::new(job.study),
            input: (job.input).map(|input| (input.number, Box::new(input.options))),
        };
        if self.stage.read_untracked().is_none() {
            let name = "Starting".to_owned();
            self.stage.set(Some(Stage { name, share: 0.0 }));
        }
        self.warm_up();
        let send = |engine: &Engine| engine.send(&request, &files);
        if self
            .work
            .with_value(|work| work.engine.as_ref().map(send).is_none())
        {
            self.hear(None);
        }
    }

    pub fn resume(self) {
        self.run(self.job.get_untracked());
    }

    pub fn cancel(self) {
        self.halt(CANCELLED);
    }

    fn halt(self, reason: &'static str) {
        self.show_waiting();
        self.stop();
        self.notice.set(Some(Notice::Halted(reason)));
    }

    fn stop(self) {
        self.work
            .update_value(|work| (work.engine, work.waiting) = (None, None));
        self.stage.set(None);
    }

    fn hear(self, reply: Option<(Reply, JsValue)>) {
        let Some((reply, attachment)) = reply else {
            return self.halt(DEATH);
        };
        let (latest, first_useful) =
            (self.work).with_value(|it| (it.ticket, it.first_useful_ticket));
        match reply {
            Reply::Progress { stage: name, share } => self.stage.set(Some(Stage { name, share })),
            Reply::Ready(presets) if self.presets.read_untracked().is_empty() => {
                self.presets.set(presets)
            }
            Reply::Models(models) => self.models.set(models),
            Reply::Outcome {
                ticket,
                is_complete,
            } if ticket >= first_useful => {
                let was_waiting = self
                    .work
                    .write_value()
                    .waiting
                    .replace(attachment)
                    .is_some();
                if is_complete || self.is_opening() {
                    self.show(is_complete);
                } else if !was_waiting {
                    let delay = self.work.read_value().due_at - Date::now();
                    set_timeout(
                        move || self.show_waiting(),
                        Duration::from_millis(delay as u64),
                    );
                }
                if ticket == latest {
                    self.accept();
                }
                if ticket == latest && is_complete {
                    self.is_complete.set(true);
                    self.stage.set(None);
                }
            }
            Reply::ModelFile { ticket, model } if ticket == latest => {
                self.stage.set(None);
                self.open(self.study_of(Source::Model(model)), None);
            }
            Reply::Refused {
                ticket,
                message,
                notes,
            } if ticket == latest => {
                let (message, input) = (sentence(message), self.job.get_untracked().input);
                self.stage.set(None);
                self.run(self.accepted.get_untracked());
                self.notice.set(Some(match (notes, input) {
                    (Some(notes), Some(input)) => Notice::Unread {
                        message,
                        input: Box::new(input),
                        notes,
                    },
                    _ => Notice::Refusal(message),
                }));
            }
            _ => {}
        }
    }

    /// Whether the screen still shows the traffic from before.
    fn is_opening(self) -> bool {
        self.job.read_untracked().visit != self.accepted.read_untracked().visit
    }

    fn accept(self) {
        let job = self.job.get_untracked();
        if job != *self.accepted.read_untracked() {
            self.accepted.set(job);
        }
    }

    fn show_waiting(self) {
        self.show(false);
    }

    fn show(self, is_complete: bool) {
        let Some(json) = self.work.write_value().waiting.take() else {
            return;
        };
        if !self.is_opening() {
            self.work.write_value().due_at = Date::now() + LATER_PATIENCE_MS;
        }
        let outcome: Outcome = match serde_json::from_str(&json.as_string().unwrap_or_default()) {
            Ok(outcome) => outcome,
            Err(error) => return self.refuse(format!("the result cannot be shown: {error}")),
        };
        self.shown.update(|shown| {
            *shown = Some(match shown {
                Some(earlier) if !self.is_opening() && !is_complete => {
                    Shown::filled(outcome, &earlier.outcome)
                }
                _ => outcome.into(),
            });
        });
    }
}
