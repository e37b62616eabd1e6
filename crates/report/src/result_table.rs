//! A queue's result as a table of its own, or as one row among others.

use burstlab_numeric::units::{format_number, format_time};
use burstlab_queue::{QueueResult, QueueSpec};

use crate::view::{Cell, Row, Table, sentence};

const MEAN_WAIT: (&str, &str) = (
    "Mean wait",
    "Time in the queue before service starts, averaged over jobs.",
);
const P_WAIT: (&str, &str) = ("P(W>0)", "The share of jobs that have to wait at all.");
const P99_WAIT: (&str, &str) = (
    "99th percentile",
    "The wait that only one job in a hundred exceeds.",
);
const LOSS: (&str, &str) = (
    "Loss",
    "The share of arrivals that are blocked because the queue is full.",
);
const ABANDONED: (&str, &str) = (
    "Abandoned",
    "The share of arrivals that give up waiting. Waits are those of the jobs served.",
);

const OBTAINED: (&str, &str) = (
    "Obtained",
    "Replayed from the trace, solved numerically, or simulated. Margins are those of the calculation, not of the model.",
);

/// The columns that follow a row's name, and a result's cells for them.
pub fn result_columns(queue: &QueueSpec) -> Vec<(&'static str, &'static str)> {
    [MEAN_WAIT, P_WAIT, P99_WAIT]
        .into_iter()
        .chain(queue.is_limited().then_some(LOSS))
        .chain(queue.patience.is_some().then_some(ABANDONED))
        .chain([OBTAINED])
        .collect()
}

pub fn result_cells(queue: &QueueSpec, result: &QueueResult) -> Vec<Cell> {
    let mut cells = vec![
        Cell::estimate(result.mean_wait_estimate(), format_time),
        Cell::estimate(result.p_wait_estimate(), format_number),
        Cell::estimate(result.p99_wait_estimate(), format_time),
    ];
    cells.extend(
        queue
            .is_limited()
            .then(|| Cell::estimate(result.loss_estimate(), format_number)),
    );
    if queue.patience.is_some() {
        cells.push(Cell::estimate(result.abandoned_estimate(), format_number));
    }
    cells.push(Cell::text(result.provenance()));
    cells
}

/// One result on its own, a figure to a row.
pub fn result_table(queue: &QueueSpec, result: &QueueResult) -> Table {
    let row = |name: String, cell: Cell| Row::new([Cell::text(name), cell]);
    let time = |name: &str, estimate| row(name.to_owned(), Cell::estimate(estimate, format_time));
    let share =
        |name: &str, estimate| row(name.to_owned(), Cell::estimate(estimate, format_number));
    let mut rows = vec![
        row("Load".to_owned(), Cell::load(result.load)),
        row("Mean service".to_owned(), Cell::time(result.mean_service)),
        time(MEAN_WAIT.0, result.mean_wait_estimate()),
        share(P_WAIT.0, result.p_wait_estimate()),
        time(P99_WAIT.0, result.p99_wait_estimate()),
        share(LOSS.0, result.loss_estimate()),
    ];
    if queue.patience.is_some() {
        rows.push(share(ABANDONED.0, result.abandoned_estimate()));
    }
    rows.extend([
        time("Mean sojourn", result.mean_sojourn_estimate()),
        time("99th percentile of sojourn", result.p99_sojourn_estimate()),
    ]);
    rows.extend(
        result
            .percentiles
            .iter()
            .map(|point| time(&format!("Wait at percentile {}", point.at), point.estimate)),
    );
    rows.extend(
        result
            .p_wait_over
            .iter()
            .map(|point| share(&format!("P(W > {})", format_time(point.at)), point.estimate)),
    );
    rows.extend(
        result
            .p_found
            .iter()
            .map(|point| share(&format!("P(finding {} or more)", point.at), point.estimate)),
    );
    Table::new(
        "result",
        sentence(result.provenance()),
        &[("Figure", ""), ("Value", "")],
        rows,
    )
}
