//! What the first rows show of one column.

use std::collections::HashSet;

use super::epoch::Epoch;
use super::names::{Name, Role};
use super::row::Row;
use crate::options::{DecimalMark, Unit};
use crate::text::date::Stamp;
use crate::text::day::Day;
use crate::text::interval::nanoseconds_between;
use crate::text::iso::StampCache;
use crate::text::number::Number;
use crate::text::{elapsed, rate};

/// From 1970. As seconds these are working hours, so it takes more to call them days.
const SPREADSHEET_DAYS_BEFORE_2000: std::ops::Range<f64> = 25_569.0..36_526.0;
/// Words that name a column of dates.
pub const DATE: &str = "date day datum fecha dato дата 日付 日期 날짜";

/// What most cells of a column hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Numbers,
    /// Numbers with a unit such as `req/s`.
    Rates,
    DatesWithTimes,
    Dates,
    TimesOfDay,
    Text,
}

pub struct Column {
    pub index: usize,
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
    /// Only the large numbers have a point, as in 850 and 1.200, so it probably marks thousands.
    pub groups_with_points: bool,
    /// A unit written in the cells.
    pub cell_unit: Option<Unit>,
    /// The unit that the file's format gives.
    pub declared_unit: Option<Unit>,
    /// How the numbers are dates, if their size says that they are.
    pub epoch: Option<Epoch>,
    /// The most decimals that a number has.
    pub decimals: i32,
    /// Some stamp is a length of time that no clock shows, such as `30:00:00`.
    pub is_elapsed: bool,
    /// The number of different cells.
    pub distinct: usize,
    /// Every stamp has a time of day, so one without has been cut short.
    pub always_timed: bool,
    pub constant: bool,
    /// It is the hour, say, of times that were joined from several columns.
    pub is_part_of_time: bool,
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
        let number = |cell: &&[u8]| {
            Number::parse(cell, mark).or_else(|| {
                let is_compound = cell
                    .iter()
                    .filter(|byte| byte.is_ascii_alphabetic())
                    .count()
                    > 1;
                elapsed::parse_with_units(cell)
                    .filter(|_| is_compound)
                    .map(Number::of_nanoseconds)
            })
        };
        let numbers: Vec<_> = cells.iter().filter_map(number).collect();
        let rates: Vec<_> = cells
            .iter()
            .filter_map(|cell| rate::parse(cell, mark))
            .collect();
        let mut cache = StampCache::default();
        let stamps: Vec<_> = cells.iter().filter_map(|cell| cache.parse(cell)).collect();
        // 20240131 and 20240131120000 are numbers too.
        let packed = stamps.len() == numbers.len()
            && (name.has(DATE) || cells.iter().all(|cell| cell.len() >= 12));
        let kind = if 2 * rates.len() > cells.len() {
            Kind::Rates
        } else if name.has(DATE) && stamps.is_empty() && are_dates(&cells) {
            Kind::Dates
        } else if 2 * numbers.len().max(stamps.len()) < cells.len().max(1) {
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
        let mut column = Self {
            index,
            role: name.role(),
            name,
            kind,
            always_timed: 10 * times.clone().count() >= 9 * stamps.len(),
            values: match kind {
                Kind::Numbers => numbers.iter().map(|number| number.value()).collect(),
                Kind::Rates => rates,
                _ => times.collect(),
            },
            mark,
            proven_mark,
            doubtful_mark,
            groups_with_points: (proven_mark, doubtful_mark) == (None, Some(DecimalMark::Point))
                && cells
                    .iter()
                    .any(|cell| cell.len() == 3 && !cell.contains(&b'.'))
                && cells
                    .iter()
                    .all(|cell| cell.len() <= 3 || cell.contains(&b'.')),
            cell_unit: numbers.iter().find_map(|number| number.unit),
            declared_unit: None,
            is_part_of_time: false,
            epoch: None,
            decimals: numbers
                .iter()
                .map(|number| number.decimals())
                .max()
                .unwrap_or(0),
            is_elapsed: kind == Kind::TimesOfDay
                && cells
                    .iter()
                    .any(|cell| Stamp::scan(cell).is_none() && Stamp::parse(cell).is_some()),
            distinct: cells.iter().collect::<HashSet<_>>().len(),
            constant: cells.len() > 1 && cells.iter().all(|cell| *cell == cells[0]),
            coverage: numbers.len().max(stamps.len()) as f64 / rows.len().max(1) as f64,
        };
        column.epoch = column.epoch_in(None);
        // Over dates, names such as "queued" and "response_time" are not those of lengths of time.
        if kind == Kind::DatesWithTimes || column.epoch.is_some() {
            if column.name.has("queued") {
                column.role = Role::Start;
            } else if column.role == Role::Duration && column.name.has("request") {
                column.role = Role::Time;
            } else if column.name.has("response")
                && column.name.has_only(&["response time at date"])
            {
                column.role = Role::End;
            }
        }
        column
    }

