//! The signals that every component shares.

use std::collections::{BTreeMap, BTreeSet};

use burstlab_export::chart::ChartSettings;
use burstlab_export::link::{DisplayState, View};
use burstlab_export::model_file;
use burstlab_model::Model;
use burstlab_report::view::sentence;
use burstlab_study::{Source, Study};
use burstlab_trace::ReadNotes;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use super::displayed::Displayed;
use super::scenario::{Input, Scenario};
use crate::messages::{NamedModel, PageReport};
use crate::page::worker::WorkerHandle;

/// A message above the results.
#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    /// Why something was not done.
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

/// The step that a worker is on.
#[derive(Clone, Debug, PartialEq)]
pub struct Stage {
    pub name: String,
    /// How much of all the work is done, from 0 to 1.
    pub share: f64,
}

impl Stage {
    /// Before the worker has reported anything.
    pub fn starting() -> Self {
        Self {
            name: "Starting".to_owned(),
            share: 0.0,
        }
    }
}

/// The worker that runs the study, and the state of the exchange with it.
#[derive(Default)]
pub(super) struct Connection {
    pub worker: Option<WorkerHandle>,
    /// Counts the requests. A reply carries the id of the request that it answers.
    pub request_id: u32,
    /// The first request about the present traffic. Reports of it and of later ones are worth
    /// showing, even if the queue has changed since.
    pub first_useful_id: u32,
    /// The JSON of an unfinished report that is held back in case a better one follows, with
    /// the id of the request that it answers.
    pub held_report: Option<(JsValue, u32)>,
    /// When that report may be shown, in milliseconds since 1970.
    pub due_at: f64,
    /// The view that was open before other traffic was, to go back to if that is refused.
    pub earlier_view: Option<View>,
}

/// The page's state. Components get it with [`App::get`].
#[derive(Clone, Copy)]
pub struct App {
    /// What is wanted. The screen may still show something earlier.
    pub wanted: RwSignal<Scenario, LocalStorage>,
    /// The latest scenario that the engine accepted, to go back to when it refuses one.
    pub accepted: RwSignal<Scenario, LocalStorage>,
    /// None on the first screen.
    pub displayed: RwSignal<Option<Displayed>>,
    /// Whether what is shown is the whole result of the scenario.
    pub is_complete: RwSignal<bool>,
    /// The fitted models, or the one that was given.
    pub models: RwSignal<Vec<NamedModel>>,
    /// By the chart's id.
    pub charts: RwSignal<BTreeMap<String, ChartSettings>>,
    pub display: RwSignal<DisplayState>,
    /// The views that have been opened on this traffic. Their figures are kept up, for the link.
    pub(super) visited: StoredValue<BTreeSet<View>>,
    /// The HTML report is to be saved once all of it, folded sections too, has been worked out.
    pub is_exporting: RwSignal<bool>,
    /// None while the worker is idle.
    pub stage: RwSignal<Option<Stage>>,
    /// The number of edits that are typed but not yet applied, and of deferred tasks.
    pub pending: RwSignal<usize>,
    pub notice: RwSignal<Option<Notice>>,
    pub(super) connection: StoredValue<Connection, LocalStorage>,
}

impl App {
    pub fn new() -> Self {
        Self {
            wanted: RwSignal::new_local(Scenario::default()),
            accepted: RwSignal::new_local(Scenario::default()),
            displayed: RwSignal::new(None),
            is_complete: RwSignal::new(false),
            models: RwSignal::default(),
            charts: RwSignal::default(),
            display: RwSignal::default(),
            visited: StoredValue::default(),
            is_exporting: RwSignal::new(false),
            stage: RwSignal::new(None),
            pending: RwSignal::new(0),
            notice: RwSignal::new(None),
            connection: StoredValue::new_local(Connection::default()),
        }
    }

    pub fn get() -> Self {
        expect_context()
    }

    pub fn is_busy(self) -> bool {
        self.stage.read().is_some() || self.pending.get() > 0
    }

    /// Traffic without a trace has only its models to show.
    pub fn view(self) -> View {
        let scenario = self.wanted.read();
        match self.display.read().view {
            _ if !scenario.has_views() => View::Models,
            Some(view) => view,
            None if scenario.study.source == Source::Trace => View::Answer,
            None => View::Models,
        }
    }

    /// Whether the trace's figures came in a link, and so cannot follow a change.
    pub fn is_stored(self) -> bool {
        self.wanted.read().stored.is_some()
    }

    /// A part of the study, which notifies its readers only when that part changes.
    pub fn setting<T: PartialEq + Send + Sync + 'static>(
        self,
        part: impl Fn(&Study) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        Memo::new(move |_| part(&self.wanted.read().study))
    }

    /// The same for a part of the report.
    pub fn report_part<T: PartialEq + Send + Sync + 'static>(
        self,
        part: impl Fn(&PageReport) -> Option<T> + Send + Sync + 'static,
    ) -> Memo<Option<T>> {
        Memo::new(move |_| part(&self.displayed.read().as_ref()?.report))
    }

    pub fn model(self, key: &str) -> Option<Model> {
        let models = self.models.read();
        let named = models.iter().find(|named| named.key == key)?;
        model_file::parse(&named.file).ok()
    }

    pub fn recommended_model(self) -> Option<Model> {
        let displayed = self.displayed.read();
        self.model(displayed.as_ref()?.report.recommended.as_ref()?)
    }

    /// Shows why something was not done.
    pub fn refuse(self, reason: impl ToString) {
        self.notice.set(Some(Notice::Refusal(sentence(reason))));
    }

    /// Reports a download that the browser would not start.
    pub fn check_saved(self, result: Result<(), JsValue>) {
        if result.is_err() {
            self.refuse("the browser would not save the file");
        }
    }
}
