//! Findings put into words, tables and charts, one file a section.

mod answer;
mod models;
mod queue;
mod result;
mod sizing;
mod traffic;

pub(super) use super::view::sentence;
pub(super) use answer::answer;
pub use result::result_table;
pub use traffic::trace_table;

use super::findings::{Candidate, Findings};
use super::trust::MIN_EVENTS;
use super::view::{Block, Cell, Section, Series, Style, TRACE};
use super::{Study, TraceReport};

pub(super) fn all(study: &Study, findings: &Findings, trace: Option<&TraceReport>) -> Vec<Section> {
    let mut sections = vec![
        traffic::section(findings, trace),
        models::section(findings),
        queue::section(study, findings),
        sizing::section(study, findings),
    ];
    sections.extend(findings.further.clone());
    for block in sections.iter_mut().flat_map(|section| &mut section.blocks) {
        if let Block::Chart(chart) = block {
            chart.series.iter_mut().for_each(|series| {
                series.hidden = series.key != TRACE && !findings.is_featured(&series.key)
            });
        }
    }
    sections
}

/// A model's name, marked if it is the one to trust for a trace.
fn name_cell(candidate: &Candidate, findings: &Findings) -> Cell {
    let is_trusted = findings.has_trace()
        && (findings.trusted()).is_some_and(|trusted| trusted.method == candidate.method);
    Cell::text(candidate.title()).with_detail(if is_trusted { "recommended" } else { "" })
}

/// A model's falling probabilities: solid while the trace could show them, and dashed beyond.
fn with_extrapolation(series: Series, findings: &Findings) -> Vec<Series> {
    let least_shown = MIN_EVENTS / findings.measurements.summary().arrivals as f64;
    let shown = series
        .points
        .iter()
        .take_while(|point| point[1] >= least_shown)
        .count();
    if !findings.has_trace() || shown == series.points.len() {
        return vec![series];
    }
    let part = |range: std::ops::Range<usize>| Series {
        points: series.points[range.clone()].to_vec(),
        band: series.band.get(range).unwrap_or_default().to_vec(),
        ..series.clone()
    };
    vec![
        part(0..shown),
        part(shown.saturating_sub(1)..series.points.len()).styled(Style::Dashed),
    ]
}
