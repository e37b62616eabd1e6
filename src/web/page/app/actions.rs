//! The ways in which a user changes what is studied.

use burstlab_capacity::CheckSpec;
use burstlab_export::link::View;
use burstlab_model::Model;
use burstlab_plan::PlanSpec;
use burstlab_queue::QueueSpec;
use burstlab_study::{Source, Study};
use leptos::prelude::*;
use web_sys::File;

use super::scenario::{Input, Scenario, has_trace, model_in};
use super::state::App;
use crate::page::browser::random_id;

impl App {
    /// Changes the study, and runs it if it differs.
    pub fn edit(self, change: impl FnOnce(&mut Study)) {
        let mut scenario = self.wanted.get_untracked();
        change(&mut scenario.study);
        if scenario != *self.wanted.read_untracked() {
            let before = self.wanted.get_untracked().study;
            if scenario.study.source != before.source {
                (scenario.fitted, scenario.stored) = (false, None);
            }
            scenario.queue_follows_plan &= scenario.study.queue == before.queue;
            self.run(scenario);
        }
    }

    /// The present settings, for other traffic.
    pub fn study_of(self, source: Source) -> Study {
        let Scenario {
            study,
            queue_follows_plan,
            ..
        } = self.wanted.get_untracked();
        let PlanSpec {
            goal,
            growth,
            schedule,
            ..
        } = study.plan;
        // What suits only one file is not carried to another.
        Study {
            source,
            range: None,
            hours: None,
            queue: if queue_follows_plan {
                QueueSpec::default()
            } else {
                study.queue
            },
            plan: PlanSpec {
                goal: goal.filter(|goal| !goal.is_share()),
                growth,
                schedule: schedule.filter(|it| it.min_servers.or(it.max_servers).is_none()),
                ..PlanSpec::default()
            },
            limit: None,
            check: CheckSpec::default(),
            ..study
        }
    }

    /// Runs a study as a new entry of the browser's history.
    pub fn open(self, study: Study, input: Option<Input>) {
        self.open_on(
            if has_trace(&study) {
                View::Answer
            } else {
                View::Models
            },
            study,
            input,
        );
    }

    fn open_on(self, view: View, study: Study, input: Option<Input>) {
        self.connection.write_value().earlier_view = self.display.write().view.replace(view);
        self.run(Scenario {
            queue_follows_plan: has_trace(&study) && study.queue == QueueSpec::default(),
            study,
            input,
            history_id: random_id(),
            ..Scenario::default()
        });
    }

    /// Studies these files with the present settings. After a link, they are taken to be its files.
    pub fn open_files(self, files: Vec<File>) {
        if files.is_empty() {
            return;
        }
        let scenario = self.wanted.get_untracked();
        let stored = scenario.stored.as_deref().cloned().unwrap_or_default();
        let input = Some(Input::new(files, stored.reading));
        if !scenario.fitted && scenario.has_traffic() {
            return self.open(self.study_of(Source::Trace), input);
        }
        let study = Study {
            source: Source::Trace,
            range: stored.range,
            hours: stored.hours,
            ..scenario.study
        };
        self.open_on(untrack(|| self.view()), study, input);
    }

    pub fn show_view(self, view: View) {
        let before = self.asked();
        self.display.write().view = Some(view);
        let is_current = self.is_complete.get_untracked() && self.follow_plan();
        if !is_current && self.asked() != before {
            self.resume();
        }
    }

    /// Reads files with other options.
    pub fn read_again(self, input: Input) {
        self.read_again_for(input, |_| {});
    }

    /// The same, with a change of the study that needs those options.
    pub fn read_again_for(self, input: Input, change: impl FnOnce(&mut Study)) {
        let mut scenario = self.wanted.get_untracked();
        if scenario
            .input
            .as_ref()
            .is_some_and(|it| it.files == input.files)
        {
            (scenario.study.range, scenario.input) = (None, Some(input));
            change(&mut scenario.study);
            self.run(scenario);
        } else {
            self.open(self.study_of(Source::Trace), Some(input));
        }
    }

    /// Records that the user has opened or closed the folded section with this id.
    pub fn set_section_open(self, id: String, is_open: bool) {
        self.change_views(|| {
            self.display.maybe_update(|display| match is_open {
                true => display.open.insert(id),
                false => display.open.remove(&id),
            });
        });
    }

    /// Has the folded sections worked out too. The export menu saves the report when they are.
    pub fn start_export(self) {
        self.change_views(|| self.is_exporting.set(true));
    }

    fn change_views(self, change: impl FnOnce()) {
        let before = self.asked();
        change();
        if self.asked() != before {
            self.resume();
        }
    }

    /// Replaces the model that is studied, or that a trace is generated from.
    pub fn set_model(self, model: Model) {
        let mut scenario = self.wanted.get_untracked();
        if let Some(place) = model_in(&mut scenario.study).filter(|place| **place != model) {
            *place = model;
            (scenario.study.range, scenario.fitted, scenario.mix) = (None, false, Vec::new());
            scenario.stored = None;
            self.run(scenario);
        }
    }
}
