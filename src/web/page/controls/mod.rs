//! The forms for a study's settings.

pub mod check;
mod experiment;
pub mod fits;
mod goal;
pub mod limit;
pub mod panel;
mod patience;
mod queue;
pub mod range;
pub mod reading;
pub mod roles;
pub mod schedule;
mod seed;
mod service;
pub mod sizing;
pub mod target;
