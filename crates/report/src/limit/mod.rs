//! The rate limit that a trace needs, for people and for programs.

pub mod report;
mod section;
pub mod settings;
mod words;
