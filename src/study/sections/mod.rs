//! Findings put into words, tables and charts, one file a section.

mod models;
mod queue;
mod traffic;

pub(super) use queue::answer;
pub use queue::result_table;
pub use traffic::trace_table;

use super::findings::Findings;
use super::view::Section;
use super::{Study, TraceReport};

pub(super) fn all(study: &Study, findings: &Findings, trace: Option<&TraceReport>) -> Vec<Section> {
    vec![
        traffic::section(findings, trace),
        models::section(findings),
        queue::section(study, findings),
    ]
}

/// An error message as a sentence.
fn sentence(message: impl ToString) -> String {
    let message = message.to_string();
    let mut letters = message.chars();
    let first = letters.next().map(|letter| letter.to_ascii_uppercase());
    first.into_iter().chain(letters).chain(['.']).collect()
}
