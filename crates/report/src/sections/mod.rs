//! The sections of a study of traffic, one file each.

mod agreement;
mod answer;
mod further;
mod models;
mod names;
mod queue;
mod sizing;
mod traffic;

use burstlab_fit::Method;
use burstlab_study::TrafficFigures;

pub use answer::answer;
pub use names::refusal;

use crate::abbreviations;
use crate::trace_report::TraceReport;
use crate::view::{Block, Section, TRACE};

/// Whose lines are drawn from the start, beside the recommended model's. All twelve would hide each other.
const FEATURED: [Method; 5] = [
    Method::Poisson,
    Method::Renewal,
    Method::Ding,
    Method::Em,
    Method::Multiscale,
];

pub fn all(figures: &TrafficFigures, trace: Option<&TraceReport>) -> Vec<Section> {
    let mut sections = vec![
        traffic::section(figures, trace),
        models::section(figures),
        queue::section(figures),
        sizing::section(figures),
        further::section(figures),
    ];
    let key = abbreviations::key(&sections[1..], abbreviations::OF_MODELS);
    sections[1].blocks.splice(0..0, key);
    let mut shown = vec![TRACE];
    shown.extend(FEATURED.map(Method::key));
    shown.extend(figures.recommended().map(|best| best.key()));
    for block in sections.iter_mut().flat_map(|section| &mut section.blocks) {
        if let Block::Chart(chart) = block {
            for series in &mut chart.series {
                series.hidden = !shown.contains(&&*series.key);
            }
        }
    }
    sections
}
