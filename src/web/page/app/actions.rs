//! The ways in which a user changes what is studied.

use burstlab_model::Model;
use burstlab_study::{Source, Study};
use burstlab_trace::ReadOptions;
use leptos::prelude::*;
use web_sys::File;

use super::scenario::{Input, Scenario, model_in};
use super::state::App;
use crate::page::browser::random_id;

impl App {
    /// Changes the study, and runs it if it differs.
    pub fn edit(self, change: impl FnOnce(&mut Study)) {
        let mut scenario = self.wanted.get_untracked();
        change(&mut scenario.study);
        if scenario != *self.wanted.read_untracked() {
            scenario.fitted &= scenario.study.source == self.wanted.read_untracked().study.source;
            self.run(scenario);
        }
    }

    /// The present settings, for other traffic.
    pub fn study_of(self, source: Source) -> Study {
        let mut study = self.wanted.read_untracked().study.clone();
        (study.source, study.range) = (source, None);
        study
    }

    /// Runs a study as a new entry of the browser's history.
    pub fn open(self, study: Study, input: Option<Input>) {
        self.run(Scenario {
            study,
            input,
            history_id: random_id(),
            ..Scenario::default()
        });
    }

    /// Studies these files with the present settings.
    pub fn open_files(self, files: Vec<File>) {
        if !files.is_empty() {
            let input = Input::new(files, ReadOptions::default());
            self.open(self.study_of(Source::Trace), Some(input));
        }
    }

    /// Reads files with other options.
    pub fn read_again(self, input: Input) {
        let (study, scenario) = (self.study_of(Source::Trace), self.wanted.get_untracked());
        if scenario
            .input
            .as_ref()
            .is_some_and(|it| it.files == input.files)
        {
            let input = Some(input);
            self.run(Scenario {
                study,
                input,
                ..scenario
            });
        } else {
            self.open(study, Some(input));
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
        let before = self.open_views();
        change();
        if self.open_views() != before {
            self.resume();
        }
    }

    /// Replaces the model that is studied, or that a trace is generated from.
    pub fn set_model(self, model: Model) {
        let mut scenario = self.wanted.get_untracked();
        if let Some(place) = model_in(&mut scenario.study).filter(|place| **place != model) {
            *place = model;
            (scenario.study.range, scenario.fitted, scenario.mix) = (None, false, Vec::new());
            self.run(scenario);
        }
    }
}
