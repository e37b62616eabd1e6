//! Dates and times of day in their usual spellings.

use super::{SECOND, is_one_of};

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
    /// Three numbers as in 01/02/2024, and the mark between them.
    Unordered([u32; 3], char),
    NoYear {
        month: u32,
        day: u32,
    },
}

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];
/// By hours east of UTC. A name that several zones share matters only where clocks change in a
/// trace, so it stands for the zone that has a summer twin.
const ZONES: [(i32, &[&str]); 10] = [
    (0, &["Z", "UTC", "UT", "GMT", "WET"]),
    (1, &["CET", "BST", "WEST"]),
    (2, &["CEST", "EET"]),
    (3, &["EEST", "MSK"]),
    (9, &["JST", "KST"]),
    (-4, &["EDT"]),
    (-5, &["EST", "CDT"]),
    (-6, &["CST", "MDT"]),
    (-7, &["MST", "PDT"]),
    (-8, &["PST"]),
];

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

impl Stamp {
    /// A whole cell.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let (stamp, length) = Self::scan(text)?;
        // A zone's name that adds nothing or is not known: "+0100 CET", "[Europe/Paris]", "AEST".
        let ends = match text[length..].trim_ascii_start() {
            [] => true,
            [b'[', .., b']'] | [b'(', .., b')'] => stamp.offset.is_some(),
            name @ [.., b'T' | b'C'] => name.len() <= 5 && name.iter().all(u8::is_ascii_uppercase),
            name => name.ends_with(b" Time"),
        };
        ends.then_some(stamp)
    }

    /// The stamp that `text` starts with, and its length.
    pub fn scan(text: &[u8]) -> Option<(Self, usize)> {
        let mut rest = Scanner(text);
        let mut day = rest.attempt(Scanner::date);
        let time = rest.attempt(|rest| {
            if day.is_some() {
                rest.skip(b" ,");
                rest.attempt(|rest| is_one_of(rest.word(), &["t", "at"]).then_some(()));
                rest.skip(b" :_@-");
            }
            rest.time(day.is_some())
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

    /// The number, from 1, of a name that is written out or cut to three letters or more.
    fn name(&mut self, names: &[&str]) -> Option<u32> {
        self.attempt(|rest| {
            let word = Some(rest.word()).filter(|word| word.len() >= 3)?;
            let index = names.iter().position(|name| {
                let start = name.as_bytes().get(..word.len());
                start.is_some_and(|start| start.eq_ignore_ascii_case(word))
            })?;
            rest.skip(b" ,./-");
            Some(index as u32 + 1)
        })
    }

    fn year(&mut self) -> Option<u32> {
        self.digits(4, 4).or_else(|| self.digits(2, 2))
    }

    fn date(&mut self) -> Option<Day> {
        let known = |year, month, day| days_since_epoch(year, month, day).map(Day::Known);
        self.name(&WEEKDAYS);
        if let Some(month) = self.name(&MONTHS) {
            let day = self.digits(1, 2)?;
            self.attempt(|rest| is_one_of(rest.word(), &["st", "nd", "rd", "th"]).then_some(()));
            let year = self.attempt(|rest| {
                rest.skip(b" ,/-");
                rest.digits(4, 4)
            });
            return year.map_or(Some(Day::NoYear { month, day }), |year| {
                known(year, month, day)
            });
        }
        let start = self.0;
        let run = self.run(u8::is_ascii_digit);
        if matches!(run, [b'1', b'9', ..] | [b'2', b'0', ..]) && matches!(run.len(), 8 | 14) {
            self.0 = &start[8..];
            return known(
                value_of(&run[..4]),
                value_of(&run[4..6]),
                value_of(&run[6..8]),
            );
        }
        let first = matches!(run.len(), 1 | 2 | 4).then(|| value_of(run))?;
        let mark = self.one_of(b"-/. ")?;
        self.skip(b" ");
        if let Some(month) = self.name(&MONTHS) {
            return match run.len() {
                4 => known(first, month, self.digits(1, 2)?),
                _ => known(self.year()?, month, first),
            };
        }
        let second = self.digits(1, 2)?;
        self.one_of(&[mark]).filter(|&mark| mark != b' ')?;
        if run.len() == 4 {
            return known(first, second, self.digits(1, 2)?);
        }
        let plausible = first.min(second) <= 12 && first.min(second) > 0 && second <= 31;
        plausible.then_some(Day::Unordered([first, second, self.year()?], mark.into()))
    }

    fn time(&mut self, after_date: bool) -> Option<i64> {
        let (mut hour, minute, second) = match after_date.then(|| self.digits(6, 6)).flatten() {
            Some(packed) => (packed / 10_000, packed / 100 % 100, Some(packed % 100)),
            None => {
                let hour = self.digits(1, 2)?;
                let mark = self.one_of(if after_date { b":.-" } else { b":" })?;
                let minute = self.digits(2, 2)?;
                let second = self.attempt(|rest| rest.one_of(&[mark]).and(rest.digits(2, 2)));
                // Otherwise the 12.50 in "2024-01-31 12.50" would be a time.
                (mark == b':' || second.is_some()).then_some((hour, minute, second))?
            }
        };
        let fraction = second.and_then(|_| {
            self.attempt(|rest| match rest.one_of(b".,:")? {
                b':' => Some(i64::from(rest.digits(3, 3)?) * 1_000_000),
                _ => rest.fraction(),
            })
        });
        let afternoon = self.attempt(|rest| {
            rest.skip(" \u{a0}\u{202f}".as_bytes());
            let word = rest.word();
            (hour <= 12 && is_one_of(word, &["am", "pm"])).then(|| is_one_of(word, &["pm"]))
        });
        if let Some(afternoon) = afternoon {
            hour = hour % 12 + 12 * u32::from(afternoon);
        }
        Some(time_of_day(hour, minute, second.unwrap_or(0))? + fraction.unwrap_or(0))
    }

    fn zone(&mut self) -> Option<i32> {
        let spaced = self.one_of(b" ").is_some();
        let named = self.attempt(|rest| {
            let word = rest.word();
            let zone = ZONES.iter().find(|(_, names)| is_one_of(word, names));
            zone.filter(|_| word.len() == 1 || word.iter().all(u8::is_ascii_uppercase))
        });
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
        numbered.or(named.map(|(hours, _)| hours * 60))
    }
}

/// At most nine digits.
#[inline]
fn value_of(digits: &[u8]) -> u32 {
    digits
        .iter()
        .fold(0, |value, digit| value * 10 + u32::from(digit - b'0'))
}
