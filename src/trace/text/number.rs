//! Decimal numbers, kept exact so that no nanosecond is lost to a float.

use super::trim;
use crate::trace::{DecimalMark, Unit};

/// `digits` × 10^`exponent`, to 19 significant digits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    negative: bool,
    digits: u64,
    exponent: i32,
    /// A unit of time written after the number.
    pub unit: Option<Unit>,
}

const ZERO: Number = Number {
    negative: false,
    digits: 0,
    exponent: 0,
    unit: None,
};

const POWERS_OF_TEN: [u128; 39] = {
    let (mut powers, mut index) = ([1; 39], 1);
    while index < powers.len() {
        powers[index] = 10 * powers[index - 1];
        index += 1;
    }
    powers
};

impl Number {
    #[inline(always)]
    pub fn parse(text: &[u8], mark: DecimalMark) -> Option<Self> {
        Self::parse_plain(text, mark).or_else(|| Self::parse_any(text, mark))
    }

    pub fn parse_with_either_mark(text: &[u8]) -> Option<Self> {
        Self::parse(text, DecimalMark::Point).or_else(|| Self::parse(text, DecimalMark::Comma))
    }

    /// The fast path: a few digits and at most one decimal mark.
    #[inline]
    fn parse_plain(text: &[u8], mark: DecimalMark) -> Option<Self> {
        if text.len() > 19 || !text.last()?.is_ascii_digit() {
            return None;
        }
        let mut number = ZERO;
        for (index, &byte) in text.iter().enumerate() {
            if byte.is_ascii_digit() {
                number.digits = number.digits * 10 + u64::from(byte - b'0');
            } else if byte == mark.byte() && number.exponent == 0 {
                number.exponent = index as i32 + 1 - text.len() as i32;
            } else {
                return None;
            }
        }
        Some(number)
    }

    /// Also takes a sign, thousands marks, an exponent and a unit.
    fn parse_any(text: &[u8], mark: DecimalMark) -> Option<Self> {
        let (negative, mut rest) = split_sign(text);
        let mut number = Self { negative, ..ZERO };
        let may_group = !rest.starts_with(b"0");
        let mut length = number.take_digits(&mut rest, 0);
        while let Some(after) = strip_thousands_mark(rest, mark)
            && after.first().is_some_and(u8::is_ascii_digit)
        {
            rest = after;
            if !may_group || !(1..=3).contains(&length) || number.take_digits(&mut rest, 0) != 3 {
                return None;
            }
        }
        if let Some(after) = rest.strip_prefix(&[mark.byte()]) {
            rest = after;
            let decimals = number.take_digits(&mut rest, -1);
            if decimals == 0 && mark == DecimalMark::Comma {
                return None;
            }
            length += decimals;
        }
        if let [b'e' | b'E', power @ ..] = rest {
            let power: i16 = std::str::from_utf8(power).ok()?.parse().ok()?;
            number.exponent += i32::from(power);
        } else if !rest.is_empty() {
            number.unit = Some(Unit::from_word(std::str::from_utf8(trim(rest)).ok()?)?);
        }
        (length > 0 && number.exponent < 280).then_some(number)
    }

    /// Appends a run of digits, each of which moves the exponent by `shift`.
    fn take_digits(&mut self, text: &mut &[u8], shift: i32) -> usize {
        let length = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        for &byte in &text[..length] {
            if self.digits < 10_u64.pow(18) {
                self.digits = self.digits * 10 + u64::from(byte - b'0');
            } else {
                self.exponent += 1;
            }
            self.exponent += shift;
        }
        *text = &text[length..];
        length
    }

    #[inline]
    pub fn value(self) -> f64 {
        let size = match self.exponent {
            0 => self.digits as f64,
            ..0 => self.digits as f64 / libm::exp10(-f64::from(self.exponent)),
            _ => self.digits as f64 * libm::exp10(self.exponent.into()),
        };
        if self.negative { -size } else { size }
    }

    /// In its own unit if it has one, and otherwise in `unit`. `None` past 292 years.
    #[inline]
    pub fn nanoseconds(self, unit: Unit) -> Option<i64> {
        let unit = self.unit.unwrap_or(unit);
        let (multiple, power) = unit.nanoseconds();
        let scaled = u128::from(self.digits) * u128::from(multiple);
        let shift = self.exponent + power;
        let size = match POWERS_OF_TEN.get(shift.unsigned_abs() as usize).copied() {
            Some(scale) if shift < 0 => (scaled + scale / 2) / scale,
            None if shift < 0 || scaled == 0 => 0,
            scale => scaled.checked_mul(scale?)?,
        };
        let size = i64::try_from(size).ok()?;
        let size = if unit == Unit::D {
            round_spreadsheet_time(size)
        } else {
            size
        };
        Some(if self.negative { -size } else { size })
    }
}

