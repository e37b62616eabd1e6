//! Seconds after a trace's first arrival to local time, and back.

use serde::{Deserialize, Serialize};

pub const DAY: f64 = 86_400.0;
/// Seconds from Monday 1969-12-29, where local times start, to 1970.
pub const UNTIL_1970: f64 = 3.0 * DAY;
pub const WEEKDAYS: [&str; 7] = [
    "Monday",
    "Tuesday",
    "Wednesday",
    "Thursday",
    "Friday",
    "Saturday",
    "Sunday",
];

/// How much a trace's stamps say of the local time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Dating {
    #[default]
    None,
    /// Stamps such as `16:04:05` or `Jan 31 16:04:05`, which do not settle the weekday.
    TimeOfDay,
    Dates,
}

/// A moment at which the clocks were put forward or back.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct OffsetChange {
    /// Seconds after the first arrival.
    pub at: f64,
    /// Seconds east of UTC from then on.
    pub utc_offset: i32,
}

/// Converts between *elapsed* seconds, which count from a trace's first arrival, and *local*
/// seconds, which count on the local clock from Monday 1969-12-29 00:00. So local seconds modulo a
/// day are the time of day, and modulo a week the time since Monday 00:00.
///
/// A trace without dates starts on day 0: at its time of day if it has one, and else at 0. A slice
/// keeps the local times that its jobs had in the whole trace. Outside the trace, the nearest known
/// offset holds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LocalClock {
    dating: Dating,
    /// The first arrival, in seconds from that Monday in UTC.
    start: f64,
    /// Seconds east of UTC before the first change.
    utc_offset: i32,
    /// In order of time.
    changes: Vec<OffsetChange>,
}

impl LocalClock {
    pub(crate) fn new(
        dating: Dating,
        start: f64,
        utc_offset: i32,
        changes: Vec<OffsetChange>,
    ) -> Self {
        Self {
            dating,
            start,
            utc_offset,
            changes,
        }
    }

    /// Whether the dates and weekdays are the real ones.
    pub fn is_dated(&self) -> bool {
        self.dating == Dating::Dates
    }

    /// Whether the times of day are the real ones, as in every dated trace.
    pub fn has_time_of_day(&self) -> bool {
        self.dating != Dating::None
    }

    /// The changes to and from summer time, in order.
    pub fn changes(&self) -> &[OffsetChange] {
        &self.changes
    }

    /// Seconds east of UTC.
    pub fn utc_offset(&self, elapsed: f64) -> i32 {
        let passed = self.changes.partition_point(|change| change.at <= elapsed);
        let last = self.changes[..passed].last();
        last.map_or(self.utc_offset, |change| change.utc_offset)
    }

    /// Local seconds, which jump at each change of the offset.
    pub fn local(&self, elapsed: f64) -> f64 {
        self.start + elapsed + f64::from(self.utc_offset(elapsed))
    }

    /// The first moment at which the clock shows `local` or later: the first pass of a repeated
    /// hour, and the change itself for a skipped one. It is negative before the first arrival.
    pub fn elapsed(&self, local: f64) -> f64 {
        let at_offset = |offset: i32| local - f64::from(offset) - self.start;
        let mut elapsed = at_offset(self.utc_offset);
        for change in &self.changes {
            if elapsed < change.at {
                break;
            }
            elapsed = at_offset(change.utc_offset).max(change.at);
        }
        elapsed
    }

    /// As [`elapsed`](Self::elapsed), for a time on the clock of UTC.
    pub(crate) fn elapsed_at_utc(&self, utc: f64) -> f64 {
        utc - self.start
    }

    /// The same clock, for a trace whose first arrival is `elapsed` seconds later.
    pub fn starting_at(&self, elapsed: f64) -> Self {
        let later = self.changes.iter().filter(|change| change.at > elapsed);
        let moved = |change: &OffsetChange| OffsetChange {
            at: change.at - elapsed,
            ..*change
        };
        Self {
            dating: self.dating,
            start: self.start + elapsed,
            utc_offset: self.utc_offset(elapsed),
            changes: later.map(moved).collect(),
        }
    }

    /// `2024-01-31`, or `day 3` without dates.
    pub fn format_date(&self, local: f64) -> String {
        match self.is_dated() {
            true => format_date(local),
            false => format!("day {}", (local / DAY).floor() + 1.0),
        }
    }

    /// `2024-01-31 16:04`, with seconds unless they are 0.
    pub fn format_date_time(&self, local: f64) -> String {
        let local = local.round();
        let (date, time) = (self.format_date(local), local.rem_euclid(DAY));
        format!("{date} {}", format_time_of_day(time))
    }

    /// `Wednesday`, or without dates the day of a week that starts with the trace: `day 3`.
    pub fn format_weekday(&self, local: f64) -> String {
        match self.is_dated() {
            true => WEEKDAYS[weekday(local)].to_owned(),
            false => format!("day {}", weekday(local) + 1),
        }
    }
}

/// From 0 for Monday.
pub fn weekday(local: f64) -> usize {
    (local / DAY).floor().rem_euclid(7.0) as usize
}

pub fn format_date(local: f64) -> String {
    let seconds = (local - UNTIL_1970).floor() as i64;
    let instant = jiff::Timestamp::from_second(seconds).unwrap_or_default();
    let date = jiff::tz::Offset::UTC.to_datetime(instant).date();
    format!("{:04}-{:02}-{:02}", date.year(), date.month(), date.day())
}

/// Seconds after midnight as `16:04`, `16:04:05` or `16:04:05.25`.
pub fn format_time_of_day(seconds: f64) -> String {
    let microseconds = (seconds * 1e6).round() as u64;
    let (minutes, rest) = (microseconds / 60_000_000, microseconds % 60_000_000);
    let clock = format!("{:02}:{:02}", minutes / 60, minutes % 60);
    match rest {
        0 => clock,
        1..10_000_000 => format!("{clock}:0{}", rest as f64 / 1e6),
        _ => format!("{clock}:{}", rest as f64 / 1e6),
    }
}
