//! One result as a table.

use super::queue::{LOSS, MEAN_WAIT, P_WAIT, P99_WAIT};
use super::sentence;
use crate::view::{Cell, Row, Table};
use burstlab_numeric::units::{format_number, format_time};
use burstlab_queue::QueueResult;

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
