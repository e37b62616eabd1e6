//! The parts of a timestamp, read one after another.

use super::bytes::is_one_of;
use super::date_words as words;
use super::day::{Day, days_since_epoch, time_of_day};

/// The text that is still to be read.
#[derive(Clone, Copy)]
pub struct Scanner<'a>(pub &'a [u8]);

impl<'a> Scanner<'a> {
    /// Moves on only if `parse` succeeds.
    pub fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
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

    #[inline(always)]
    fn skip(&mut self, bytes: &[u8]) {
        self.run(|byte| is_among(*byte, bytes));
    }

    fn word(&mut self) -> &'a [u8] {
        self.run(u8::is_ascii_alphabetic)
    }

    #[inline(always)]
    pub fn one_of(&mut self, bytes: &[u8]) -> Option<u8> {
        let (&first, rest) = self
            .0
            .split_first()
            .filter(|(first, _)| is_among(**first, bytes))?;
        self.0 = rest;
        Some(first)
    }

    /// A whole run of digits, if its length is in this range.
    pub fn digits(&mut self, fewest: usize, most: usize) -> Option<u32> {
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
    #[inline]
    fn literal(&mut self, texts: &[&str]) -> Option<usize> {
        let index = (texts.iter()).position(|text| self.0.starts_with(text.as_bytes()))?;
        self.0 = &self.0[texts[index].len()..];
        Some(index)
    }

    /// What `meaning` makes of the word that comes next, if the rest of a date could follow.
    fn name<T>(&mut self, meaning: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
        words::may_start_with_name(self.0).then_some(())?;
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
    pub fn skip_to_time(&mut self) {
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

    pub fn date(&mut self) -> Option<Day> {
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
    pub fn time(&mut self, after_date: bool, is_glued: bool) -> Option<i64> {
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

    /// Moves past a dash and a time of day that has as many parts as `start`, and no decimals.
    pub fn end_of_slot(&mut self, start: &[u8]) -> Option<()> {
        self.skip(b" ");
        self.literal(&["-", "–", "to "])?;
        self.skip(b" ");
        let end = self.0;
        self.time(false, false)?;
        let marks = |text: &'_ [u8]| text.iter().filter(|byte| b":.".contains(byte)).count();
        (self.0.is_empty() && marks(start) == marks(end)).then_some(())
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

    pub fn zone(&mut self) -> Option<i32> {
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

/// `contains` calls a search that is made for long lists.
#[inline(always)]
fn is_among(byte: u8, bytes: &[u8]) -> bool {
    bytes.iter().fold(false, |found, &it| found | (it == byte))
}

/// At most nine digits.
#[inline]
fn value_of(digits: &[u8]) -> u32 {
    digits
        .iter()
        .fold(0, |value, digit| value * 10 + u32::from(digit - b'0'))
}
