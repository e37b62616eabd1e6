//! The papers' models, fits and experiments against independent values.

mod command;
mod experiments;
mod fits;
mod measurements;
mod sources;

use burstlab_model::{Model, source};
use burstlab_numeric::assert_close;
use burstlab_numeric::parameter::settings;
use burstlab_report::view::{Block, Chart, Section, Table};

fn built(kind: &str, changes: &[(&str, f64)]) -> Model {
    source(kind).unwrap().build(&settings(changes)).unwrap()
}

fn charts(sections: &[Section]) -> impl Iterator<Item = &Chart> {
    let blocks = sections.iter().flat_map(|section| &section.blocks);
    blocks.filter_map(|block| {
        if let Block::Chart(chart) = block {
            Some(chart)
        } else {
            None
        }
    })
}

fn table<'a>(sections: &'a [Section], id: &str) -> &'a Table {
    let mut blocks = sections.iter().flat_map(|section| &section.blocks);
    let found = blocks.find_map(|block| match block {
        Block::Table(table) if table.id == id => Some(table),
        _ => None,
    });
    found.unwrap()
}

fn value(table: &Table, row: usize, column: usize) -> f64 {
    table.rows[row].cells[column].value.unwrap()
}

/// No NaN is shown, and points are in order. JSON has no NaN, so a value that is one changes.
#[track_caller]
fn assert_presentable(sections: &[Section]) {
    let text = serde_json::to_string(sections).unwrap();
    assert!(!text.contains("NaN"));
    assert!(serde_json::from_str::<Vec<Section>>(&text).unwrap() == sections);
    for series in charts(sections).flat_map(|chart| &chart.series) {
        assert!(
            series.points.is_sorted_by_key(|point| point[0]),
            "{series:?}"
        );
    }
}
