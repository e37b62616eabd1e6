//! Ding and Decker's Figs. 4 and 5.

use burstlab_numeric::units::format_number;
use burstlab_papers::ding_decker::{Bounds, CorrelationCurve, KAPPAS};

use crate::view::{Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table};

/// Later iterates would hide the exact line, so they are only listed.
const DRAWN_ITERATES: usize = 4;

pub fn bounds(figures: &Bounds) -> Section {
    let mut series = vec![Series::line(TRACE, "Exact", figures.exact_tail.clone())];
    for (iterate, number) in figures.iterates.iter().zip(1..=DRAWN_ITERATES) {
        let line = |side: usize, from: &str| {
            let label = format!("{} steps from {from}", iterate.steps);
            Series::line(
                &format!("step-{number}"),
                &label,
                iterate.tails[side].clone(),
            )
        };
        series.extend([line(0, "below"), line(1, "above").styled(Style::Dashed)]);
    }
    let row = |name: String, [below, above]: [f64; 2]| {
        Row::new([Cell::text(name), Cell::number(below), Cell::number(above)])
    };
    let rows = (figures.iterates.iter())
        .map(|iterate| row(iterate.steps.to_string(), iterate.mean_waits))
        .chain([row("Exact".to_owned(), [figures.exact_mean_wait; 2])]);
    let setting = format!(
        "Times are mean service times. The iterates bound the queue that is rounded to slots of {} and cut off at {}, \
         beyond which the exact queue has a probability of {}. The paper gives neither its slot nor its cut-off, and prints no figures.",
        format_number(figures.slot),
        figures.cut_off,
        format_number(figures.beyond_cut_off)
    );
    let axes = [
        Axis::linear("Wait x", "service times"),
        Axis::log("P(W > x)", ""),
    ];
    let caption = "Solid lines rise from an empty queue and dashed ones fall from a full one, towards the exact line.";
    let chart = Chart::new("bounds-tails", "The iterates", caption, axes, series);
    let columns = ["Steps", "From below", "From above"].map(|title| (title, ""));
    let table = Table::new(
        "bounds-means",
        "Mean wait of each iterate",
        &columns,
        rows.collect(),
    );
    let blocks = vec![
        Block::Text(setting),
        Block::Chart(chart),
        Block::Table(table),
    ];
    Section::new("ding-decker-fig-4", "Ding and Decker, Fig. 4", blocks)
}

pub fn correlation(curves: &[CorrelationCurve]) -> Section {
    let line = |(index, curve): (usize, &CorrelationCurve)| {
        let label = format!("Load {}", format_number(curve.load));
        let points = KAPPAS.into_iter().zip(curve.mean_waits.iter().copied());
        Series::banded(&format!("load-{index}"), &label, points)
    };
    let series: Vec<Series> = curves.iter().enumerate().map(line).collect();
    let row = |(index, kappa): (usize, f64)| {
        let waits = curves
            .iter()
            .map(|curve| Cell::estimated_number(curve.mean_waits[index]));
        Row::new([Cell::number(kappa)].into_iter().chain(waits))
    };
    let rows = KAPPAS.into_iter().enumerate().map(row).collect();
    let mut columns = vec![(
        "κ",
        "The correlation of the two-state chain from one arrival to the next.",
    )];
    columns.extend(series.iter().map(|series| (&*series.label, "")));
    let table = Table::new(
        "correlation-waits",
        "Mean wait in slots (solved)",
        &columns,
        rows,
    );
    let setting = "Service takes one slot. Gaps are geometric in one state and binomial in the other, and only κ changes \
        along a curve. The paper prints curves and no figures.";
    let axes = [
        Axis::linear("Correlation κ", ""),
        Axis::log("Mean wait", "slots"),
    ];
    let caption = "A model with independent gaps would predict each curve's left end.";
    let chart = Chart::new(
        "correlation",
        "Mean wait against correlation",
        caption,
        axes,
        series,
    );
    let blocks = vec![
        Block::Text(setting.to_owned()),
        Block::Chart(chart),
        Block::Table(table),
    ];
    Section::new("ding-decker-fig-5", "Ding and Decker, Fig. 5", blocks)
}
