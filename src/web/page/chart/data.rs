//! A chart's points as a table.

use burstlab_export::chart::{ChartSettings, format_value};
use burstlab_report::view::Chart;
use leptos::prelude::*;

use crate::page::table::grid;

/// A row for each point of the visible series.
pub fn data_table(chart: &Chart, settings: &ChartSettings) -> AnyView {
    let visible = chart
        .series
        .iter()
        .filter(|series| settings.is_visible(series));
    let rows = visible.flat_map(|series| {
        let y_text = |y: f64| format_value(&chart.y, y);
        series
            .points
            .iter()
            .enumerate()
            .map(move |(index, &[x, y])| {
                let range = series
                    .band
                    .get(index)
                    .map(|band| band.map(y_text).join(" to "));
                let x = format_value(&chart.x, x);
                vec![
                    series.label.clone(),
                    x,
                    y_text(y),
                    range.unwrap_or_default(),
                ]
            })
    });
    let columns = ["Series", &chart.x.label, &chart.y.label, "Error band"].map(str::to_owned);
    let caption = format!("Data of “{}”", chart.title);
    grid(&caption, columns.into(), rows.collect())
}
