//! A model's figures, each with its ratio to the replay's.

use burstlab_fit::Agreement;
use burstlab_numeric::units::format_number;
use burstlab_queue::{QueueResult, QueueSpec};

use crate::result_table::result_cells;
use crate::view::Cell;

pub const EXPLANATION: &str = "After × stands each model's figure over the trace's, with 0.05 service times added to both waits and 20 jobs to both shares. A model is trusted here if its mean wait, 99th percentile and losses are within a factor of 1.5.";

/// [`result_cells`], with the ratios after their margins.
pub fn compared_cells(
    queue: &QueueSpec,
    result: &QueueResult,
    agreement: Option<Agreement>,
) -> Vec<Cell> {
    let mut cells = result_cells(queue, result);
    let ratios = agreement.into_iter().flat_map(|it| {
        [it.mean_wait, it.p_wait, it.p99_wait]
            .into_iter()
            .chain(queue.is_limited().then_some(it.loss))
            .chain(queue.patience.is_some().then_some(it.abandoned))
    });
    for (cell, ratio) in cells.iter_mut().zip(ratios) {
        let separator = if cell.detail.is_empty() { "" } else { ", " };
        cell.detail += &format!("{separator}×{}", format_number(ratio));
    }
    cells
}
