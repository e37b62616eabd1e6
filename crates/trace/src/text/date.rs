//! Dates and times of day in their usual spellings.

use super::bytes::{digit_count, is_one_of};
use super::date_words as words;
use super::elapsed;
use super::instant::{DAY, SECOND};

/// What a piece of text says of a moment. A `Calendar` supplies what it leaves out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp {
    pub day: Option<Day>,
    /// Nanoseconds after midnight.
    pub time: Option<i64>,
    /// Minutes east of UTC.
    pub offset: Option<i32>,
}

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
        let day = Day::parse_short(date)?;
        let clock = rest.strip_prefix(b" ")?.trim_ascii_start();
        let (stamp, length) = Self::scan(clock).filter(|(stamp, _)| stamp.day.is_none())?;
        let day = Some(day);
        Some((Self { day, ..stamp }, text.len() - clock.len() + length))
    }

    /// The stamp that `text` starts with, and its length.
    pub fn scan(text: &[u8]) -> Option<(Self, usize)> {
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
        let offset = time.and_then(|_| rest.attempt(Scanner::zone));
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

#[inline]
pub fn time_of_day(hour: u32, minute: u32, second: u32) -> Option<i64> {
    (hour <= 24 && minute < 60 && second <= 60)
        .then(|| i64::from(hour * 3600 + minute * 60 + second) * SECOND)
}

/// The text that is still to be read.
#[derive(Clone, Copy)]
struct Scanner<'a>(&'a [u8]);

