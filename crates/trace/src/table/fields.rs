//! How the cells of each chosen column become nanoseconds or bytes.

use super::column::{Column, Kind};
use super::names::Role;
use super::row::Row;
use crate::notes::quoted;
use crate::text::date::Stamp;
use crate::text::number::Number;
use crate::{Choice, DecimalMark, ReadNotes, ReadOptions, Separator, Unit};
use burstlab_numeric::units::parse_bytes;

/// A column of numbers.
#[derive(Clone, Copy)]
pub struct Field {
    pub index: usize,
    pub mark: DecimalMark,
    /// For a time or duration; other columns are scaled by `bytes_each`.
    pub unit: Option<Unit>,
    bytes_each: f64,
}

impl Field {
    #[inline(always)]
    pub fn number(&self, row: &Row) -> Option<Number> {
        Number::parse(row.cell(self.index), self.mark)
    }

    /// A duration, written as a number or as `0:00:01.5`.
    pub fn duration(&self, row: &Row) -> Option<i64> {
        let duration = match self.number(row) {
            Some(number) => number.nanoseconds(self.unit?),
            None => {
                Stamp::parse(row.cell(self.index))
                    .filter(|stamp| stamp.day.is_none())?
                    .time
            }
        };
        duration.filter(|&duration| duration >= 0)
    }

    /// What `meaning` makes of the plain number that `text` starts with, and the number's length.
    #[inline(always)]
    pub fn scan<T>(
        &self,
        text: &[u8],
        meaning: impl FnOnce(Number) -> Option<T>,
    ) -> Option<(T, usize)> {
        let (number, length) = Number::scan(text, self.mark)?;
        Some((meaning(number)?, length))
    }

    /// Seconds or bytes.
    #[inline]
    pub fn size(&self, row: &Row) -> Option<f32> {
        match (self.number(row), self.unit) {
            (Some(number), _) => self.size_of(number),
            (None, Some(_)) => narrowed(self.duration(row)? as f64 / 1e9),
            (None, None) => narrowed(parse_bytes(str::from_utf8(row.cell(self.index)).ok()?).ok()?),
        }
    }

    #[inline(always)]
    pub fn size_of(&self, number: Number) -> Option<f32> {
        narrowed(match self.unit {
            Some(unit) => number.nanoseconds(unit)? as f64 / 1e9,
            None => number.value() * self.bytes_each,
        })
    }
}

/// A size as it is kept, unless it is negative or too large.
#[inline(always)]
fn narrowed(size: f64) -> Option<f32> {
    Some(size as f32).filter(|size| (0.0..=f32::MAX).contains(size))
}

/// Decides each field's decimal mark and unit, and notes them.
pub struct Fields<'a> {
    pub columns: &'a [Column],
    pub options: &'a ReadOptions,
    pub notes: &'a mut ReadNotes,
}

