//! What the first rows show of one column.

use super::names::{Name, Role};
use super::row::Row;
use crate::text::date::Stamp;
use crate::text::number::Number;
use crate::{DecimalMark, Unit};

/// Seconds since 1970 that are taken for a date: 1979 to 2106.
const EPOCH_SECONDS: std::ops::Range<f64> = 3e8..4.3e9;
/// Days since 1900 that are taken for a spreadsheet's date: 2000 to 2050.
const SPREADSHEET_DAYS: std::ops::Range<f64> = 36_526.0..54_789.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Numbers,
    DatesWithTimes,
    Dates,
    TimesOfDay,
    Text,
}

pub struct Column {
    pub name: Name,
    pub role: Role,
    pub kind: Kind,
    /// The numbers, or the times of day in nanoseconds.
    pub values: Vec<f64>,
    /// The mark with which `values` were read.
    pub mark: DecimalMark,
    /// The mark that the numbers themselves prove.
    pub proven_mark: Option<DecimalMark>,
    /// A mark that some number has where it could be either kind, as in 1,234.
    pub doubtful_mark: Option<DecimalMark>,
    /// A unit written in the cells.
    pub cell_unit: Option<Unit>,
    /// Every stamp has a time of day, so one without has been cut short.
    pub always_timed: bool,
    pub constant: bool,
    /// The share of rows that have a value.
    pub coverage: f64,
}

impl Column {
    pub fn new(name: &str, index: usize, rows: &[&Row], mark: Option<DecimalMark>) -> Self {
        let name = Name::new(name);
        let cells = rows.iter().map(|row| row.cell(index));
        let cells: Vec<_> = cells.filter(|cell| !cell.is_empty()).collect();
        let (proven_mark, doubtful_mark) = marks(&cells);
        // Counts and bytes are whole, so a point before three digits marks thousands.
        let is_whole = matches!(name.role(), Role::Bytes | Role::Count) && name.bytes_each() <= 1.0;
        let grouped = is_whole && doubtful_mark == Some(DecimalMark::Point);
        let implied = grouped.then_some(DecimalMark::Comma);
        let mark = mark
            .or(proven_mark)
            .or(implied)
            .unwrap_or(DecimalMark::Point);
        let numbers: Vec<_> = cells
            .iter()
            .filter_map(|cell| Number::parse(cell, mark))
            .collect();
        let stamps: Vec<_> = cells.iter().filter_map(|cell| Stamp::parse(cell)).collect();
        // 20240131 and 20240131120000 are numbers too.
        let packed = stamps.len() == numbers.len()
            && (name.has("date day") || cells.iter().all(|cell| cell.len() >= 14));
        let kind = if 2 * numbers.len().max(stamps.len()) < cells.len().max(1) {
            Kind::Text
        } else if numbers.len() >= stamps.len() && !packed {
            Kind::Numbers
        } else if 2 * stamps.iter().filter(|stamp| stamp.day.is_some()).count() < stamps.len() {
            Kind::TimesOfDay
        } else if stamps.iter().all(|stamp| stamp.time.unwrap_or(0) == 0) {
            Kind::Dates
        } else {
            Kind::DatesWithTimes
        };
        let times = stamps.iter().filter_map(|stamp| Some(stamp.time? as f64));
        Self {
            role: name.role(),
            name,
            kind,
            always_timed: 10 * times.clone().count() >= 9 * stamps.len(),
            values: match kind {
                Kind::Numbers => numbers.iter().map(|number| number.value()).collect(),
                _ => times.collect(),
            },
            mark,
            proven_mark,
            doubtful_mark,
            cell_unit: numbers.iter().find_map(|number| number.unit),
            constant: cells.len() > 1 && cells.iter().all(|cell| *cell == cells[0]),
            coverage: numbers.len().max(stamps.len()) as f64 / rows.len().max(1) as f64,
        }
    }

    pub fn is_whole(&self) -> bool {
        self.kind == Kind::Numbers && self.values.iter().all(|value| value.fract() == 0.0)
    }

    pub fn is_row_number(&self) -> bool {
        let steps = self
            .values
            .windows(2)
            .filter(|pair| pair[1] - pair[0] == 1.0)
            .count();
        self.is_whole() && steps > 0 && 10 * steps >= 9 * (self.values.len() - 1)
    }

    /// The first and third quartile of the numbers, which a wild one does not move.
    fn quartiles(&self) -> Option<(f64, f64)> {
        let mut sorted = self.values.clone();
        sorted.sort_unstable_by(f64::total_cmp);
        let last = sorted
            .len()
            .checked_sub(1)
            .filter(|_| self.kind == Kind::Numbers)?;
        let margin = (last + 2) / 4;
        Some((
            sorted[margin.min(last / 2)],
            sorted[last - margin.min(last / 2)],
        ))
    }

    /// The unit in which the numbers are dates counted from 1970, if there is one.
    pub fn epoch_unit(&self) -> Option<Unit> {
        let (low, high) = self.quartiles().filter(|(low, high)| *high < 1.2 * low)?;
        [Unit::S, Unit::Ms, Unit::Us, Unit::Ns]
            .into_iter()
            .find(|unit| {
                [low, high]
                    .iter()
                    .all(|value| EPOCH_SECONDS.contains(&(value * unit.seconds())))
            })
    }

    /// Seconds since midnight fall in the same range, so the numbers alone do not prove it.
    pub fn could_be_spreadsheet_days(&self) -> bool {
        self.quartiles().is_some_and(|(low, high)| {
            SPREADSHEET_DAYS.contains(&low) && SPREADSHEET_DAYS.contains(&high)
        })
    }
}

/// The decimal mark that most numbers prove, and one that appears where it could be either kind.
fn marks(cells: &[&[u8]]) -> (Option<DecimalMark>, Option<DecimalMark>) {
    let (mut points, mut commas, mut doubtful) = (0, 0, None);
    for cell in cells {
        match [DecimalMark::Point, DecimalMark::Comma].map(|mark| Number::parse(cell, mark)) {
            [Some(_), None] => points += 1,
            [None, Some(_)] => commas += 1,
            [Some(_), Some(_)] if cell.contains(&b',') => doubtful = Some(DecimalMark::Comma),
            [Some(_), Some(_)] if cell.contains(&b'.') => doubtful = Some(DecimalMark::Point),
            _ => {}
        }
    }
    let proven = if commas > points {
        DecimalMark::Comma
    } else {
        DecimalMark::Point
    };
    ((points + commas > 0).then_some(proven), doubtful)
}

/// Whether values move one way, as times do even with some out of order, and gaps do not.
pub fn is_trending<T: PartialOrd>(values: &[T]) -> bool {
    let one_way = |lag: usize, rarely: usize| {
        let pairs = || values.iter().zip(values.iter().skip(lag));
        let rises = pairs().filter(|(earlier, later)| later > earlier).count();
        let falls = pairs().filter(|(earlier, later)| later < earlier).count();
        rises + falls > 0 && rises.min(falls) * rarely <= rises + falls
    };
    one_way(1, 5) || (values.len() >= 20 && one_way(values.len() / 8, 50))
}
