//! Cells that were cut in two because a program wrote their comma without quoting them.

use super::header::{body, is_value, usual_width};
use super::row::Row;
use crate::text::bytes::digit_count;
use crate::text::date::Stamp;

/// The cells that take in the one after them, in rows of this length.
pub struct Rejoin {
    length: usize,
    cells: Vec<usize>,
}

impl Rejoin {
    /// Finds such cells in rows that were split at commas, and mends those rows.
    pub fn mend(sample: &mut [Row]) -> Option<Self> {
        let rows = body(sample);
        let width = usual_width(&rows);
        let rows: Vec<_> = rows
            .into_iter()
            .filter(|row| row.width() == width)
            .collect();
        let above = sample.iter().take_while(|row| row.width() != width);
        let header = above.filter(|row| row.has_content()).last();
        let header = header.filter(|row| !is_value(row.cell(0)) && row.width() > 1);
        let mut surplus = header.map_or(0, |header| width.saturating_sub(header.len()));
        let (mut cells, mut index) = (Vec::new(), 0);
        while index + 1 < width.min(MAX_CELLS) {
            let pairs = || {
                rows.iter()
                    .map(|row| [row.cell(index), row.cell(index + 1)])
            };
            let are_stamps = pairs().all(is_cut_stamp);
            let is_cut = (are_stamps && !pairs().any(|[first, _]| is_value(first)))
                || (surplus > 0 && (are_stamps || are_cut_decimals(pairs())));
            if is_cut {
                cells.push(index - cells.len());
                surplus = surplus.saturating_sub(1);
            }
            index += 1 + usize::from(is_cut);
        }
        let length = rows.first().filter(|_| !cells.is_empty())?.len();
        let rejoin = Self { length, cells };
        sample.iter_mut().for_each(|row| rejoin.apply(row));
        Some(rejoin)
    }

    pub fn apply(&self, row: &mut Row) {
        if row.len() == self.length {
            self.cells.iter().for_each(|&cell| row.join_with_next(cell));
        }
    }

    /// The columns that were mended, by their numbers from 1.
    pub fn describe(&self) -> String {
        let numbers: Vec<_> = self
            .cells
            .iter()
            .map(|cell| (cell + 1).to_string())
            .collect();
        format!("kept within column {}", numbers.join(" and "))
    }
}

/// Bounds the search in very wide tables.
const MAX_CELLS: usize = 200;

/// As in `Mar 17, 2026 10:15:00` or `10:15:00,123`.
fn is_cut_stamp([first, second]: [&[u8]; 2]) -> bool {
    let is_fraction = matches!(second.len(), 3 | 6 | 9) && digit_count(second) == second.len();
    let mark: &[u8] = if is_fraction { b"," } else { b", " };
    let whole = Stamp::parse(&[first, mark, second].concat());
    whole.is_some_and(|stamp| stamp.time.is_some())
}

/// Only decimals start with a 0 that is followed by more digits.
fn are_cut_decimals<'a>(mut pairs: impl Iterator<Item = [&'a [u8]; 2]> + Clone) -> bool {
    let is_digits = |cell: &[u8]| !cell.is_empty() && digit_count(cell) == cell.len();
    pairs
        .clone()
        .any(|[_, second]| matches!(second, [b'0', _, ..]))
        && pairs.all(|[first, second]| {
            is_digits(first.strip_prefix(b"-").unwrap_or(first)) && is_digits(second)
        })
}
