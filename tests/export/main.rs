//! What leaves the program reads back, and says what the report said.

use std::collections::BTreeMap;

use burstlab_export::chart::{Palette, Plot, Theme, View};
use burstlab_export::link::{Link, LinkError};
use burstlab_export::matrices::{self, Language};
use burstlab_export::{anatomy, chart_csv, html, model_file};
use burstlab_model::{DistributionSpec, Map, MapSpec, Model, Ssmp, rows_of};
use burstlab_queue::{QueueSpec, Service};
use burstlab_report::view::{Axis, Block, Cell, Chart, Row, Section, Series, Table};
use burstlab_report::Report;
use burstlab_study::{Source, Study};

const LINK: &str = include_str!("../fixtures/link-v1.txt");

fn fixture(kind: &str) -> Model {
    let bytes = std::fs::read(format!("tests/fixtures/model-v1-{kind}.json")).unwrap();
    model_file::read(&bytes).unwrap()
}

fn chart_of(series: Vec<Series>) -> Chart {
    let axes = [Axis::log("Wait", "s"), Axis::log("Share", "")];
    Chart::new("wait", "Title", "Caption", axes, series)
}

#[test]
fn model_files_of_version_1_open() {
    // The shares of the states, worked out by hand, times their mean gaps or rates.
    let ssmp = (17.5 * 0.0013 + 8.75 * 0.004 + 3.5 * 0.006) / 29.75;
    for (kind, mean_gap) in [("mmpp", 1.0 / 80.0), ("map", 7.0 / 26.8), ("ssmp", ssmp)] {
        assert!(
            (fixture(kind).mean_gap() / mean_gap - 1.0).abs() < 1e-12,
            "{kind}"
        );
    }
}

#[test]
fn a_link_of_version_1_opens() {
    let link = Link::read(LINK).unwrap();
    let study = Study {
        source: Source::Model(fixture("mmpp")),
        queue: QueueSpec::from(Service::Exponential(0.005)).with_capacity(20),
        seed: 7,
        ..Study::default()
    };
    assert_eq!((&link.study, link.fitted), (&study, true));
    assert_eq!(link.views["wait"].zoom, [Some([0.001, 0.1]), None]);
    assert_eq!(Link::read(&link.write().unwrap()), Ok(link));
}

#[test]
fn a_link_cut_anywhere_or_newer_is_refused() {
    for length in 0..LINK.trim().len() {
        assert_eq!(
            Link::read(&LINK[..length]),
            Err(LinkError::Damaged),
            "{length}"
        );
    }
    assert_eq!(Link::read("v12.abc"), Err(LinkError::Version(12)));
}

#[test]
fn a_link_holds_the_model_in_place_of_the_trace() {
    let study = Study {
        range: Some([1.0, 2.0]),
        ..Study::default()
    };
    let link = Link::new(&study, &BTreeMap::new(), Some(fixture("ssmp")));
    let opened = Link::read(&link.write().unwrap()).unwrap().study;
    assert_eq!(
        (opened.source, opened.range),
        (Source::Model(fixture("ssmp")), None)
    );
}

#[test]
fn matrices_keep_every_digit_in_every_language() {
    let model: Model = Map::two_state([1.0 / 3.0, 7e-9], [0.1, 2e17])
        .unwrap()
        .into();
    let map = model.as_map().unwrap();
    let expected = [map.d0(), map.d1()].map(|matrix| matrix.transpose().as_slice().to_vec());
    for language in Language::ALL {
        let script = matrices::write(&model, language).unwrap();
        let words = script.split(|letter: char| " ,;()[]\n".contains(letter));
        let numbers: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
        assert_eq!(numbers, expected.concat(), "{script}");
    }
}

#[test]
fn only_an_ssmp_with_exponential_gaps_has_matrices() {
    let gaps = [0.5, 4.0].map(|mean| DistributionSpec::Exponential { mean });
    let ssmp: Model = Ssmp::two_state(0.7, 0.9, gaps, None).unwrap().into();
    let [d0, d1] = matrices::of(&ssmp).unwrap().map(|it| rows_of(&it));
    let map: Model = Map::new(MapSpec::General { d0, d1 }).unwrap().into();
    assert!((map.gap_survival(1.0) - ssmp.gap_survival(1.0)).abs() < 1e-9);
    assert!((map.autocorrelation(&[3])[0] - ssmp.autocorrelation(&[3])[0]).abs() < 1e-9);
    assert!(matrices::of(&fixture("ssmp")).is_err());
}

#[test]
fn the_states_table_has_shares_rates_and_stays() {
    let blocks = anatomy::of(&fixture("mmpp")).unwrap().blocks;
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
    let view = View {
        zoom: [Some([0.1, 10.0]), Some([1e-4, 1e-2])],
        ..View::default()
    };
    let palette = Palette::new(Theme::Light, &[]);
    let plot = Plot::alone(&chart, &view, &palette);
    let [[left, top], [right, bottom]] = plot.frame().area;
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
                .all(|other| palette.look(other) != palette.look(key)),
            "{key}"
        );
    }
}
