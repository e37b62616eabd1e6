//! The hours and weekdays of a trace that a user wants to keep.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::bound::LocalTimeError;
use super::local_clock::{DAY, LocalClock, WEEKDAYS, format_time_of_day, weekday};
use crate::notes::quoted;

const WHOLE_DAY: [u32; 2] = [0, DAY as u32];

/// Ranges of hours and of weekdays, separated by commas or blanks: `09:00-17:00`, `fri,sat`,
/// `mon-fri 9-12,13-17`. A time is kept if it is on one of the days and in one of the hours. Hours
/// that pass midnight, as `22-06` does, belong to the day on which they start.
/// In JSON it is that text.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct WeekFilter {
    /// The first and the last day of each range, from 0 for Monday. Empty for all days.
    days: Vec<[usize; 2]>,
    /// The start and the end of each range, in seconds after midnight. Empty for all hours.
    hours: Vec<[u32; 2]>,
}

impl WeekFilter {
    /// Whether a time in local seconds (see [`LocalClock`]) is kept.
    pub fn keeps(&self, local: f64) -> bool {
        let (today, time) = (weekday(local), local.rem_euclid(DAY) as u32);
        let is_within = |&[start, end]: &[u32; 2]| match (start < end, time >= start) {
            (true, has_started) => has_started && time < end && self.keeps_day(today),
            (false, true) => self.keeps_day(today),
            (false, false) => time < end && self.keeps_day((today + 6) % 7),
        };
        match self.hours.is_empty() {
            true => is_within(&WHOLE_DAY),
            false => self.hours.iter().any(is_within),
        }
    }

    /// The kept stretches of a trace that lasts `duration`, in seconds after its first arrival, in
    /// order and apart. The first may start before the trace, and the last end after it.
    pub fn spans(&self, clock: &LocalClock, duration: f64) -> Vec<Range<f64>> {
        let [first, last] = [0.0, duration].map(|at| (clock.local(at) / DAY).floor() as i64);
        let hours = if self.hours.is_empty() {
            &[WHOLE_DAY]
        } else {
            &self.hours[..]
        };
        let mut spans = Vec::new();
        for midnight in (first - 1..=last).map(|day| day as f64 * DAY) {
            for &[start, end] in hours.iter().filter(|_| self.keeps_day(weekday(midnight))) {
                let end = if start < end { end } else { end + WHOLE_DAY[1] };
                let [start, end] = [start, end].map(|it| clock.elapsed(midnight + f64::from(it)));
                spans.extend((end > 0.0 && start <= duration).then_some(start..end));
            }
        }
        spans.sort_by(|one, other| one.start.total_cmp(&other.start));
        spans.dedup_by(|next, kept| {
            let is_joined = next.start <= kept.end;
            if is_joined {
                kept.end = kept.end.max(next.end);
            }
            is_joined
        });
        spans
    }

    fn keeps_day(&self, day: usize) -> bool {
        let is_within =
            |&[first, last]: &[usize; 2]| (day + 7 - first) % 7 <= (last + 7 - first) % 7;
        self.days.is_empty() || self.days.iter().any(is_within)
    }

    /// Refuses a trace whose stamps do not give the weekdays or hours that this asks for.
    pub fn check(&self, clock: &LocalClock) -> Result<(), LocalTimeError> {
        if !self.days.is_empty() && !clock.is_dated() {
            return Err(LocalTimeError::NoDates(self.to_string()));
        }
        match clock.has_time_of_day() {
            true => Ok(()),
            false => Err(LocalTimeError::NoTimesOfDay(self.to_string())),
        }
    }

    fn add(&mut self, range: &str) -> Option<()> {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        if let Some(days) = parse_day(first).zip(parse_day(last)) {
            self.days.push(days.into());
            return Some(());
        }
        let (start, end) = (parse_hour(first)?, parse_hour(last)?);
        (start != end).then(|| self.hours.push([start % WHOLE_DAY[1], end]))
    }
}

/// An English name, whole or cut to two letters or more.
fn parse_day(text: &str) -> Option<usize> {
    let is_meant = |name: &&str| {
        name.get(..text.len())
            .is_some_and(|it| it.eq_ignore_ascii_case(text))
    };
    WEEKDAYS
        .iter()
        .position(is_meant)
        .filter(|_| text.len() >= 2)
}

/// `9`, `09:30` or `09:30:15`, in seconds after midnight.
fn parse_hour(text: &str) -> Option<u32> {
    let (mut seconds, mut units) = (0, [3600, 60, 1].into_iter());
    for number in text.split(':') {
        let number = number.parse::<u32>().ok().filter(|&number| number < 60)?;
        seconds += number * units.next()?;
    }
    (seconds <= WHOLE_DAY[1]).then_some(seconds)
}

impl FromStr for WeekFilter {
    type Err = LocalTimeError;

    fn from_str(text: &str) -> Result<Self, LocalTimeError> {
        let ends: Vec<_> = text.split(['-', '–']).map(str::trim).collect();
        let joined = ends.join("-");
        let ranges = joined.split([',', ' ']).filter(|range| !range.is_empty());
        let mut filter = Self {
            days: Vec::new(),
            hours: Vec::new(),
        };
        let refusal = |text| LocalTimeError::NotHoursOrDays(quoted(text));
        for range in ranges {
            filter.add(range).ok_or_else(|| refusal(range))?;
        }
        match filter.days.is_empty() && filter.hours.is_empty() {
            true => Err(refusal(text)),
            false => Ok(filter),
        }
    }
}

impl fmt::Display for WeekFilter {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let name = |day: usize| WEEKDAYS[day][..3].to_ascii_lowercase();
        let days = self.days.iter().map(|&[first, last]| match first == last {
            true => name(first),
            false => format!("{}-{}", name(first), name(last)),
        });
        let hours = (self.hours.iter())
            .map(|ends| ends.map(|end| format_time_of_day(end.into())).join("-"));
        let lists: [Vec<_>; 2] = [days.collect(), hours.collect()];
        formatter.write_str(lists.map(|list| list.join(",")).join(" ").trim())
    }
}

impl From<WeekFilter> for String {
    fn from(filter: WeekFilter) -> Self {
        filter.to_string()
    }
}

impl TryFrom<String> for WeekFilter {
    type Error = LocalTimeError;

    fn try_from(text: String) -> Result<Self, LocalTimeError> {
        text.parse()
    }
}
