//! What leaves the program reads back, and says what the report said.

mod common;
mod links;
mod matrices;

use burstlab_export::chart::{ChartSettings, Palette, Plot, Theme};
use burstlab_export::{chart_csv, html, states};
use burstlab_report::Report;
use burstlab_report::view::{Axis, Block, Cell, Chart, Row, Section, Series, Table};

use common::fixture;

fn chart_of(series: Vec<Series>) -> Chart {
    let axes = [Axis::log("Wait", "s"), Axis::log("Share", "")];
    Chart::new("wait", "Title", "Caption", axes, series)
}

#[test]
fn model_files_of_version_1_open() {
    // The shares of the states, worked out by hand, times their mean gaps or rates.
    let ssmp = (17.5 * 0.0013 + 8.75 * 0.004 + 3.5 * 0.006) / 29.75;
    for (kind, mean_gap) in [
        ("mmpp", 1.0 / 80.0),
        ("map", 7.0 / 26.8),
        ("ssmp", ssmp),
        ("cyclic", 120.0),
    ] {
        assert!(
            (fixture(kind).mean_gap() / mean_gap - 1.0).abs() < 1e-12,
            "{kind}"
        );
    }
}

#[test]
fn the_states_table_has_shares_rates_and_stays() {
    let blocks = states::of(&fixture("mmpp")).unwrap().blocks;
    let Block::Table(table) = &blocks[1] else {
        panic!("{blocks:?}")
    };
    let texts: Vec<&str> = table.rows[0].cells.iter().map(|cell| &*cell.text).collect();
    assert_eq!(texts, ["State 1", "0.25", "200 /s", "333 ms"]);
}

#[test]
fn csv_keeps_digits_and_runs_no_formula() {
    let series = Series::line("a", "=SUM(1,\"2\")", [[0.1 + 0.2, -1e-9]]);
    let csv = chart_csv::write(&chart_of(vec![series]));
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let row = reader.records().next().unwrap().unwrap();
    assert_eq!(
        row,
        vec!["'=SUM(1,\"2\")", "0.30000000000000004", "-1e-9", "", ""]
    );
}

#[test]
fn text_in_a_report_stays_text() {
    let text = "<script>\"&";
    let row = Row::new([Cell::text(text), Cell::text(text).with_detail(text)]);
    let blocks = vec![
        Block::Text(text.into()),
        Block::Warning(text.into()),
        Block::Table(Table::new(text, text, &[(text, text)], vec![row])),
        Block::Chart(chart_of(vec![Series::line("a", text, [[1.0, 1.0]])])),
    ];
    let report = html::write(&Report {
        answer: Some(text.into()),
        sections: vec![Section::new("id", text, blocks)],
        ..Report::default()
    });
    assert!(!report.contains("<script"));
    assert_eq!(report.matches("&lt;script&gt;&quot;&amp;").count(), 12);
}

#[test]
fn a_point_is_drawn_where_its_axes_say_and_nothing_outside_them() {
    let points = [
        [0.0, 1.0],
        [0.01, 1e-1],
        [1.0, 1e-3],
        [100.0, 1e-300],
        [200.0, 0.0],
    ];
    let chart = chart_of(vec![Series::line("trace", "Trace", points)]);
    let view = ChartSettings {
        zoom: [Some([0.1, 10.0]), Some([1e-4, 1e-2])],
        ..ChartSettings::default()
    };
    let palette = Palette::new(Theme::Light, &[]);
    let plot = Plot::standalone(&chart, &view, &palette);
    let [[left, top], [right, bottom]] = plot.layout().area;
    let fine = |x: f64, y: f64| format!("{},{}", (8.0 * x).round(), (8.0 * y).round());
    let (start, middle) = (
        fine(left, top),
        fine((left + right) / 2.0, (top + bottom) / 2.0),
    );
    assert!(plot.svg().contains(&format!("points=\"{start} {middle} ")));
    assert!(!plot.svg().contains(",-"));
}

#[test]
fn keys_without_a_colour_of_their_own_share_none() {
    let mut keys: Vec<String> = (0..30).map(|index| format!("other {index}")).collect();
    keys.extend(["trace", "poisson", "multiscale"].map(String::from));
    let series = keys.iter().map(|key| Series::line(key, key, []));
    let palette = Palette::of_blocks(Theme::Dark, &[Block::Chart(chart_of(series.collect()))]);
    for (index, key) in keys.iter().enumerate() {
        assert!(
            keys[..index]
                .iter()
                .all(|other| palette.appearance(other) != palette.appearance(key)),
            "{key}"
        );
    }
}