impl<'a> Scanner<'a> {
    /// Moves on only if `parse` succeeds.
    fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        parse(&mut trial).inspect(|_| *self = trial)
    }

    fn run(&mut self, belongs: impl Fn(&u8) -> bool) -> &'a [u8] {
        let run;
        (run, self.0) = self
            .0
            .split_at(self.0.iter().take_while(|byte| belongs(byte)).count());
        run
    }

    fn skip(&mut self, bytes: &[u8]) {
        self.run(|byte| bytes.contains(byte));
    }

    fn word(&mut self) -> &'a [u8] {
        self.run(u8::is_ascii_alphabetic)
    }

    fn one_of(&mut self, bytes: &[u8]) -> Option<u8> {
        let (&first, rest) = self
            .0
            .split_first()
            .filter(|(first, _)| bytes.contains(first))?;
        self.0 = rest;
        Some(first)
    }

    /// A whole run of digits, if its length is in this range.
    fn digits(&mut self, fewest: usize, most: usize) -> Option<u32> {
        self.attempt(|rest| {
            let run = rest.run(u8::is_ascii_digit);
            (fewest..=most).contains(&run.len()).then(|| value_of(run))
        })
    }

    /// Decimals of a second, in nanoseconds.
    fn fraction(&mut self) -> Option<i64> {
        let run = self.run(u8::is_ascii_digit);
        let kept = &run[..run.len().min(9)];
        (!run.is_empty()).then(|| i64::from(value_of(kept) * 10_u32.pow(9 - kept.len() as u32)))
    }

    /// Letters of any alphabet.
    fn any_word(&mut self) -> &'a [u8] {
        self.run(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
    }

    /// Moves past the first of these texts that comes next, and gives its index.
    fn literal(&mut self, texts: &[&str]) -> Option<usize> {
        let index = (texts.iter()).position(|text| self.0.starts_with(text.as_bytes()))?;
        self.0 = &self.0[texts[index].len()..];
        Some(index)
    }

    /// What `meaning` makes of the word that comes next, if the rest of a date could follow.
    fn name<T>(&mut self, meaning: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
        self.attempt(|rest| {
            let word = Some(rest.any_word()).filter(|word| word.len() >= 2)?;
            rest.skip(b" ,./-");
            rest.literal(&["de "]);
            let mut ahead = *rest;
            ahead.any_word();
            ahead.skip(b" ,./-");
            ahead.0.first().filter(|byte| byte.is_ascii_digit())?;
            meaning(word)
        })
    }

    /// Moves past what may stand between a date and its time.
    fn skip_to_time(&mut self) {
        if let [b'T' | b' ' | b':', b'0'..=b'9', ..] = self.0 {
            self.0 = &self.0[1..];
            return;
        }
        self.skip(b" ,.");
        // A day of the week, as East Asian dates have it.
        self.attempt(|rest| {
            rest.one_of(b"(")?;
            rest.any_word();
            rest.one_of(b")")
        });
        self.literal(words::BEFORE_TIME);
        self.attempt(|rest| is_one_of(rest.word(), &["t", "at"]).then_some(()));
        self.skip(b" ,:_@-");
    }

    /// The rest of `2024年1月31日` or `2024년 1월 31일`.
    fn east_asian_date(&mut self, year: u32) -> Option<Day> {
        self.literal(&["年", "년"])?;
        let mut number_before = |signs| {
            self.skip(b" ");
            let number = self.digits(1, 2)?;
            self.literal(signs).map(|_| number)
        };
        let (month, day) = (number_before(&["月", "월"])?, number_before(&["日", "일"])?);
        days_since_epoch(year, month, day).map(Day::Known)
    }

    /// The `I0131` of klog and glog, whose letter is the severity.
    fn klog_date(&mut self) -> Option<Day> {
        self.one_of(b"IWEF")?;
        if let Some(packed) = self.digits(8, 8) {
            let day = days_since_epoch(packed / 10_000, packed / 100 % 100, packed % 100);
            return day.map(Day::Known).filter(|_| self.0.starts_with(b" "));
        }
        let packed = self.digits(4, 4).filter(|_| self.0.starts_with(b" "))?;
        let (month, day) = (packed / 100, packed % 100);
        days_since_epoch(1972, month, day).map(|_| Day::NoYear { month, day })
    }

    fn year(&mut self) -> Option<u32> {
        self.digits(4, 4).or_else(|| self.digits(2, 2))
    }

    fn month_first(&mut self) -> Option<Day> {
        let month = self.name(words::month)?;
        let day = self.digits(1, 2)?;
        // In Spanish, French and Italian, the "mar" of "mar 30 ene" is Tuesday.
        let mut ahead = *self;
        ahead.skip(b" ");
        ahead.literal(&["de "]);
        if ahead.name(words::month).is_some() {
            return None;
        }
        self.attempt(|rest| is_one_of(rest.word(), &["st", "nd", "rd", "th"]).then_some(()));
        let year = self.attempt(|rest| {
            rest.skip(b" ,/-");
            rest.digits(4, 4)
        });
        year.map_or(Some(Day::NoYear { month, day }), |year| {
            days_since_epoch(year, month, day).map(Day::Known)
        })
    }

    fn date(&mut self) -> Option<Day> {
        let known = |year, month, day| days_since_epoch(year, month, day).map(Day::Known);
        if !self.0.first()?.is_ascii_digit() {
            if let Some(day) = self
                .attempt(Self::klog_date)
                .or_else(|| self.attempt(Self::month_first))
            {
                return Some(day);
            }
            self.name(|word| words::is_weekday(word).then_some(()))?;
            if let Some(day) = self.attempt(Self::month_first) {
                return Some(day);
            }
        }
        let start = self.0;
        let run = self.run(u8::is_ascii_digit);
        if matches!(run, [b'1', b'9', ..] | [b'2', b'0', ..])
            && matches!(run.len(), 8 | 12 | 14 | 17)
        {
            self.0 = &start[8..];
            return known(
                value_of(&run[..4]),
                value_of(&run[4..6]),
                value_of(&run[6..8]),
            );
        }
        let first = matches!(run.len(), 1 | 2 | 4).then(|| value_of(run))?;
        let Some(mark) = self.one_of(b"-/. ") else {
            return match self.name(words::month) {
                Some(month) => known(self.digits(4, 4)?, month, first),
                None => self.east_asian_date(first),
            };
        };
        self.skip(b" ");
        self.literal(&["de "]);
        if let Some(month) = self.name(words::month) {
            return match run.len() {
                4 => known(first, month, self.digits(1, 2)?),
                _ => known(self.year()?, month, first),
            };
        }
        let second = self.digits(1, 2)?;
        // Android writes "01-31 16:04:05", and Germans "31.01. 16:04:05".
        let yearless = match (run.len(), mark, self.0) {
            (2, b'-', [b' ', _, _, b':', ..]) => Some((first, second)),
            (..=2, b'.', [b'.', b' ', _, _, b':', ..]) => Some((second, first)),
            _ => None,
        };
        if let Some((month, day)) = yearless {
            return days_since_epoch(1972, month, day).map(|_| Day::NoYear { month, day });
        }
        self.one_of(&[mark]).filter(|&mark| mark != b' ')?;
        if mark == b'.' {
            self.one_of(b" ");
        }
        if run.len() == 4 {
            return known(first, second, self.digits(1, 2)?);
        }
        let plausible = first.min(second) <= 12 && first.min(second) > 0 && second <= 31;
        plausible.then_some(Day::Unordered([first, second, self.year()?], mark.into()))
    }

    /// `is_glued` where nothing parts it from its date, as in `202401311604`.
    fn time(&mut self, after_date: bool, is_glued: bool) -> Option<i64> {
        let mut afternoon = None;
        if !self.0.first()?.is_ascii() {
            afternoon = Some(self.literal(words::HALF_DAYS_BEFORE)? % 2 == 1);
            self.skip(b" ");
        }
        if is_glued && let Some(packed) = self.digits(4, 4) {
            return time_of_day(packed / 100, packed % 100, 0);
        }
        if is_glued && let Some(packed) = self.digits(9, 9) {
            let time = time_of_day(
                packed / 10_000_000,
                packed / 100_000 % 100,
                packed / 1000 % 100,
            )?;
            return Some(time + i64::from(packed % 1000) * 1_000_000);
        }
        let (mut hour, minute, second) = match after_date.then(|| self.digits(6, 6)).flatten() {
            Some(packed) => (packed / 10_000, packed / 100 % 100, Some(packed % 100)),
            None => self.clock(after_date)?,
        };
        let fraction = second.and_then(|_| {
            self.attempt(|rest| match rest.one_of(b".,:")? {
                b':' => Some(i64::from(rest.digits(3, 3)?) * 1_000_000),
                _ => rest.fraction(),
            })
        });
        if hour <= 12 && afternoon.is_none() {
            afternoon = self.attempt(Self::is_afternoon);
        }
        self.literal(&[" Uhr", "秒", "초"]);
        if let Some(afternoon) = afternoon {
            hour = hour % 12 + 12 * u32::from(afternoon);
        }
        Some(time_of_day(hour, minute, second.unwrap_or(0))? + fraction.unwrap_or(0))
    }

    /// The hour, the minute and perhaps the second.
    fn clock(&mut self, after_date: bool) -> Option<(u32, u32, Option<u32>)> {
        let hour = self.digits(1, 2)?;
        let Some(mark) = self.one_of(if after_date { b":.-" } else { b":" }) else {
            self.literal(&["時", "时", "시 ", "시", "h"][..4 + usize::from(after_date)])?;
            let minute = self.digits(1, 2)?;
            self.literal(&["分", "분"]);
            let second = self.attempt(|rest| {
                rest.one_of(b" m:");
                rest.digits(1, 2)
            });
            return Some((hour, minute, second));
        };
        let minute = self.digits(2, 2)?;
        let second = self.attempt(|rest| rest.one_of(&[mark]).and(rest.digits(2, 2)));
        // Otherwise the 12.50 in "2024-01-31 12.50" would be a time.
        (mark == b':' || second.is_some()).then_some((hour, minute, second))
    }

    /// Reads `AM`, `pm`, `p.m.` or `p. m.`.
    fn is_afternoon(&mut self) -> Option<bool> {
        let blanks = " \u{a0}\u{202f}".as_bytes();
        self.skip(blanks);
        let half = self.one_of(b"aApP")?;
        let dotted = self.one_of(b".").inspect(|_| self.skip(blanks));
        is_one_of(self.word(), &["m"]).then_some(())?;
        dotted.and_then(|_| self.one_of(b"."));
        Some(half.eq_ignore_ascii_case(&b'p'))
    }

    fn zone(&mut self) -> Option<i32> {
        let spaced = self.one_of(b" ").is_some();
        let named = self.attempt(|rest| words::zone_offset(rest.word()));
        let numbered = self.attempt(|rest| {
            let sign = if rest.one_of(b"+-")? == b'+' { 1 } else { -1 };
            let (hours, minutes) = match rest.digits(4, 4) {
                Some(packed) => (packed / 100, Some(packed % 100)),
                None => (
                    rest.digits(1, 2)?,
                    rest.attempt(|rest| rest.one_of(b":").and(rest.digits(2, 2))),
                ),
            };
            // After a blank, a short signed number belongs to the message unless it ends the text.
            let certain = !spaced || named.is_some() || minutes.is_some() || rest.0.is_empty();
            let minutes = minutes.unwrap_or(0);
            (certain && hours <= 14 && minutes < 60).then(|| sign * (hours * 60 + minutes) as i32)
        });
        numbered.or(named)
    }
}

/// At most nine digits.
#[inline]
fn value_of(digits: &[u8]) -> u32 {
    digits
        .iter()
        .fold(0, |value, digit| value * 10 + u32::from(digit - b'0'))
}
