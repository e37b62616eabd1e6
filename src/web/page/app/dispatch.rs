//! Sends scenarios to the worker, and puts its replies on screen.

use std::time::Duration;

use burstlab_export::link::View;
use burstlab_export::model_file;
use burstlab_plan::ScheduleSpec;
use burstlab_report::view::{ids, sentence};
use burstlab_study::{Questions, Source, Views};
use js_sys::{Array, Date};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::displayed::{Displayed, with_stored};
use super::scenario::Scenario;
use super::state::{App, Notice, Stage};
use crate::messages::{PageReport, Reply, Request, StudyRequest, from_json};
use crate::page::worker::{WORKER_DIED, WorkerHandle};

/// No unfinished report is shown this soon after a request, as the complete one may follow at once.
const FIRST_DELAY_MS: f64 = 60.0;
/// The least time between unfinished reports, as drawing takes processor time from the workers.
const REDRAW_INTERVAL_MS: f64 = 600.0;

/// The key under which the display state says that the rate limit is to be modelled too.
pub const LIMIT_BY_MODEL: &str = "limit-model";
const HOUR: f64 = 3600.0;

const CANCELLED: &str =
    "Cancelled. Any figures shown are incomplete, or belong to earlier settings.";

impl App {
    /// Starts a worker unless there is one.
    pub fn start_worker(self) {
        if self.connection.read_value().worker.is_none() {
            self.connection.write_value().worker =
                WorkerHandle::start(move |reply| self.receive(reply));
        }
    }

    /// Makes this the scenario that is wanted, and asks the worker for its results.
    pub fn run(self, scenario: Scenario) {
        self.notice.set(None);
        let is_other_traffic = self.wanted.with_untracked(|old| {
            let is_regenerated = scenario.input.is_none()
                && (&scenario.study.source, scenario.study.seed)
                    != (&old.study.source, old.study.seed);
            is_regenerated || (scenario.history_id, &scenario.input) != (old.history_id, &old.input)
        });
        // The worker reads a request only between steps, so it is replaced rather than left to
        // finish a step on the old traffic.
        if is_other_traffic && self.stage.read_untracked().is_some() {
            self.stop();
        }
        if scenario.history_id != self.wanted.read_untracked().history_id {
            self.visited.write_value().clear();
        }
        self.wanted.set(scenario.clone());
        self.is_complete.set(false);
        let request_id = {
            let mut connection = self.connection.write_value();
            connection.request_id += 1;
            connection.due_at = Date::now() + FIRST_DELAY_MS;
            if is_other_traffic {
                connection.first_useful_id = connection.request_id;
            }
            connection.request_id
        };
        if !scenario.has_traffic() {
            let stored = scenario
                .stored
                .map(|it| with_stored(PageReport::default(), &it).into());
            self.is_complete.set(stored.is_some());
            self.displayed.set(stored);
            self.models.set(Vec::new());
            return self.accept();
        }
        let files: Array = scenario
            .input
            .iter()
            .flat_map(|input| &input.files)
            .collect();
        let (views, questions) = self.asked();
        let request = Request::Study(Box::new(StudyRequest {
            id: request_id,
            study: scenario.study,
            views,
            questions,
            input: scenario.input.map(|input| (input.id, input.options)),
        }));
        if self.stage.read_untracked().is_none() {
            self.stage.set(Some(Stage::starting()));
        }
        self.start_worker();
        let send = |worker: &WorkerHandle| worker.send(&request, &files);
        if self
            .connection
            .with_value(|connection| connection.worker.as_ref().map(send).is_none())
        {
            self.receive(None);
        }
    }

    /// The parts of the report that the worker must compute.
    pub(super) fn asked(self) -> (Views, Questions) {
        let (view, display) = (untrack(|| self.view()), self.display.read_untracked());
        let mut visited = self.visited.write_value();
        visited.insert(view);
        let models = Views {
            measurements: display.open.contains(ids::MEASUREMENTS)
                || self.is_exporting.get_untracked(),
            ..Views::ALL
        };
        let questions = Questions {
            plan: true,
            limit: visited.contains(&View::Limits),
            limit_by_model: display.open.contains(LIMIT_BY_MODEL) && view == View::Limits,
            check: visited.contains(&View::Check),
        };
        (
            if view == View::Models {
                models
            } else {
                Views::NONE
            },
            questions,
        )
    }