/// Spreadsheets keep dates as days to 15 digits, which is a few microseconds off.
pub fn round_spreadsheet_time(time: i64) -> i64 {
    let to_nearest = |step: i64| {
        time.saturating_add(step / 2)
            .div_euclid(step)
            .saturating_mul(step)
    };
    let milliseconds = to_nearest(1_000_000);
    match milliseconds.abs_diff(time) {
        ..=5_000 => milliseconds,
        _ => to_nearest(1_000),
    }
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] | [0xe2, 0x88, 0x92, rest @ ..] => (true, rest),
        // Spreadsheets put an apostrophe before a number that is stored as text.
        [b'+' | b'\'', rest @ ..] | rest => (false, rest),
    }
}

fn strip_thousands_mark(text: &[u8], mark: DecimalMark) -> Option<&[u8]> {
    let other = if mark == DecimalMark::Point { "," } else { "." };
    [other, " ", "'", "’", "_", "\u{a0}", "\u{202f}", "\u{2009}"]
        .iter()
        .find_map(|mark| text.strip_prefix(mark.as_bytes()))
}

impl DecimalMark {
    #[inline]
    pub(in crate::trace) fn byte(self) -> u8 {
        match self {
            Self::Point => b'.',
            Self::Comma => b',',
        }
    }
}

impl Unit {
    pub(in crate::trace) fn from_word(word: &str) -> Option<Self> {
        Some(match word {
            "s" | "sec" | "secs" | "second" | "seconds" => Self::S,
            "ms" | "msec" | "msecs" | "milli" | "millis" | "millisec" => Self::Ms,
            "millisecond" | "milliseconds" => Self::Ms,
            "us" | "µs" | "μs" | "usec" | "usecs" | "µsec" | "micro" | "micros" => Self::Us,
            "microsec" | "microsecond" | "microseconds" => Self::Us,
            "ns" | "nsec" | "nsecs" | "nano" | "nanos" | "nanosecond" | "nanoseconds" => Self::Ns,
            "min" | "mins" | "minute" | "minutes" => Self::Min,
            "h" | "hr" | "hrs" | "hour" | "hours" => Self::H,
            "day" | "days" => Self::D,
            _ => return None,
        })
    }

    /// Its length as a multiple and a power of ten.
    #[inline]
    fn nanoseconds(self) -> (u32, i32) {
        match self {
            Self::Ns => (1, 0),
            Self::Us => (1, 3),
            Self::Ms => (1, 6),
            Self::S => (1, 9),
            Self::Min => (60, 9),
            Self::H => (3600, 9),
            Self::D => (86_400, 9),
        }
    }

    pub(in crate::trace) fn seconds(self) -> f64 {
        let (multiple, power) = self.nanoseconds();
        f64::from(multiple) / 10_u32.pow((9 - power) as u32) as f64
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::DecimalMark::{Comma, Point};
    use super::*;

    fn nanoseconds(text: &str, mark: DecimalMark) -> Option<i64> {
        Number::parse(text.as_bytes(), mark)?.nanoseconds(Unit::S)
    }

    #[test]
    fn reads_every_spelling_exactly() {
        for (text, mark, expected) in [
            ("1700000000.123456789", Point, 1_700_000_000_123_456_789),
            ("1.700000000123456789E+09", Point, 1_700_000_000_123_456_789),
            ("1,234.5", Point, 1_234_500_000_000),
            ("1.234,5", Comma, 1_234_500_000_000),
            ("1\u{a0}234,5", Comma, 1_234_500_000_000),
            ("1.68e-04", Point, 168_000),
            ("0.30000000000000004", Point, 300_000_000),
            ("0.29999999999999998889776975", Point, 300_000_000),
            ("−.5", Point, -500_000_000),
            ("12 ms", Point, 12_000_000),
            ("1e-400", Point, 0),
        ] {
            assert_eq!(nanoseconds(text, mark), Some(expected), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_no_number_or_too_large() {
        for text in [
            "", ".", "-", "NaN", "inf", "1e", "1e999", "1e10", "0,125", "1,23", "1.2.3",
        ] {
            assert_eq!(nanoseconds(text, Point), None, "{text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn the_fast_path_agrees_with_the_plain_one_and_with_std(
            text in "[0-9]{1,10}(\\.[0-9]{1,8})?"
        ) {
            let fast = Number::parse_plain(text.as_bytes(), Point).unwrap();
            prop_assert_eq!(Some(fast), Number::parse_any(text.as_bytes(), Point));
            let expected: f64 = text.parse().unwrap();
            prop_assert!((fast.value() - expected).abs() <= 4.0 * f64::EPSILON * expected);
        }
    }
}
