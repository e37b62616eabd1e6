//! What was read, and how its rate moves.

use burstlab_numeric::units::format_time;
use burstlab_study::TrafficFigures;

use super::names::measured_label;
use crate::trace_report::TraceReport;
use crate::view::{Axis, Block, Chart, Section, Series, TRACE, ids};
use crate::warnings;

pub fn section(figures: &TrafficFigures, trace: Option<&TraceReport>) -> Section {
    let of_reading = trace.iter().flat_map(|trace| trace.warnings.clone());
    let warnings = of_reading.chain(warnings::of_traffic(figures));
    let mut blocks: Vec<Block> = warnings.map(Block::Warning).collect();
    blocks.extend(trace.map(TraceReport::table).map(Block::Table));
    blocks.push(Block::Chart(timeline(figures)));
    Section::new(ids::TRAFFIC, "The traffic", blocks)
}

fn timeline(figures: &TrafficFigures) -> Chart {
    let timeline = &figures.timeline;
    let caption = format!(
        "Arrivals per second, counted over intervals of {}.",
        format_time(timeline.interval)
    );
    let axes = [
        Axis::on_clock("Time since the first arrival", &timeline.clock),
        Axis::linear("Arrival rate", "1/s"),
    ];
    let series = Series::line(TRACE, measured_label(figures), timeline.rates.clone());
    Chart::new(
        ids::TIMELINE,
        "Arrival rate over time",
        caption,
        axes,
        vec![series],
    )
}
