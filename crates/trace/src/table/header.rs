//! Where the data starts among the first rows, and what its columns are called.

use std::collections::HashSet;

use super::names::{Name, Role};
use super::row::{Row, State};
use crate::notes::shown;
use crate::options::DecimalMark;
use crate::text::bytes::is_one_of;
use crate::text::date::Stamp;
use crate::text::number::Number;
use crate::text::rate;

/// Rows that may stand above a header of numbers.
const MAX_TITLE: usize = 20;

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Number,
    Stamp,
}

fn content(cell: &[u8]) -> Option<Content> {
    let number = Number::parse_with_either_mark(cell).map(|_| Content::Number);
    let number = number.or_else(|| rate::parse(cell, DecimalMark::Point).map(|_| Content::Number));
    number.or_else(|| Stamp::parse(cell).map(|_| Content::Stamp))
}

/// Whether a cell is a number, a date or a time.
pub fn is_value(cell: &[u8]) -> bool {
    content(cell).is_some()
}

/// The rows with content, less the first third, where titles are.
pub fn body(sample: &[Row]) -> Vec<&Row> {
    let mut rows: Vec<_> = sample.iter().filter(|row| row.has_content()).collect();
    let above = rows
        .iter()
        .take_while(|row| !row.cells().any(is_value))
        .count();
    rows.split_off(if above < rows.len() {
        above + (rows.len() - above) / 3
    } else {
        0
    })
}

/// The median number of cells.
pub fn usual_width(rows: &[&Row]) -> usize {
    let mut widths: Vec<_> = rows.iter().map(|row| row.width()).collect();
    widths.sort_unstable();
    widths.get(widths.len() / 2).copied().unwrap_or(0)
}

pub struct Header {
    pub line: u64,
    pub names: Vec<String>,
    /// The index of the first row after the header and its row of units.
    pub end: usize,
}

impl Header {
    pub fn at(sample: &[Row], index: usize) -> Self {
        let mut header = Self {
            line: sample[index].line,
            names: names_in(&sample[index]),
            end: index + 1,
        };
        // R writes no name above its row numbers.
        let rows = body(&sample[header.end..]);
        let mut below = sample[header.end..].iter().map(|row| row.cell(0));
        if usual_width(&rows) == header.names.len() + 1
            && below.next() == Some(b"1")
            && below.next() == Some(b"2")
        {
            header.names.insert(0, String::new());
        }
        if let Some(units) = sample.get(header.end).filter(|row| is_units(row)) {
            for (name, unit) in header.names.iter_mut().zip(units.cells().map(shown)) {
                if Name::new(&unit).is_unit() {
                    *name = format!("{name} ({})", unit.trim_matches(['(', ')', '[', ']']));
                }
            }
            header.end += 1;
        }
        header
    }

    pub fn find(sample: &[Row]) -> Option<Self> {
        let rows = body(sample);
        let width = usual_width(&rows);
        let columns: Vec<_> = (0..width)
            .filter_map(|index| {
                let contents = rows.iter().filter_map(|row| content(row.cell(index)));
                let contents: Vec<_> = contents.collect();
                let count = |kind| contents.iter().filter(|&&it| it == kind).count();
                let mut kinds = [Content::Number, Content::Stamp].into_iter();
                Some((index, kinds.find(|&kind| 2 * count(kind) >= rows.len())?))
            })
            .collect();
        let matches = |row: &Row| {
            let fits = |&&(index, kind): &&(usize, Content)| content(row.cell(index)) == Some(kind);
            columns.iter().filter(fits).count()
        };
        if let Some(index) = sample.iter().take(MAX_TITLE).position(is_numbered_header) {
            return Some(Self::at(sample, index));
        }
        // A line such as "Rows: 100" above the header can pass for data, but not for long.
        let is_data = |row: &Row| row.has_content() && 2 * matches(row) > columns.len();
        let start = (0..sample.len()).find(|&index| {
            let mut next = sample[index..]
                .iter()
                .filter(|row| row.has_content())
                .take(4);
            is_data(&sample[index]) && !next.any(|row| names_a_time(row) && matches(row) == 0)
        });
        // With no data in sight, only the first line can be the header.
        let end = start.or_else(|| Some(sample.iter().position(Row::has_content)? + 1));
        let above = sample[..end.unwrap_or(0)].iter().enumerate();
        let candidates = above.filter_map(|(index, row)| {
            let names = names_in(row);
            let named = names.iter().filter(|name| !name.is_empty()).count();
            let telling = names
                .iter()
                .any(|name| Name::new(name).role() != Role::Unknown);
            let plausible = match row.state {
                State::Comment => telling && names.len() == width,
                _ => {
                    let spoilt = start.is_some_and(|start| is_spoilt_data(row, &sample[start]));
                    has_letters(&names)
                        && 2 * named >= columns.len()
                        && matches(row) == 0
                        && !spoilt
                        && !row.cells().any(is_timestamp)
                }
            };
            let fits = names.len() == width || named > 1;
            let rank = (
                fits,
                !is_units(row),
                names_a_time(row),
                names.len() == width,
                named,
            );
            // Of equals the last wins, but a comment that lists types follows the one with names.
            (plausible && (fits || telling) && !row.cell(0).starts_with(b"#types"))
                .then_some((rank, index))
        });
        candidates.max().map(|(_, index)| Self::at(sample, index))
    }
}

