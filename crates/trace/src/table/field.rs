//! How the cells of one column become nanoseconds or bytes.

use burstlab_numeric::units::parse_bytes;

use super::epoch::Epoch;
use super::row::Row;
use crate::options::{DecimalMark, Unit};
use crate::text::date::Stamp;
use crate::text::elapsed;
use crate::text::number::Number;

/// A column of numbers.
#[derive(Clone, Copy, PartialEq)]
pub struct Field {
    pub index: usize,
    pub mark: DecimalMark,
    /// For a time or duration; other columns are scaled by `bytes_each`.
    pub unit: Option<Unit>,
    /// For dates.
    pub epoch: Option<Epoch>,
    pub bytes_each: f64,
    /// Whether `12:30` is minutes and seconds, and not hours and minutes.
    pub omits_hours: bool,
}

impl Field {
    #[inline(always)]
    pub fn number(&self, row: &Row) -> Option<Number> {
        Number::parse(row.cell(self.index), self.mark)
    }

    /// Since 1970 for a date. `None` past 292 years.
    #[inline(always)]
    pub fn nanoseconds(&self, number: Number) -> Option<i64> {
        match self.epoch {
            Some(epoch) if epoch.until_1970 > 0 => {
                number.minus(epoch.until_1970)?.nanoseconds(epoch.unit)
            }
            _ => number.nanoseconds(self.unit?),
        }
    }

    /// Nanoseconds, written as a number, as `0:00:01.5` or as `1m3s`. They may be negative.
    #[inline]
    pub fn duration(&self, row: &Row) -> Option<i64> {
        if let Some(number) = self.number(row) {
            return self.nanoseconds(number);
        }
        let cell = row.cell(self.index);
        (elapsed::parse_minutes(cell).filter(|_| self.omits_hours))
            .or_else(|| Stamp::parse(cell).filter(|stamp| stamp.day.is_none())?.time)
            .or_else(|| elapsed::parse_with_units(cell))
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
