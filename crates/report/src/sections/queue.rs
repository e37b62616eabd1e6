//! The queue's delay and loss, replayed and under each model.

use burstlab_fit::Method;
use burstlab_queue::QueueResult;
use burstlab_study::{Candidate, MIN_EVENTS, TrafficFigures};

use super::agreement::{EXPLANATION, compared_cells};
use super::names::{name_cell, refusal};
use crate::result_table::{result_cells, result_columns};
use crate::view::{
    Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table, ids, sentence,
};
use crate::warnings;

const EXTRAPOLATION: &str = " Dashed lines are extrapolation: rarer than this trace could show.";

pub fn section(figures: &TrafficFigures) -> Section {
    if let Some(refusal) = figures.queue_refusal() {
        return Section::new(
            ids::QUEUE,
            "The queue",
            vec![Block::Warning(sentence(refusal))],
        );
    }
    let mut blocks: Vec<Block> = warnings::of_replay(figures).map(Block::Warning).collect();
    blocks.push(Block::Table(results(figures)));
    blocks.extend((figures.has_trace()).then(|| Block::Text(EXPLANATION.to_owned())));
    blocks.push(Block::Chart(tails(figures)));
    blocks.extend(
        figures
            .has_loss_curves
            .then(|| Block::Chart(losses(figures))),
    );
    blocks.extend(method_warnings(figures));
    Section::new(ids::QUEUE, "The queue", blocks)
}

fn results(figures: &TrafficFigures) -> Table {
    let row =
        |key: &str, name: Cell, cells: Vec<Cell>| Row::keyed(key, [name].into_iter().chain(cells));
    let mut rows: Vec<Row> = figures
        .replayed()
        .map(|result| {
            row(
                TRACE,
                Cell::text("Trace"),
                result_cells(&figures.queue, result),
            )
        })
        .into_iter()
        .collect();
    let mut ranked = figures.ranked();
    if figures.is_focused {
        let error = |it: &Candidate| it.agreement.map_or(f64::INFINITY, |it| it.worst);
        ranked.sort_by(|a, b| error(a).total_cmp(&error(b)));
    }
    for candidate in ranked {
        let name = name_cell(candidate, figures);
        let refused = || Some(vec![Cell::text(sentence(refusal(candidate)?))]);
        rows.extend(
            candidate
                .solved()
                .map(|result| compared_cells(&figures.queue, result, figures.replayed()))
                .or_else(refused)
                .map(|cells| row(candidate.key(), name, cells)),
        );
    }
    rows.extend(figures.poisson.iter().map(|result| {
        let cells = match result {
            Ok(result) => result_cells(&figures.queue, result),
            Err(reason) => vec![Cell::text(sentence(reason))],
        };
        let name = Cell::text(Method::Poisson.title()).with_detail("at the same rate");
        row(Method::Poisson.key(), name, cells)
    }));
    Table::new(
        "results",
        sentence(&figures.queue),
        &[vec![("Arrivals", "")], result_columns(&figures.queue)].concat(),
        rows,
    )
}

fn caption(text: &str, figures: &TrafficFigures) -> String {
    format!(
        "{text}{}",
        if figures.has_trace() {
            EXTRAPOLATION
        } else {
            ""
        }
    )
}

fn tails(figures: &TrafficFigures) -> Chart {
    let tail = |key: &str, title: &str, result: &QueueResult| {
        Series::banded(
            key,
            title,
            result.tail.iter().map(|point| (point.at, point.estimate)),
        )
    };
    let mut series: Vec<Series> = figures
        .replayed()
        .map(|result| tail(TRACE, "Trace", result))
        .into_iter()
        .collect();
    let solved = figures
        .candidates
        .iter()
        .filter_map(|it| Some(tail(it.key(), it.title(), it.solved()?)));
    series.extend(solved.flat_map(|line| with_extrapolation(line, figures)));
    let axes = [Axis::log("Wait x", "s"), Axis::log("P(wait > x)", "")];
    Chart::new(
        "wait",
        "Waiting time",
        caption(
            "The share of jobs that wait longer than each time.",
            figures,
        ),
        axes,
        series,
    )
}

fn losses(figures: &TrafficFigures) -> Chart {
    let replayed = figures
        .replay_losses
        .iter()
        .map(|curve| Series::line(TRACE, "Trace", curve.iter().copied()).styled(Style::Dots));
    let solved = figures
        .candidates
        .iter()
        .filter_map(|it| Some(Series::line(it.key(), it.title(), it.losses.clone()?)));
    let series = replayed
        .chain(solved.flat_map(|line| with_extrapolation(line, figures)))
        .collect();
    let text = "The share of arrivals lost with a buffer of each size, with models solved to within a few percent.";
    Chart::new(
        "loss",
        "Loss against buffer",
        caption(text, figures),
        [Axis::log("Buffer", "mean jobs"), Axis::log("Loss", "")],
        series,
    )
}

/// Each of the solver's and simulator's warnings once, with the models that it is about.
fn method_warnings(figures: &TrafficFigures) -> Vec<Block> {
    let mut warnings: Vec<(&String, Vec<&str>)> = Vec::new();
    for candidate in &figures.candidates {
        for warning in candidate
            .solved()
            .iter()
            .flat_map(|result| &result.warnings)
        {
            match warnings.iter_mut().find(|(known, _)| *known == warning) {
                Some((_, titles)) => titles.push(candidate.title()),
                None => warnings.push((warning, vec![candidate.title()])),
            }
        }
    }
    let block = |(warning, titles): (&String, Vec<&str>)| match titles.len() {
        ..=3 => Block::Warning(format!("{}: {warning}.", titles.join("; "))),
        count => Block::Warning(format!("{count} models: {warning}.")),
    };
    warnings.into_iter().map(block).collect()
}

/// A model's falling probabilities: solid while the trace could show them, and dashed beyond.
fn with_extrapolation(series: Series, figures: &TrafficFigures) -> Vec<Series> {
    let min_shown = MIN_EVENTS / figures.summary.arrivals as f64;
    let shown = series
        .points
        .iter()
        .take_while(|point| point[1] >= min_shown)
        .count();
    if !figures.has_trace() || shown == series.points.len() {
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
