//! Text that looks like dates but cannot be read, which must be neither dropped nor replaced.

use super::column::{Column, DATE, Kind};
use super::names::Role;
use super::row::Row;
use crate::error::Cause;
use crate::notes::{ReadNotes, quoted};
use crate::text::date::Stamp;

/// Bytes in the longest date.
const MAX_LENGTH: usize = 60;

/// Refuses a column of text in which most cells look like dates.
pub fn refuse_if_date_like(column: &Column, rows: &[&Row], notes: &ReadNotes) -> Result<(), Cause> {
    let is_named =
        matches!(column.role, Role::Start | Role::Time | Role::End) || column.name.has(DATE);
    let cells = rows.iter().map(|row| row.cell(column.index));
    let date_like = cells.filter(|cell| column.kind == Kind::Text && is_date_like(cell, is_named));
    match date_like.clone().find(|cell| Stamp::parse(cell).is_none()) {
        Some(cell) if 2 * date_like.count() > rows.len() => Err(Cause::UnreadableDates {
            column: quoted(&notes.columns[column.index]),
            cell: quoted(cell),
        }),
        _ => Ok(()),
    }
}

/// Under a name for times, two numbers are enough. Otherwise the cell must start with a day and a
/// year or month, or have a time of day after other numbers.
fn is_date_like(cell: &[u8], is_named: bool) -> bool {
    let start = &cell[..cell.len().min(if is_named { MAX_LENGTH } else { 24 })];
    let numbers = start.split(|byte| !byte.is_ascii_digit());
    let numbers: Vec<_> = numbers
        .filter(|digits| !digits.is_empty())
        .take(3)
        .collect();
    let has_year = (numbers.iter()).any(|it| matches!(it, [b'1', b'9', _, _] | [b'2', b'0', _, _]));
    let is_clock = |text: &[u8]| {
        matches!(
            text,
            [
                b' ',
                b'0'..=b'2',
                b'0'..=b'9',
                b':',
                b'0'..=b'5',
                b'0'..=b'9'
            ]
        )
    };
    let has_clock = cell.len() <= MAX_LENGTH && cell.windows(6).any(is_clock);
    let has_month = matches!(
        cell,
        [
            b'0'..=b'3',
            b'0'..=b'9',
            b'/',
            b'0'..=b'3',
            b'0'..=b'9',
            b' ',
            ..
        ]
    );
    let starts_with_day = cell.first().is_some_and(u8::is_ascii_digit)
        && numbers.iter().all(|digits| digits.len() <= 4)
        && numbers.iter().take(2).any(|digits| digits.len() <= 2);
    numbers.len() >= 2 && (is_named || has_month || (starts_with_day && (has_year || has_clock)))
}
