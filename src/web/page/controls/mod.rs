//! The forms for a study's settings.

mod experiment;
pub mod fits;
pub mod panel;
mod queue;
pub mod range;
pub mod reading;
mod seed;
mod service;
pub mod sizing;
