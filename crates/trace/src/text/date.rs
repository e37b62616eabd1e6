//! Dates and times of day in their usual spellings.

use super::bytes::digit_count;
use super::date_scanner::Scanner;
use super::date_words as words;
use super::day::{Day, NO_MARK, days_since_epoch};
use super::elapsed;
use super::instant::DAY;

/// What a piece of text says of a moment. A `Calendar` supplies what it leaves out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp {
    pub day: Option<Day>,
    /// Nanoseconds after midnight.
    pub time: Option<i64>,
    /// Minutes east of UTC.
    pub offset: Option<i32>,
}

impl Day {
    /// A whole cell of a column that is known to hold dates, where `240131` is one too.
    pub fn parse(text: &[u8]) -> Option<Self> {
        Stamp::parse(text).map_or_else(|| Self::parse_short(text), |stamp| stamp.day)
    }

    fn parse_short(text: &[u8]) -> Option<Self> {
        let packed = Scanner(text).digits(6, 6).filter(|_| text.len() == 6)?;
        let [a, b, c] = [packed / 10_000, packed / 100 % 100, packed % 100];
        (days_since_epoch(a, b, c))
            .or(days_since_epoch(c, b, a))
            .or(days_since_epoch(c, a, b))
            .map(|_| Self::Unordered([a, b, c], NO_MARK))
    }
}

impl Stamp {
    /// A whole cell. An elapsed time such as `2 days 01:00:00` is a time with no day.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let whole = |(stamp, length): (Self, usize)| stamp.with_zone_name(&text[length..]);
        (Self::scan(text).and_then(whole))
            .or_else(|| Self::scan_after_short_date(text).and_then(whole))
            .or_else(|| Self::parse_dotnet(text))
            .or_else(|| {
                Some(Self {
                    day: None,
                    time: Some(elapsed::parse_clock(text)?),
                    offset: None,
                })
            })
    }

    /// `/Date(1706717045000)/`, as PowerShell writes milliseconds since 1970 in JSON.
    fn parse_dotnet(text: &[u8]) -> Option<Self> {
        let text = text
            .strip_prefix(b"\\")
            .unwrap_or(text)
            .strip_prefix(b"/Date(")?;
        let milliseconds: i64 = str::from_utf8(&text[..digit_count(text)])
            .ok()?
            .parse()
            .ok()?;
        let time = milliseconds.checked_mul(1_000_000)?;
        Some(Self {
            day: Some(Day::Known((time / DAY) as i32)),
            time: Some(time % DAY),
            offset: Some(0),
        })
    }

    /// `None` unless `rest` is empty or names a zone, which may add nothing or be unknown.
    fn with_zone_name(self, rest: &[u8]) -> Option<Self> {
        let name = rest.trim_ascii_start();
        let ends = match name {
            [] => return Some(self),
            [b'[', .., b']'] | [b'(', .., b')'] => self.offset.is_some(),
            [.., b'T' | b'C'] => name.len() <= 5 && name.iter().all(u8::is_ascii_uppercase),
            _ => self.time.is_some() && words::is_long_zone_name(name),
        };
        ends.then(|| Self {
            offset: self.offset.or_else(|| words::long_zone_offset(name)),
            ..self
        })
    }

    /// As [`scan`](Self::scan), for `240131 16:04:05`. Within a line those six digits could be any
    /// number, so this is for the start of a line or a cell.
    pub fn scan_after_short_date(text: &[u8]) -> Option<(Self, usize)> {
        let (date, rest) = text.split_at_checked(6)?;
        let clock = rest.strip_prefix(b" ")?.trim_ascii_start();
        let day = Day::parse_short(date)?;
        let (stamp, length) = Self::scan(clock).filter(|(stamp, _)| stamp.day.is_none())?;
        let day = Some(day);
        Some((Self { day, ..stamp }, text.len() - clock.len() + length))
    }

    /// The stamp that `text` starts with, and its length.
    #[inline]
    pub fn scan(text: &[u8]) -> Option<(Self, usize)> {
        // Every word of a log may be tried, so most are turned away by their first letters.
        match text {
            [b'0'..=b'9', ..] | [b'I' | b'W' | b'E' | b'F', b'0'..=b'9', ..] => {}
            _ => words::may_start_with_name(text).then_some(())?,
        }
        Self::scan_parts(text)
    }

    fn scan_parts(text: &[u8]) -> Option<(Self, usize)> {
        let mut rest = Scanner(text);
        let mut day = rest.attempt(Scanner::date);
        let time = rest.attempt(|rest| {
            let is_glued = day.is_some()
                && rest.0.first().is_some_and(u8::is_ascii_digit)
                && text[text.len() - rest.0.len() - 1].is_ascii_digit();
            if day.is_some() {
                rest.skip_to_time();
            }
            rest.time(day.is_some(), is_glued)
        });
        // A slot such as 09:30-09:45 stands for its start, and its end is no offset from UTC.
        let is_slot = day.is_none() && time.is_some() && {
            let start = &text[..text.len() - rest.0.len()];
            rest.attempt(|rest| rest.end_of_slot(start)).is_some()
        };
        let offset = time
            .filter(|_| !is_slot)
            .and_then(|_| rest.attempt(Scanner::zone));
        if let Some(Day::NoYear { month, day: number }) = day {
            time?;
            let year = rest.attempt(|rest| {
                rest.one_of(b" ")?;
                rest.digits(4, 4).filter(|year| (1970..2100).contains(year))
            });
            if let Some(year) = year {
                day = Some(Day::Known(days_since_epoch(year, month, number)?));
            }
        }
        let stamp = Self { day, time, offset };
        (day.is_some() || time.is_some()).then_some((stamp, text.len() - rest.0.len()))
    }
}
