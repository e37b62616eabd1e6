//! The experiments of the four papers, from parameters to figures. docs/experiments.md has their
//! results.
//!
//! Each experiment is a list of independent cases, such as one for each load, so that threads or
//! web workers can share it.

pub mod adeyemo;
mod case;
mod claim;
pub mod ding;
pub mod ding_decker;
mod error;
mod experiment;
pub mod nogueira;
mod preset;
mod run;

pub use claim::{Claim, Verdict};
pub use error::ExperimentError;
pub use experiment::{Experiment, ExperimentFigures, ExperimentPart, ExperimentResult, PRESETS};
pub use preset::Preset;
