//! The queue's delay, replayed and under each model.

use super::sentence;
use crate::numeric::units::{format_number, format_time};
use crate::queue::QueueResult;
use crate::study::Study;
use crate::study::findings::Findings;
use crate::study::view::{Axis, Block, Cell, Chart, Row, Section, Series, TRACE, Table};

const MEAN_WAIT: (&str, &str) = (
    "Mean wait",
    "Time in the queue before service starts, averaged over jobs.",
);
const P_WAIT: (&str, &str) = ("P(W>0)", "The share of jobs that have to wait at all.");
const P99_WAIT: (&str, &str) = (
    "99th percentile",
    "The wait that only one job in a hundred exceeds.",
);
const LOSS: (&str, &str) = ("Loss", "The share of arrivals that find no room.");

pub(in crate::study) fn answer(findings: &Findings) -> Option<String> {
    if let Some(refusal) = findings.queue_refusal() {
        return Some(sentence(refusal));
    }
    let result = findings.replayed().or(findings.candidates[0].solved())?;
    Some(format!(
        "At load {} the mean wait is {}, and one job in a hundred waits more than {} ({}).",
        format_number(result.load),
        format_time(result.mean_wait),
        format_time(result.p99_wait),
        result.provenance()
    ))
}

pub(super) fn section(study: &Study, findings: &Findings) -> Section {
    if let Some(refusal) = findings.queue_refusal() {
        return Section::new(
            "queue",
            "The queue",
            vec![Block::Warning(sentence(refusal))],
        );
    }
    let is_limited = study.queue.capacity.is_some() || study.queue.buffer.is_some();
    let cells = |title: &str, result: &QueueResult| {
        let mut cells = vec![
            Cell::text(title),
            Cell::figure(result.mean_wait_figure(), format_time),
            Cell::figure(result.p_wait_figure(), format_number),
            Cell::figure(result.p99_wait_figure(), format_time),
        ];
        cells.extend(is_limited.then(|| Cell::figure(result.loss_figure(), format_number)));
        cells.push(Cell::text(result.provenance()));
        cells
    };
    let tail = |key: &str, title: &str, result: &QueueResult| {
        Series::banded(
            key,
            title,
            result.tail.iter().map(|point| (point.at, point.figure)),
        )
    };
    let (mut rows, mut series, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    if let Some(result) = findings.replayed() {
        rows.push(Row::keyed(TRACE, cells("Trace", result)));
        series.push(tail(TRACE, "Trace", result));
    }
    for candidate in &findings.candidates {
        let (key, title) = (candidate.key(), candidate.title());
        if let Some(result) = candidate.solved() {
            rows.push(Row::keyed(key, cells(title, result)));
            series.push(tail(key, title, result));
            warnings.extend(
                result
                    .warnings
                    .iter()
                    .map(|warning| Block::Warning(format!("{title}: {warning}."))),
            );
        } else if let Some(refusal) = candidate.refusal() {
            rows.push(Row::keyed(
                key,
                [Cell::text(title), Cell::text(sentence(refusal))],
            ));
        }
    }
    let mut columns = vec![("Arrivals", ""), MEAN_WAIT, P_WAIT, P99_WAIT];
    columns.extend(is_limited.then_some(LOSS));
    columns.push((
        "Obtained",
        "Replayed from the trace, solved numerically, or simulated.",
    ));
    let axes = [Axis::log("Wait x", "s"), Axis::log("P(wait > x)", "")];
    let chart = Chart::new(
        "wait",
        "Waiting time",
        "The share of jobs that wait longer than each time.",
        axes,
        series,
    );
    let table = Table::new("results", sentence(&study.queue), &columns, rows);
    Section::new(
        "queue",
        "The queue",
        [Block::Table(table), Block::Chart(chart)]
            .into_iter()
            .chain(warnings)
            .collect(),
    )
}

/// One result on its own, a figure to a row.
pub fn result_table(result: &QueueResult) -> Table {
    let row = |name: String, cell: Cell| Row::new([Cell::text(name), cell]);
    let time = |name: &str, figure| row(name.to_owned(), Cell::figure(figure, format_time));
    let share = |name: &str, figure| row(name.to_owned(), Cell::figure(figure, format_number));
    let mut rows = vec![
        row("Load".to_owned(), Cell::number(result.load)),
        row("Mean service".to_owned(), Cell::time(result.mean_service)),
        time(MEAN_WAIT.0, result.mean_wait_figure()),
        share(P_WAIT.0, result.p_wait_figure()),
        time(P99_WAIT.0, result.p99_wait_figure()),
        share(LOSS.0, result.loss_figure()),
        time("Mean sojourn", result.mean_sojourn_figure()),
        time("99th percentile of sojourn", result.p99_sojourn_figure()),
    ];
    rows.extend(
        result
            .percentiles
            .iter()
            .map(|point| time(&format!("Wait at percentile {}", point.at), point.figure)),
    );
    rows.extend(
        result
            .p_wait_over
            .iter()
            .map(|point| share(&format!("P(W > {})", format_time(point.at)), point.figure)),
    );
    rows.extend(
        result
            .p_found
            .iter()
            .map(|point| share(&format!("P(finding {} or more)", point.at), point.figure)),
    );
    Table::new(
        "result",
        sentence(result.provenance()),
        &[("Figure", ""), ("Value", "")],
        rows,
    )
}
