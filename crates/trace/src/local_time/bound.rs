//! One end of a part of a trace, as a user types it.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use burstlab_numeric::units::parse_time;
use serde::{Deserialize, Serialize};

use super::local_clock::{DAY, LocalClock, UNTIL_1970, format_date, format_time_of_day};
use crate::notes::quoted;
use crate::text::date::Stamp;
use crate::text::day::Day;

/// Written `90`, `15min`, `2024-01-31`, `2024-01-31 16:04`, `2024-01-31T15:04Z` or `16:04`.
/// In JSON it is a number of seconds, or that text.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "Written", try_from = "Written")]
pub enum Bound {
    /// Seconds after the first arrival.
    Elapsed(f64),
    /// A whole day, by its start in local seconds (see [`LocalClock`]). A range includes it at
    /// either end.
    Date(f64),
    /// Local seconds.
    DateTime(f64),
    /// The same on the clock of UTC, for a time that names its own offset.
    Utc(f64),
    /// Seconds after midnight.
    TimeOfDay(f64),
}

/// Text that is no [`Bound`] or [`WeekFilter`](super::week_filter::WeekFilter), or one that a
/// trace's clock cannot place.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum LocalTimeError {
    #[error("{0} is not a time such as 90, 15min, 16:30, 2024-01-31 or \"2024-01-31 16:30\"")]
    NotABound(String),
    #[error("{0} is not a range of hours or weekdays, such as 09:00-17:00, 22-06, mon-fri or sat")]
    NotHoursOrDays(String),
    #[error("{0} needs a trace with dates, and this one has none")]
    NoDates(String),
    #[error("{0} needs a trace with times of day, and this one has none")]
    NoTimesOfDay(String),
}

impl Bound {
    /// The seconds after the first arrival that lie from `from` up to `to`, in a trace that lasts
    /// `duration`. An end that is not given is infinite, and the range may miss the trace.
    ///
    /// A time of day is the first such time in the trace, and as `to` the first after `from`.
    /// Two of them are the first such hours that the trace has any part of.
    pub fn resolve(
        from: Option<Self>,
        to: Option<Self>,
        clock: &LocalClock,
        duration: f64,
    ) -> Result<Range<f64>, LocalTimeError> {
        for bound in from.iter().chain(&to) {
            bound.check(clock)?;
        }
        let end_after = |start: f64| match to {
            None => f64::INFINITY,
            Some(Self::Date(midnight)) => clock.elapsed(midnight + DAY),
            Some(bound) => bound.first_after(start, clock),
        };
        let Some(from) = from else {
            return Ok(f64::NEG_INFINITY..end_after(0.0));
        };
        let mut start = from.first_after(0.0, clock);
        if let Self::TimeOfDay(_) = from {
            let previous = clock.elapsed(clock.local(start) - DAY);
            let is_today = clock.local(previous) >= (clock.local(0.0) / DAY).floor() * DAY;
            // "From 09:00" means the first day of a trace that starts at 09:02.
            let reaches_trace = match to {
                Some(Self::TimeOfDay(_)) => end_after(previous) > 0.0,
                _ => previous > -DAY / 24.0,
            };
            if start > duration || (is_today && reaches_trace) {
                start = previous;
            }
        }
        Ok(start..end_after(start))
    }

    fn check(self, clock: &LocalClock) -> Result<(), LocalTimeError> {
        match self {
            Self::TimeOfDay(_) if !clock.has_time_of_day() => {
                Err(LocalTimeError::NoTimesOfDay(self.to_string()))
            }
            Self::Date(_) | Self::DateTime(_) | Self::Utc(_) if !clock.is_dated() => {
                Err(LocalTimeError::NoDates(self.to_string()))
            }
            _ => Ok(()),
        }
    }

    /// In elapsed seconds. `earlier` matters only to a time of day, which comes every day.
    fn first_after(self, earlier: f64, clock: &LocalClock) -> f64 {
        match self {
            Self::Elapsed(seconds) => seconds,
            Self::Date(local) | Self::DateTime(local) => clock.elapsed(local),
            Self::Utc(utc) => clock.elapsed_at_utc(utc),
            Self::TimeOfDay(time) => {
                let days = ((clock.local(earlier) - time) / DAY).floor() + 1.0;
                clock.elapsed(days * DAY + time)
            }
        }
    }
}

impl FromStr for Bound {
    type Err = LocalTimeError;

    /// Dates such as 01/02/2024 are refused, as one alone does not show its order.
    fn from_str(text: &str) -> Result<Self, LocalTimeError> {
        if let Ok(seconds) = parse_time(text) {
            return Ok(Self::Elapsed(seconds));
        }
        let refusal = || LocalTimeError::NotABound(quoted(text));
        let text = text.trim().as_bytes();
        let stamp = Stamp::parse(text).ok_or_else(refusal)?;
        let midnight = |day: i32| f64::from(day) * DAY + UNTIL_1970;
        let time = stamp.time.map(|time| (time / 1_000_000) as f64 / 1e3);
        // Not a length of time, such as the minutes and seconds of 16:04.5.
        let is_clock = Stamp::scan(text).is_some_and(|(_, length)| length == text.len());
        match (stamp.day, time, stamp.offset) {
            (Some(Day::Known(day)), None, _) => Ok(Self::Date(midnight(day))),
            (Some(Day::Known(day)), Some(time), None) => Ok(Self::DateTime(midnight(day) + time)),
            (Some(Day::Known(day)), Some(time), Some(minutes)) => {
                Ok(Self::Utc(midnight(day) + time - 60.0 * f64::from(minutes)))
            }
            (None, Some(time @ 0.0..=DAY), None) if is_clock => Ok(Self::TimeOfDay(time)),
            _ => Err(refusal()),
        }
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let in_full = |local: f64| {
            let time = format_time_of_day(local.rem_euclid(DAY));
            format!("{} {time}", format_date(local))
        };
        formatter.write_str(&match *self {
            Self::Elapsed(seconds) => format!("{seconds} s"),
            Self::Date(local) => format_date(local),
            Self::DateTime(local) => in_full(local),
            Self::Utc(utc) => in_full(utc) + " UTC",
            Self::TimeOfDay(time) => format_time_of_day(time),
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Written {
    Seconds(f64),
    Text(String),
}

impl From<Bound> for Written {
    fn from(bound: Bound) -> Self {
        match bound {
            Bound::Elapsed(seconds) => Self::Seconds(seconds),
            _ => Self::Text(bound.to_string()),
        }
    }
}

impl TryFrom<Written> for Bound {
    type Error = LocalTimeError;

    fn try_from(written: Written) -> Result<Self, LocalTimeError> {
        match written {
            Written::Seconds(seconds) => Ok(Self::Elapsed(seconds)),
            Written::Text(text) => text.parse(),
        }
    }
}