    /// The unit of time that the format, the cells or the name give.
    pub fn stated_unit(&self) -> Option<Unit> {
        // nginx's `msec` is seconds since 1970, with milliseconds as their decimals.
        let is_misnamed = self.name.is_unit() && self.epoch.is_some() && self.decimals > 0;
        let named = self.name.unit().filter(|_| !is_misnamed);
        self.declared_unit.or(self.cell_unit).or(named)
    }

    /// From this column's time in a row to another's. Numbers that are no dates count as seconds.
    pub fn seconds_until(&self, later: &Self, row: &Row) -> Option<f64> {
        self.seconds_between(row, later, row)
    }

    /// The same with each column's time from a row of its own.
    pub fn seconds_between(&self, row: &Row, later: &Self, later_row: &Row) -> Option<f64> {
        if [self, later]
            .iter()
            .all(|it| it.kind == Kind::Numbers && it.epoch.is_none())
        {
            return Some(later.number(later_row)? - self.number(row)?);
        }
        let nanoseconds =
            nanoseconds_between(self.stamp(row)?, later.stamp(later_row)?, None, None);
        Some(nanoseconds? as f64 / 1e9)
    }

    /// A row's length of time, if the column has a unit or is written as a clock is.
    pub fn seconds(&self, row: &Row) -> Option<f64> {
        match self.kind {
            Kind::TimesOfDay => Some(self.stamp(row)?.time? as f64 / 1e9),
            _ => Some(self.number(row)? * self.stated_unit()?.seconds()),
        }
    }

    fn number(&self, row: &Row) -> Option<f64> {
        Number::parse(row.cell(self.index), self.mark).map(Number::value)
    }

    fn stamp(&self, row: &Row) -> Option<Stamp> {
        let Some(epoch) = self.epoch else {
            return Stamp::parse(row.cell(self.index));
        };
        let number = self.number(row).filter(|&number| epoch.holds(number))?;
        Some(Stamp {
            day: Some(Day::Known(0)),
            time: Some((epoch.seconds_since_1970(number) * 1e9) as i64),
            offset: Some(0),
        })
    }

    /// The median of the seconds from one time to the next, for dates and times of day.
    pub fn typical_step(&self) -> Option<f64> {
        let steps = self.values.windows(2).map(|pair| (pair[1] - pair[0]).abs());
        let mut steps: Vec<_> = steps.collect();
        steps.sort_unstable_by(f64::total_cmp);
        Some(
            steps.get(steps.len() / 2)? * self.epoch.map_or(Unit::Ns, |epoch| epoch.unit).seconds(),
        )
    }

    /// Whether its times are finer than seconds.
    pub fn has_fractions(&self) -> bool {
        let unit = self.epoch.map_or(Unit::Ns, |epoch| epoch.unit);
        let second = (1.0 / unit.seconds()).round();
        self.values.iter().any(|value| value % second != 0.0)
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

    /// The first and third quartile of the numbers, which an outlier does not move.
    pub fn quartiles(&self) -> Option<(f64, f64)> {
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

    /// How the numbers can be dates, in this unit if one is given.
    pub fn epoch_in(&self, unit: Option<Unit>) -> Option<Epoch> {
        let (low, high) = self.quartiles()?;
        Epoch::of(low, high, unit)
    }

    pub fn is_named_as_date(&self) -> bool {
        self.name.has("date datetime timestamp datum fecha")
    }

    /// Whether the numbers have more decimals than any clock, and as days are whole milliseconds or
    /// else as seconds span no time to speak of.
    pub fn is_spreadsheet_days(&self) -> bool {
        let is_round = |days: &&f64| (*days * 86_400e3 + 0.005).fract() < 0.01;
        let (round, count) = (
            self.values.iter().filter(is_round).count(),
            self.values.len(),
        );
        let is_brief = self
            .quartiles()
            .is_some_and(|(low, high)| high - low < 1e-5 * count as f64);
        self.decimals >= 10 && count >= 4 && (10 * round >= 9 * count || is_brief)
    }

    /// Seconds since midnight fall in the same range, so the numbers alone do not prove it.
    pub fn could_be_spreadsheet_days(&self) -> bool {
        let is_older =
            |days| SPREADSHEET_DAYS_BEFORE_2000.contains(&days) && self.is_spreadsheet_days();
        let holds = |days| Epoch::SPREADSHEET.holds(days) || is_older(days);
        self.quartiles()
            .is_some_and(|(low, high)| holds(low) && holds(high))
    }
}

/// Whether nearly all cells are dates, counting those like `240131`.
pub fn are_dates(cells: &[&[u8]]) -> bool {
    let dates = cells
        .iter()
        .filter(|cell| Day::parse(cell).is_some())
        .count();
    dates > 0 && 10 * dates >= 9 * cells.len()
}

/// The decimal mark that most numbers prove, and one that appears where it could be either kind.
fn marks(cells: &[&[u8]]) -> (Option<DecimalMark>, Option<DecimalMark>) {
    let (mut points, mut commas, mut doubtful) = (0, 0, None);
    for cell in cells
        .iter()
        .filter(|cell| cell.iter().any(|byte| matches!(byte, b'.' | b',')))
    {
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
