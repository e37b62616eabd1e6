//! Text that looks like dates but cannot be read, which must be neither dropped nor replaced.

use super::column::{Column, Kind};
use super::row::Row;
use crate::error::Cause;
use crate::notes::{ReadNotes, quoted};
use crate::text::bytes::digit_count;
use crate::text::date::Stamp;

/// Bytes in the longest date.
const MAX_LENGTH: usize = 60;
/// Bytes in a month's name and the marks around it.
const MAX_MONTH: usize = 20;

/// Refuses a column of text in which most cells look like dates. If it `is_named` for them, any
/// cell with two numbers does.
pub fn refuse_if_date_like(
    column: &Column,
    is_named: bool,
    rows: &[&Row],
    notes: &ReadNotes,
) -> Result<(), Cause> {
    let is_date_like = |cell: &&[u8]| match is_named {
        true => numbers(cell).count() >= 2,
        false => starts_like_a_date(cell),
    };
    let cells = rows.iter().map(|row| row.cell(column.index));
    let date_like = cells
        .filter(|_| column.kind == Kind::Text)
        .filter(is_date_like);
    match date_like.clone().find(|cell| Stamp::parse(cell).is_none()) {
        Some(cell) if 2 * date_like.count() > rows.len() => Err(Cause::UnreadableDates {
            column: quoted(&notes.columns[column.index]),
            cell: quoted(cell),
        }),
        _ => Ok(()),
    }
}

fn numbers(cell: &[u8]) -> impl Iterator<Item = &[u8]> {
    let runs = cell[..cell.len().min(MAX_LENGTH)].split(|byte| !byte.is_ascii_digit());
    runs.filter(|digits| !digits.is_empty())
}

/// A year and a mark; a day, a word and a year; or a day and a month. Addresses and runs of plain
/// numbers are none of these.
fn starts_like_a_date(cell: &[u8]) -> bool {
    let is_year = |digits: &[u8]| matches!(digits, [b'1', b'9', _, _] | [b'2', b'0'..=b'5', _, _]);
    let (first, rest) = cell.split_at(digit_count(cell));
    let until_next = rest
        .iter()
        .take_while(|byte| !byte.is_ascii_digit())
        .count();
    let (between, rest) = rest.split_at(until_next);
    let (second, rest) = rest.split_at(digit_count(rest));
    let has_word = between
        .iter()
        .any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
    match (first.len(), between) {
        (4, [b'-' | b'/' | 0x80.., ..]) => is_year(first) && matches!(second.len(), 1..=3),
        (1 | 2, [b'/']) => second.len() <= 2 && rest.starts_with(b" "),
        (1 | 2, _) => has_word && between.len() <= MAX_MONTH && is_year(second),
        _ => false,
    }
}
