//! Times of day that are written without colons, which only the dates before them give away.

use std::collections::HashSet;

use super::column::{DATE, are_dates};
use super::names::{Name, Role};
use super::row::Row;
use crate::text::date::Stamp;

/// With fewer rows, any numbers might happen to be valid times.
const MIN_ROWS: usize = 10;

/// A column of times such as `160405`, `1604` or `16.04.05`.
pub struct BareClock {
    pub column: usize,
    has_seconds: bool,
}

impl BareClock {
    /// Finds such a column, and rewrites its cells with colons.
    pub fn mend(sample: &mut [Row], names: &[String]) -> Option<Self> {
        let rows: Vec<_> = sample.iter().filter(|row| row.has_content()).collect();
        let cells = |column| rows.iter().map(|row| row.cell(column)).collect::<Vec<_>>();
        let width = rows.first().filter(|_| rows.len() >= MIN_ROWS)?.width();
        let clock = (1..width).find_map(|column| {
            let name = |column: usize| Name::new(names.get(column).map_or("", String::as_str));
            let is_named = matches!(name(column).role(), Role::Time | Role::Start)
                && name(column).unit().is_none();
            let is_padded = || {
                rows.iter()
                    .all(|row| matches!(row.cell(column).len(), 6 | 8))
            };
            if !(is_named || (names.is_empty() && is_padded())) {
                return None;
            }
            let has_seconds = rows.iter().any(|row| row.cell(column).len() > 4);
            let clock = Self {
                column,
                has_seconds,
            };
            let (dates, times) = (cells(column - 1), cells(column));
            let are_days = || {
                let is_timed =
                    |cell: &&[u8]| Stamp::parse(cell).is_some_and(|it| it.time.is_some());
                let repeat = 2 * dates.iter().collect::<HashSet<_>>().len() <= dates.len();
                (repeat || name(column - 1).has(DATE))
                    && are_dates(&dates)
                    && !dates.iter().any(is_timed)
            };
            let are_times = times.iter().all(|cell| clock.with_colons(cell).is_some());
            (are_times && times.iter().any(|cell| cell.len() > 2) && are_days()).then_some(clock)
        })?;
        sample.iter_mut().for_each(|row| clock.apply(row));
        Some(clock)
    }

    pub fn apply(&self, row: &mut Row) {
        if let Some(time) = self.with_colons(row.cell(self.column)) {
            row.set(self.column, time.as_bytes());
        }
    }

    fn with_colons(&self, cell: &[u8]) -> Option<String> {
        let text = str::from_utf8(cell).ok()?;
        let number: u32 = match cell {
            [.., b'.', _, _, b'.', _, _] => text.replace('.', "").parse().ok()?,
            _ => text.parse().ok()?,
        };
        let number = number.checked_mul(if self.has_seconds { 1 } else { 100 })?;
        let [hour, minute, second] = [number / 10_000, number / 100 % 100, number % 100];
        (hour < 24 && minute < 60 && second < 60)
            .then(|| format!("{hour:02}:{minute:02}:{second:02}"))
    }
}
