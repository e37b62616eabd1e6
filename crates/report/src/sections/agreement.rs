//! A model's figures, each with its ratio to the replay's.

use burstlab_numeric::units::format_digits;
use burstlab_queue::{QueueResult, QueueSpec};

use crate::result_table::result_cells;
use crate::view::Cell;

pub const EXPLANATION: &str = "After × stands each model's figure over the trace's. A model is trusted here if its mean wait, 99th percentile and losses are within a factor of 1.5 of the trace's, once 0.05 service times are added to both waits and 20 jobs to both shares.";

/// [`result_cells`], with the ratios after their margins.
pub fn compared_cells(
    queue: &QueueSpec,
    result: &QueueResult,
    replay: Option<&QueueResult>,
) -> Vec<Cell> {
    let mut cells = result_cells(queue, result);
    let replayed = replay
        .into_iter()
        .flat_map(|replay| result_cells(queue, replay));
    for (cell, replayed) in cells.iter_mut().zip(replayed) {
        if let (Some(value), Some(replayed)) = (cell.value, replayed.value.filter(|&it| it > 0.0)) {
            let separator = if cell.detail.is_empty() { "" } else { ", " };
            cell.detail += &format!("{separator}×{}", format_digits(value / replayed, 2));
        }
    }
    cells
}
