//! Ding's Fig. 4.

use burstlab_numeric::units::{format_count, format_number};
use burstlab_papers::ding::{LOWEST_LEVEL, Superposition};
use burstlab_queue::QueueResult;

use crate::view::{Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table};

pub fn superposition(figures: &Superposition) -> Section {
    let (name, simulated) = ("The superposition", &figures.simulated);
    let mut rows = vec![row(TRACE, name, simulated)];
    let mut series = vec![tail(TRACE, name, simulated).styled(Style::Dots)];
    for (method, result) in &figures.fits {
        let (key, title) = (method.key(), method.title());
        match result {
            Ok(result) => {
                rows.push(row(key, title, result));
                series.push(tail(key, title, result));
            }
            Err(refusal) => rows.push(Row::keyed(key, [Cell::text(title), Cell::text(refusal)])),
        }
    }
    let setting = format!(
        "Service takes one slot, and the load is {}. Each model is fitted to {} arrivals of the superposition; \
         a solved margin leaves out that sample's own noise. The paper prints curves and no figures.",
        format_number(simulated.load),
        format_count(figures.arrivals)
    );
    let columns = [
        "Input",
        "Mean wait",
        "P(W > 0)",
        "P(W > 10)",
        "P(W > 20)",
        "Obtained",
    ]
    .map(|title| (title, ""));
    let axes = [Axis::linear("Wait x", "slots"), Axis::log("P(W > x)", "")];
    let caption = "The nearer a model's line is to the dots, the better it predicts the queue.";
    let chart = Chart::new(
        "ding-tails",
        "Waiting time distributions",
        caption,
        axes,
        series,
    );
    let blocks = vec![
        Block::Text(setting),
        Block::Chart(chart),
        Block::Table(Table::new("ding-waits", "Waits, in slots", &columns, rows)),
    ];
    Section::new("ding-fig-4", "Ding, Fig. 4", blocks)
}

fn row(key: &str, title: &str, result: &QueueResult) -> Row {
    let estimates = [result.mean_wait_estimate(), result.p_wait_estimate()]
        .into_iter()
        .chain(result.p_wait_over.iter().map(|point| point.estimate));
    let mut cells = vec![Cell::text(title)];
    cells.extend(estimates.map(Cell::estimated_number));
    cells.push(Cell::text(result.provenance()));
    Row::keyed(key, cells)
}

/// At whole slots, between which the tail is level.
fn tail(key: &str, title: &str, result: &QueueResult) -> Series {
    let shown = (result.tail.iter()).filter(|point| point.estimate.value >= LOWEST_LEVEL / 100.0);
    let mut points: Vec<_> = shown
        .map(|point| ((point.at + 1e-9).floor(), point.estimate))
        .collect();
    points.dedup_by_key(|point| point.0);
    Series::banded(key, title, points)
}
