//! The question on screen: a study, and the files that it is about.

use std::rc::Rc;

use burstlab_export::link::MixPart;
use burstlab_export::stored_trace::StoredTrace;
use burstlab_model::Model;
use burstlab_papers::Experiment;
use burstlab_study::{Source, Study};
use burstlab_trace::ReadOptions;
use web_sys::File;

use crate::page::browser::random_id;

/// Files, with how to read them.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    /// Differs for each choice of files or options. The worker reads again only when it changes.
    pub(super) id: u32,
    pub files: Vec<File>,
    pub options: ReadOptions,
}

impl Input {
    pub fn new(files: Vec<File>, options: ReadOptions) -> Self {
        Self {
            id: random_id(),
            files,
            options,
        }
    }
}

/// All that decides the numbers on screen.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scenario {
    pub study: Study,
    /// None unless the study's source is a trace.
    pub input: Option<Input>,
    /// The model came in a link, in place of the trace that it was fitted to.
    pub fitted: bool,
    /// What a link said of the trace, until its file is opened.
    pub stored: Option<Rc<StoredTrace>>,
    /// The models are to be compared on the servers that the plan needs, as the user has chosen no
    /// other queue.
    pub queue_follows_plan: bool,
    /// The sources that the model was put together from, if it was.
    pub mix: Vec<MixPart>,
    /// The entry of the browser's history that this belongs to; 0 before any has been opened.
    pub history_id: u32,
}

impl Scenario {
    /// Whether there is more to show than models.
    pub fn has_views(&self) -> bool {
        self.stored.is_some() || has_trace(&self.study)
    }

    /// Whether there is anything for the worker to do.
    pub fn has_traffic(&self) -> bool {
        self.input.is_some() || self.study.source != Source::Trace
    }
}

/// Whether arrivals are fitted and replayed, rather than a model being given.
pub fn has_trace(study: &Study) -> bool {
    matches!(study.source, Source::Trace | Source::Sample { .. })
}

pub fn experiment_of(study: &Study) -> Option<&Experiment> {
    match &study.source {
        Source::Experiment(experiment) => Some(experiment),
        _ => None,
    }
}

/// The model that is studied, or that a trace is generated from.
pub fn model_in(study: &mut Study) -> Option<&mut Model> {
    match &mut study.source {
        Source::Sample { model, .. } | Source::Model(model) => Some(model),
        _ => None,
    }
}