impl Fields<'_> {
    /// Counts or bytes.
    pub fn whole(&self, index: usize) -> Field {
        let column = &self.columns[index];
        let unnamed_and_open = column.role == Role::Unknown
            && self.options.decimal_mark.or(column.proven_mark).is_none();
        Field {
            index,
            mark: self
                .mark_elsewhere()
                .filter(|_| unnamed_and_open)
                .unwrap_or(column.mark),
            unit: None,
            bytes_each: column.name.bytes_each(),
        }
    }

    /// The mark of other columns' decimals. Whole numbers do not count: they may be addresses.
    fn mark_elsewhere(&self) -> Option<DecimalMark> {
        let decimals = self
            .columns
            .iter()
            .filter(|column| column.kind == Kind::Numbers);
        decimals
            .filter(|column| !column.is_whole())
            .find_map(|column| column.proven_mark)
    }

    fn timed(&mut self, index: usize, unit: Unit) -> Field {
        let column = &self.columns[index];
        let known = self.options.decimal_mark.or(column.proven_mark);
        let known = known.or(column.doubtful_mark.and(self.mark_elsewhere()));
        // Where the comma is the decimal mark, spreadsheets separate cells with semicolons.
        let continental = self.notes.resolved.separator == Some(Separator::Semicolon);
        let mark = known.unwrap_or(match column.doubtful_mark {
            Some(DecimalMark::Comma) if continental => DecimalMark::Comma,
            _ => DecimalMark::Point,
        });
        let assumed = known.is_none()
            && column
                .doubtful_mark
                .is_some_and(|seen| continental || seen == DecimalMark::Comma);
        if assumed {
            self.notes.warn(format!(
                "The marks in column {} could be for decimals or thousands; \
                 a decimal {} was assumed.",
                quoted(&self.notes.columns[index]),
                mark.label()
            ));
        }
        if assumed || mark == DecimalMark::Comma {
            self.notes.decide("Decimal mark", mark.label(), assumed);
        }
        Field {
            index,
            mark,
            unit: Some(unit),
            bytes_each: 1.0,
        }
    }

    /// Times or gaps, and whether they count from 1970.
    pub fn time(&mut self, index: usize, are_gaps: bool) -> (Field, bool) {
        let column = &self.columns[index];
        let epoch = column.epoch_unit().filter(|_| !are_gaps);
        let stated = self
            .options
            .unit
            .or(column.cell_unit)
            .or(column.name.unit())
            .or(epoch);
        let maybe_days = !are_gaps && column.could_be_spreadsheet_days();
        let days = maybe_days && column.name.has("date datetime timestamp");
        let unit = stated.unwrap_or(if days { Unit::D } else { Unit::S });
        // Numbers with decimals are nearly always seconds; whole ones are as often anything else.
        if stated.is_none() && (maybe_days || column.is_whole()) {
            let other = match (maybe_days, days) {
                (true, true) => "seconds since midnight",
                (true, false) => "a spreadsheet's dates, in days",
                (false, _) => "in a smaller unit",
            };
            self.notes.warn(format!(
                "Column {} has no unit; {} were assumed. Choose the unit if they are {other}.",
                quoted(&self.notes.columns[index]),
                unit.label()
            ));
        }
        let since = if epoch == Some(unit) {
            " since 1970"
        } else {
            ""
        };
        self.notes
            .decide("Unit", format!("{}{since}", unit.label()), stated.is_none());
        self.notes.resolved.unit = Some(unit);
        let field = self.timed(index, unit);
        // One option serves all columns, so it can be filled in only if they agree.
        let mut marked = self.columns.iter().filter(|other| {
            other.kind == Kind::Numbers && other.proven_mark.or(other.doubtful_mark).is_some()
        });
        if marked.all(|other| other.mark == field.mark) {
            self.notes.resolved.decimal_mark = Some(field.mark);
        }
        (field, epoch == Some(unit))
    }

    pub fn duration(&mut self, topic: &str, index: usize, given: Option<Unit>) -> Field {
        let column = &self.columns[index];
        let name = self.notes.columns[index].clone();
        let is_jmeter = ["timeStamp", "elapsed"].iter().all(|wanted| {
            self.notes
                .columns
                .iter()
                .any(|name| name.eq_ignore_ascii_case(wanted))
        });
        let stated = (given.or(column.cell_unit).or(column.name.unit()))
            .or(is_jmeter.then_some(Unit::Ms))
            .or((column.kind == Kind::TimesOfDay).then_some(Unit::S));
        let unit = stated.or(self.notes.resolved.unit.filter(|&unit| unit != Unit::D));
        let unit = unit.unwrap_or(Unit::S);
        if stated.is_none() {
            let (name, unit) = (quoted(&name), unit.label());
            self.notes
                .warn(format!("Column {name} has no unit; {unit} were assumed."));
        }
        self.notes.decide(
            topic,
            format!("{name}, in {}", unit.label()),
            stated.is_none(),
        );
        self.timed(index, unit)
    }

    pub fn size(&mut self, index: usize) -> Field {
        let column = &self.columns[index];
        let is_duration = self.options.size_unit.or(column.cell_unit).is_some()
            || column.kind == Kind::TimesOfDay
            || matches!(column.role, Role::Duration | Role::Time)
            || (column.role == Role::Unknown && column.name.unit().is_some());
        if is_duration {
            let field = self.duration("Size column", index, self.options.size_unit);
            self.notes.resolved.size_unit = field.unit;
            return field;
        }
        let value = format!("{}, as bytes", self.notes.columns[index]);
        self.notes
            .decide("Size column", value, column.role != Role::Bytes);
        self.whole(index)
    }
}
