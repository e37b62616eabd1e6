//! The page's state, and what a user can do to it. `work` gets the worker to follow.

mod work;

use std::collections::BTreeMap;

use burstlab_export::chart::View;
use burstlab_export::link::MixPart;
use burstlab_export::model_file;
use burstlab_model::Model;
use burstlab_report::view::sentence;
use burstlab_study::{Source, Study};
use burstlab_trace::{ReadNotes, ReadOptions};
use leptos::prelude::*;
use web_sys::File;

use super::shown::Shown;
use crate::messages::{NamedModel, Outcome, PresetForm};

/// Files, with how to read them.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    /// Differs for each choice of files or options.
    number: u32,
    pub files: Vec<File>,
    pub options: ReadOptions,
}

/// All that decides the numbers on screen.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Job {
    pub study: Study,
    pub input: Option<Input>,
    /// The model came in a link, in place of the trace that it was fitted to.
    pub fitted: bool,
    /// The sources that the model was put together from, if it was.
    pub mix: Vec<MixPart>,
    /// Names the entry of the browser's history that this belongs to.
    pub visit: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    Refusal(String),
    /// Reading failed; other options may mend that.
    Unread {
        message: String,
        input: Box<Input>,
        notes: Box<ReadNotes>,
    },
    /// The work was cut short and can be taken up again.
    Halted(&'static str),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stage {
    pub name: String,
    pub share: f64,
}

#[derive(Clone, Copy)]
pub struct App {
    /// What is wanted. The screen may still show something earlier.
    pub job: RwSignal<Job, LocalStorage>,
    /// The latest job that the engine accepted, to go back to when it refuses one.
    pub accepted: RwSignal<Job, LocalStorage>,
    pub shown: RwSignal<Option<Shown>>,
    /// Whether what is shown is the whole result of the job.
    pub is_complete: RwSignal<bool>,
    pub models: RwSignal<Vec<NamedModel>>,
    pub presets: RwSignal<Vec<PresetForm>>,
    /// By the chart's id.
    pub views: RwSignal<BTreeMap<String, View>>,
    /// None while the worker is idle.
    pub stage: RwSignal<Option<Stage>>,
    /// Typing that is not yet applied, and drawing that waits its turn.
    pub pending: RwSignal<usize>,
    pub notice: RwSignal<Option<Notice>>,
    work: StoredValue<work::Work, LocalStorage>,
}

impl Job {
    /// False on the first screen.
    pub fn has_traffic(&self) -> bool {
        self.input.is_some() || self.study.source != Source::Trace
    }
}

impl Input {
    pub fn new(files: Vec<File>, options: ReadOptions) -> Self {
        Self {
            number: fresh_number(),
            files,
            options,
        }
    }
}

/// Unlike any before it, even before a reload.
pub fn fresh_number() -> u32 {
    getrandom::u32().expect("a browser has random numbers")
}

impl App {
    pub fn new() -> Self {
        Self {
            job: RwSignal::new_local(Job::default()),
            accepted: RwSignal::new_local(Job::default()),
            shown: RwSignal::new(None),
            is_complete: RwSignal::new(false),
            models: RwSignal::default(),
            presets: RwSignal::default(),
            views: RwSignal::default(),
            stage: RwSignal::new(None),
            pending: RwSignal::new(0),
            notice: RwSignal::new(None),
            work: StoredValue::new_local(work::Work::default()),
        }
    }

    pub fn get() -> Self {
        expect_context()
    }

    pub fn is_busy(self) -> bool {
        self.stage.read().is_some() || self.pending.get() > 0
    }

    /// A part of the study, which tells its readers only when that part changes.
    pub fn setting<T: PartialEq + Send + Sync + 'static>(
        self,
        part: impl Fn(&Study) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        Memo::new(move |_| part(&self.job.read().study))
    }

    /// The same for a part of the outcome.
    pub fn finding<T: PartialEq + Send + Sync + 'static>(
        self,
        part: impl Fn(&Outcome) -> Option<T> + Send + Sync + 'static,
    ) -> Memo<Option<T>> {
        Memo::new(move |_| part(&self.shown.read().as_ref()?.outcome))
    }

    pub fn model(self, key: &str) -> Option<Model> {
        let models = self.models.read();
        let named = models.iter().find(|named| named.key == key)?;
        model_file::read(named.file.as_bytes()).ok()
    }

    pub fn recommended_model(self) -> Option<Model> {
        let shown = self.shown.read();
        self.model(shown.as_ref()?.outcome.recommended.as_ref()?)
    }

    pub fn edit(self, change: impl FnOnce(&mut Study)) {
        let mut job = self.job.get_untracked();
        change(&mut job.study);
        if job != *self.job.read_untracked() {
            job.fitted &= job.study.source == self.job.read_untracked().study.source;
            self.run(job);
        }
    }

    /// The present settings, for other traffic.
    pub fn study_of(self, source: Source) -> Study {
        let mut study = self.job.read_untracked().study.clone();
        (study.source, study.range) = (source, None);
        study
    }

    /// Starts something new, to which Back does not belong.
    pub fn open(self, study: Study, input: Option<Input>) {
        self.run(Job {
            study,
            input,
            visit: fresh_number(),
            ..Job::default()
        });
    }

    pub fn open_files(self, files: Vec<File>) {
        if !files.is_empty() {
            let input = Input::new(files, ReadOptions::default());
            self.open(self.study_of(Source::Trace), Some(input));
        }
    }

    /// Reads files with other options.
    pub fn read_again(self, input: Input) {
        let (study, job) = (self.study_of(Source::Trace), self.job.get_untracked());
        if job.input.as_ref().is_some_and(|it| it.files == input.files) {
            let input = Some(input);
            self.run(Job {
                study,
                input,
                ..job
            });
        } else {
            self.open(study, Some(input));
        }
    }

    pub fn refuse(self, reason: impl ToString) {
        self.notice.set(Some(Notice::Refusal(sentence(reason))));
    }

    /// Reports a download that the browser would not start.
    pub fn check_saved(self, result: Result<(), wasm_bindgen::JsValue>) {
        if result.is_err() {
            self.refuse("the browser would not save the file");
        }
    }
}
