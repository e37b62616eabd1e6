//! The queue's delay and loss, replayed and under each model.

use super::{name_cell, sentence, with_extrapolation};
use crate::findings::Findings;
use crate::view::{Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table};
use crate::{Study, trust};
use burstlab_numeric::units::{format_number, format_time};
use burstlab_queue::QueueResult;

pub(super) const MEAN_WAIT: (&str, &str) = (
    "Mean wait",
    "Time in the queue before service starts, averaged over jobs.",
);
pub(super) const P_WAIT: (&str, &str) = ("P(W>0)", "The share of jobs that have to wait at all.");
pub(super) const P99_WAIT: (&str, &str) = (
    "99th percentile",
    "The wait that only one job in a hundred exceeds.",
);
pub(super) const LOSS: (&str, &str) = ("Loss", "The share of arrivals that find no room.");

const OBTAINED: (&str, &str) = (
    "Obtained",
    "Replayed from the trace, solved numerically, or simulated. Margins are those of the calculation, not of the model.",
);
const EXTRAPOLATION: &str = " Dashed lines are extrapolation: rarer than this trace could show.";

pub(super) fn section(study: &Study, findings: &Findings) -> Section {
    if let Some(refusal) = findings.queue_refusal() {
        return Section::new(
            "queue",
            "The queue",
            vec![Block::Warning(sentence(refusal))],
        );
    }
    let of_trace = findings
        .replayed()
        .map(|replay| trust::queue_warnings(&findings.measurements, replay));
    let mut blocks: Vec<Block> = of_trace.into_iter().flatten().map(Block::Warning).collect();
    blocks.extend([
        Block::Table(results(study, findings)),
        Block::Chart(tails(findings)),
    ]);
    blocks.extend((study.queue.servers == 1).then(|| Block::Chart(losses(findings))));
    blocks.extend(method_warnings(findings));
    Section::new("queue", "The queue", blocks)
}

/// The columns that follow a row's name, and a result's cells for them.
pub(super) fn result_columns(study: &Study) -> Vec<(&'static str, &'static str)> {
    [MEAN_WAIT, P_WAIT, P99_WAIT]
        .into_iter()
        .chain(study.queue.is_limited().then_some(LOSS))
        .chain([OBTAINED])
        .collect()
}

pub(super) fn result_cells(study: &Study, result: &QueueResult) -> Vec<Cell> {
    let mut cells = vec![
        Cell::figure(result.mean_wait_figure(), format_time),
        Cell::figure(result.p_wait_figure(), format_number),
        Cell::figure(result.p99_wait_figure(), format_time),
    ];
    cells.extend(
        study
            .queue
            .is_limited()
            .then(|| Cell::figure(result.loss_figure(), format_number)),
    );
    cells.push(Cell::text(result.provenance()));
    cells
}

fn results(study: &Study, findings: &Findings) -> Table {
    let row =
        |key: &str, name: Cell, cells: Vec<Cell>| Row::keyed(key, [name].into_iter().chain(cells));
    let mut rows: Vec<Row> = findings
        .replayed()
        .map(|result| row(TRACE, Cell::text("Trace"), result_cells(study, result)))
        .into_iter()
        .collect();
    for candidate in findings.ranked() {
        let name = name_cell(candidate, findings);
        let refusal = || Some(vec![Cell::text(sentence(candidate.refusal()?))]);
        rows.extend(
            candidate
                .solved()
                .map(|result| result_cells(study, result))
                .or_else(refusal)
                .map(|cells| row(candidate.key(), name, cells)),
        );
    }
    Table::new(
        "results",
        sentence(&study.queue),
        &[vec![("Arrivals", "")], result_columns(study)].concat(),
        rows,
    )
}

fn caption(text: &str, findings: &Findings) -> String {
    format!(
        "{text}{}",
        if findings.has_trace() {
            EXTRAPOLATION
        } else {
            ""
        }
    )
}

fn tails(findings: &Findings) -> Chart {
    let tail = |key: &str, title: &str, result: &QueueResult| {
        Series::banded(
            key,
            title,
            result.tail.iter().map(|point| (point.at, point.figure)),
        )
    };
    let mut series: Vec<Series> = findings
        .replayed()
        .map(|result| tail(TRACE, "Trace", result))
        .into_iter()
        .collect();
    let solved = findings
        .candidates
        .iter()
        .filter_map(|it| Some(tail(it.key(), it.title(), it.solved()?)));
    series.extend(solved.flat_map(|line| with_extrapolation(line, findings)));
    let axes = [Axis::log("Wait x", "s"), Axis::log("P(wait > x)", "")];
    Chart::new(
        "wait",
        "Waiting time",
        caption(
            "The share of jobs that wait longer than each time.",
            findings,
        ),
        axes,
        series,
    )
}

fn losses(findings: &Findings) -> Chart {
    let replayed = findings
        .replay_losses
        .iter()
        .map(|curve| Series::line(TRACE, "Trace", curve.iter().copied()).styled(Style::Dots));
    let solved = findings
        .candidates
        .iter()
        .filter_map(|it| Some(Series::line(it.key(), it.title(), it.losses.clone()?)));
    let series = replayed
        .chain(solved.flat_map(|line| with_extrapolation(line, findings)))
        .collect();
    let text = "The share of arrivals lost if there were only so much room, with models solved to within a few percent.";
    Chart::new(
        "loss",
        "Loss against buffer",
        caption(text, findings),
        [Axis::log("Room", "mean jobs"), Axis::log("Loss", "")],
        series,
    )
}

/// Each of the solver's and simulator's warnings once, with the models that it is about.
fn method_warnings(findings: &Findings) -> Vec<Block> {
    let mut warnings: Vec<(&String, Vec<&str>)> = Vec::new();
    for candidate in &findings.candidates {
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