/// Whether a row without values is of `data`'s kind all the same, and so must be reported.
fn is_spoilt_data(row: &Row, data: &Row) -> bool {
    let repeats = row
        .cells()
        .zip(data.cells())
        .filter(|(cell, below)| !cell.is_empty() && cell == below);
    repeats.count() > usize::from(names_a_time(row))
        || row
            .filled()
            .all(|cell| is_one_of(cell, &["nan", "na", "n/a", "null", "inf"]))
}

/// A line with one is an entry of a log, whatever words it has.
fn is_timestamp(cell: &[u8]) -> bool {
    Stamp::parse(cell).is_some_and(|stamp| stamp.day.is_some() && stamp.time.is_some())
}

pub fn has_letters(names: &[String]) -> bool {
    names
        .iter()
        .any(|name| name.chars().any(char::is_alphabetic))
}

fn names_a_time(row: &Row) -> bool {
    row.filled().any(|cell| {
        matches!(
            Name::new(&shown(cell)).role(),
            Role::Start | Role::Time | Role::Gap
        )
    })
}

fn is_units(row: &Row) -> bool {
    row.filled().any(|cell| Name::new(&shown(cell)).is_unit())
        && !row.filled().any(is_value)
        && row.filled().all(|cell| {
            let name = Name::new(&shown(cell));
            name.is_unit() || name.role() == Role::Unknown
        })
}

/// What pandas writes above columns without names, `,0,1`, or an instrument above its channels,
/// `Time,0,1`.
fn is_numbered_header(row: &Row) -> bool {
    let mut names = row.cells().skip(1).zip(0..);
    let is_channels = row.len() > 2 && row.has_content() && names_a_time(row);
    ((row.len() > 1 && row.cell(0).is_empty() && row.line == 1) || is_channels)
        && names.all(|(cell, number): (_, u32)| cell == number.to_string().as_bytes())
}

fn names_in(row: &Row) -> Vec<String> {
    let mut names: Vec<_> = row.cells().take(row.width()).map(shown).collect();
    if row.state == State::Comment && !names.is_empty() {
        names[0] = names[0].trim_start_matches(['#', '%', '/', ' ']).to_owned();
        if names[0].is_empty() || is_one_of(names[0].as_bytes(), &["fields", "fields:"]) {
            names.remove(0);
        }
    }
    names
}

/// A name for each of `width` columns by which an option can select it, and no other.
pub fn distinct(names: &[String], width: usize) -> Vec<String> {
    let mut taken = HashSet::new();
    let name_of = |index: usize| {
        let number = index + 1;
        let mut name = names.get(index).map_or("", |name| name.trim()).to_owned();
        if name.bytes().all(|byte| byte.is_ascii_digit()) {
            name = number.to_string();
        }
        while !taken.insert(name.clone()) {
            name = format!("{name} ({number})");
        }
        name
    };
    (0..width).map(name_of).collect()
}
