//! The experiments of the four papers, as presets. docs/experiments.md has their results.

mod adeyemo;
mod ding;
mod ding_decker;
mod nogueira;
mod run;

use serde::{Deserialize, Serialize};

use super::view::Section;
use burstlab_fit::Refusal;
use burstlab_model::ModelError;
use burstlab_numeric::parameter::{Parameter, ParameterError, Settings, position_of, resolve};
use burstlab_queue::QueueError;
use burstlab_trace::TraceError;
use burstlab_work::Progress;
use run::Run;

type Outcome<T = Vec<Section>> = Result<T, ExperimentError>;

/// An experiment that can be run: what a form needs to show it.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Preset {
    /// Links and commands use it, so it never changes.
    pub key: &'static str,
    pub title: &'static str,
    pub description: &'static str,
    pub parameters: &'static [Parameter],
    #[serde(skip)]
    run: fn(&Run) -> Outcome,
}

pub fn presets() -> Vec<Preset> {
    vec![
        ding::SUPERPOSITION,
        ding_decker::BOUNDS,
        ding_decker::CORRELATION,
        adeyemo::DISPERSION,
        adeyemo::QUEUE,
        nogueira::BUFFERS,
        nogueira::CMPP,
    ]
}

/// A preset with what the user has changed. Links store this.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Experiment {
    pub key: String,
    #[serde(default, skip_serializing_if = "Settings::is_empty")]
    pub parameters: Settings,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ExperimentError {
    #[error("there is no experiment \"{key}\"; there are: {known}")]
    Unknown { key: String, known: String },
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Trace(#[from] TraceError),
    #[error(transparent)]
    Queue(#[from] QueueError),
    #[error(transparent)]
    Fit(#[from] Refusal),
}

impl Experiment {
    /// With the default parameters.
    pub fn new(key: &str) -> Self {
        Self {
            key: key.to_owned(),
            parameters: Settings::new(),
        }
    }

    pub fn preset(&self) -> Outcome<Preset> {
        let all = presets();
        let place = position_of(&self.key, all.iter().map(|preset| preset.key));
        let unknown = |known| ExperimentError::Unknown {
            key: self.key.clone(),
            known,
        };
        Ok(all[place.map_err(unknown)?])
    }

    pub fn run(&self, seed: u64, progress: Progress) -> Outcome {
        let preset = self.preset()?;
        let values = resolve(preset.parameters, &self.parameters)?;
        let run = Run::new(preset.parameters, values, seed, progress);
        let mut sections = (preset.run)(&run)?;
        if let Some(first) = sections.first_mut() {
            first.blocks.extend(run.into_warnings());
        }
        progress(1.0);
        Ok(sections)
    }
}