    /// What the open view takes from the plan unless the user has said otherwise: the models' queue,
    /// and an hourly schedule where there is a cycle. True if that changed the study.
    pub(super) fn follow_plan(self) -> bool {
        let plan = (self.displayed.read_untracked().as_ref()).and_then(|it| it.report.plan.clone());
        let (Some(plan), mut scenario) = (plan, self.wanted.get_untracked()) else {
            return false;
        };
        match untrack(|| self.view()) {
            View::Models if scenario.queue_follows_plan => {
                scenario.study.queue = plan.needed_queue.unwrap_or_default();
            }
            View::Plan if plan.has_cycle == Some(true) => {
                scenario
                    .study
                    .plan
                    .schedule
                    .get_or_insert(ScheduleSpec::every(HOUR));
            }
            _ => {}
        }
        let is_changed = scenario != *self.wanted.read_untracked();
        if is_changed {
            self.run(scenario);
        }
        is_changed
    }

    /// Runs the scenario again, after the work was cut short or the open views have changed.
    pub fn resume(self) {
        self.run(self.wanted.get_untracked());
    }

    pub fn cancel(self) {
        self.halt(CANCELLED);
    }

    fn halt(self, reason: &'static str) {
        self.show(false);
        self.stop();
        self.notice.set(Some(Notice::Halted(reason)));
    }

    /// Ends the worker, and with it any wait for the report to export.
    fn stop(self) {
        self.is_exporting.set(false);
        self.connection
            .update_value(|connection| (connection.worker, connection.held_report) = (None, None));
        self.stage.set(None);
    }

    /// None means that the worker has died.
    fn receive(self, reply: Option<(Reply, JsValue)>) {
        let Some((reply, attachment)) = reply else {
            return self.halt(WORKER_DIED);
        };
        let (latest, first_useful) =
            (self.connection).with_value(|it| (it.request_id, it.first_useful_id));
        match reply {
            Reply::Progress { stage: name, share } => self.stage.update(|stage| {
                let share = stage
                    .as_ref()
                    .map_or(share, |earlier| earlier.share.max(share));
                *stage = Some(Stage { name, share });
            }),
            Reply::Models(models) => self.models.set(models),
            Reply::Report {
                request_id,
                is_complete,
            } if request_id >= first_useful => {
                let was_holding = self
                    .connection
                    .write_value()
                    .held_report
                    .replace((attachment, request_id))
                    .is_some();
                if is_complete || self.is_opening() {
                    self.show(is_complete);
                } else if !was_holding {
                    let delay = self.connection.read_value().due_at - Date::now();
                    set_timeout(
                        move || self.show_held(),
                        Duration::from_millis(delay as u64),
                    );
                }
                if request_id == latest {
                    self.accept();
                }
                if request_id == latest && is_complete && !self.follow_plan() {
                    self.is_complete.set(true);
                    self.stage.set(None);
                }
            }
            Reply::ModelFile { request_id, file } if request_id == latest => {
                self.stage.set(None);
                match model_file::parse(&file) {
                    Ok(model) => self.open(self.study_of(Source::Model(model)), None),
                    Err(error) => {
                        self.go_back();
                        self.refuse(error);
                    }
                }
            }
            Reply::Refused {
                request_id,
                message,
                notes,
            } if request_id == latest => {
                let (message, input) = (sentence(message), self.wanted.get_untracked().input);
                self.stage.set(None);
                self.go_back();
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

    /// To the latest scenario that the engine accepted.
    fn go_back(self) {
        if self.is_opening() {
            self.display.write().view = self.connection.read_value().earlier_view;
        }
        self.run(self.accepted.get_untracked());
    }

    /// Whether the screen still shows the traffic from before.
    fn is_opening(self) -> bool {
        self.wanted.read_untracked().history_id != self.accepted.read_untracked().history_id
    }

    fn accept(self) {
        let scenario = self.wanted.get_untracked();
        if scenario != *self.accepted.read_untracked() {
            self.accepted.set(scenario);
        }
    }

    fn show_held(self) {
        let held = self
            .connection
            .with_value(|it| Some((it.held_report.as_ref()?.1, it.request_id)));
        self.show(false);
        if held.is_some_and(|(answered, latest)| answered == latest)
            && self.stage.read_untracked().is_some()
        {
            self.follow_plan();
        }
    }

    fn show(self, is_complete: bool) {
        let Some((json, _)) = self.connection.write_value().held_report.take() else {
            return;
        };
        if !self.is_opening() {
            self.connection.write_value().due_at = Date::now() + REDRAW_INTERVAL_MS;
        }
        let report: PageReport = match from_json(&json) {
            Ok(report) => match &self.wanted.read_untracked().stored {
                Some(stored) => with_stored(report, stored),
                None => report,
            },
            Err(error) => return self.refuse(format!("the result cannot be shown: {error}")),
        };
        self.displayed.update(|displayed| {
            *displayed = Some(match displayed {
                Some(earlier) if !self.is_opening() && !is_complete => {
                    Displayed::filled(report, &earlier.report)
                }
                _ => report.into(),
            });
        });
    }
}
