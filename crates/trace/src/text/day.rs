//! Days and times of day, from their numbers.

use super::instant::SECOND;

/// A date, as far as its text settles it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Day {
    /// Days since 1970.
    Known(i32),
    /// Three numbers as in 01/02/2024, and the mark between them, or [`NO_MARK`].
    Unordered([u32; 3], char),
    NoYear {
        month: u32,
        day: u32,
    },
}

/// Stands for the mark in a date such as `240131`.
pub const NO_MARK: char = '\0';

/// Days since 1970, if there is such a date. Years 0 to 99 are 1970 to 2069.
#[inline]
pub fn days_since_epoch(year: u32, month: u32, day: u32) -> Option<i32> {
    let year = match year {
        0..70 => year + 2000,
        70..100 => year + 1900,
        _ => year,
    };
    let (year, month, day) = (
        year.try_into().ok()?,
        month.try_into().ok()?,
        day.try_into().ok()?,
    );
    let date = jiff::civil::Date::new(year, month, day).ok()?;
    Some((date.duration_since(jiff::civil::date(1970, 1, 1)).as_secs() / 86_400) as i32)
}

#[inline]
pub fn time_of_day(hour: u32, minute: u32, second: u32) -> Option<i64> {
    (hour <= 24 && minute < 60 && second <= 60)
        .then(|| i64::from(hour * 3600 + minute * 60 + second) * SECOND)
}
