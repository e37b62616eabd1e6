//! Decimal numbers, kept exact so that no nanosecond is lost to a float.

use super::bytes::{digit_count, trim};
use super::swar::leading_digits;
use crate::options::{DecimalMark, Unit};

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

const MAX_DIGITS: usize = 19;

/// Each power, and the most that it can multiply within an `i64`.
const POWERS_OF_TEN: [(u64, u64); MAX_DIGITS] = {
    let (mut powers, mut index) = ([(0, 0); MAX_DIGITS], 0);
    while index < MAX_DIGITS {
        let power = 10_u64.pow(index as u32);
        powers[index] = (power, i64::MAX as u64 / power);
        index += 1;
    }
    powers
};

impl Number {
    #[inline(always)]
    pub fn parse(text: &[u8], mark: DecimalMark) -> Option<Self> {
        match Self::scan(text, mark) {
            Some((number, length)) if length == text.len() => Some(number),
            _ => Self::parse_any(text, mark),
        }
    }

    /// A length of time, as seconds.
    pub fn of_nanoseconds(nanoseconds: i64) -> Self {
        Self {
            negative: nanoseconds < 0,
            digits: nanoseconds.unsigned_abs(),
            exponent: -9,
            unit: Some(Unit::S),
        }
    }

    pub fn parse_with_either_mark(text: &[u8]) -> Option<Self> {
        Self::parse(text, DecimalMark::Point).or_else(|| {
            let has_mark = text.iter().any(|byte| matches!(byte, b',' | b'.'));
            has_mark.then(|| Self::parse(text, DecimalMark::Comma))?
        })
    }

    /// The fast path: the number like `12`, `1.5` or `1.5e-04` that `text` starts with, and its
    /// length.
    #[inline(always)]
    pub fn scan(text: &[u8], mark: DecimalMark) -> Option<(Self, usize)> {
        let (mut number, mut rest) = (ZERO, text);
        let mut digits = number.scan_digits(&mut rest)?;
        if let [first, after @ ..] = rest
            && *first == mark.byte()
        {
            rest = after;
            let decimals = number.scan_digits(&mut rest)?;
            (digits, number.exponent) = (digits + decimals, -(decimals as i32));
        }
        if let [
            b'e' | b'E',
            sign @ (b'+' | b'-'),
            tens @ b'0'..=b'9',
            ones @ b'0'..=b'9',
            after @ ..,
        ] = rest
        {
            let power = i32::from((tens - b'0') * 10 + (ones - b'0'));
            number.exponent += if *sign == b'-' { -power } else { power };
            rest = after;
        }
        (digits <= MAX_DIGITS).then_some((number, text.len() - rest.len()))
    }

    /// Appends a run of at least one digit, and counts them. Too many leave `digits` wrong.
    #[inline(always)]
    fn scan_digits(&mut self, text: &mut &[u8]) -> Option<usize> {
        let mut count = 0;
        loop {
            let (value, length) = leading_digits(text);
            let shifted = self.digits.wrapping_mul(POWERS_OF_TEN[length].0);
            self.digits = shifted.wrapping_add(value);
            (*text, count) = (&text[length..], count + length);
            if length < 8 {
                return (count > 0).then_some(count);
            }
        }
    }

    /// Also takes a sign, thousands marks, an exponent and a unit.
    fn parse_any(text: &[u8], mark: DecimalMark) -> Option<Self> {
        if text.starts_with(FULL_WIDTH) {
            return Self::parse_any(&narrowed(text)?, mark);
        }
        let (negative, mut rest) = split_sign(text);
        rest.first()
            .filter(|&&first| first.is_ascii_digit() || first == mark.byte())?;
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
        } else if rest == b":" && number.exponent < 0 {
            // Kernel tracers end their times with a colon.
        } else if let [b'!'..=b'@', ..] = rest {
            return None;
        } else if !rest.is_empty() {
            number.unit = Some(Unit::from_word(std::str::from_utf8(trim(rest)).ok()?)?);
        }
        (length > 0 && number.exponent < 280).then_some(number)
    }

    /// Appends a run of digits, each of which moves the exponent by `shift`.
    fn take_digits(&mut self, text: &mut &[u8], shift: i32) -> usize {
        let length = digit_count(text);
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

    /// The decimals that were written, or minus the digits that an exponent stands in for.
    pub fn decimals(self) -> i32 {
        -self.exponent
    }

    /// What is left after taking off a whole number, which moves a date's origin to 1970.
    pub fn minus(self, whole: u64) -> Option<Self> {
        let scale = 10_i128.checked_pow(self.exponent.unsigned_abs())?;
        let digits = i128::from(self.digits) * if self.negative { -1 } else { 1 };
        let left = match self.exponent {
            ..0 => digits.checked_sub(i128::from(whole).checked_mul(scale)?)?,
            _ => digits.checked_mul(scale)?.checked_sub(whole.into())?,
        };
        Some(Self {
            negative: left < 0,
            digits: i64::try_from(left).ok()?.unsigned_abs(),
            exponent: self.exponent.min(0),
            unit: self.unit,
        })
    }

    /// In its own unit if it has one, and otherwise in `unit`. `None` past 292 years.
    #[inline(always)]
    pub fn nanoseconds(self, unit: Unit) -> Option<i64> {
        let unit = self.unit.unwrap_or(unit);
        let (multiple, power) = unit.nanoseconds();
        let shift = self.exponent + power;
        // The fast path keeps to 64 bits, as WebAssembly has no wider arithmetic.
        match POWERS_OF_TEN.get(shift.unsigned_abs() as usize) {
            Some(&(scale, most)) if multiple == 1 && !self.negative => match shift {
                ..0 => Some(((self.digits + scale / 2) / scale) as i64),
                _ => (self.digits <= most).then(|| (self.digits * scale) as i64),
            },
            _ => self.any_nanoseconds(unit),
        }
    }

    fn any_nanoseconds(self, unit: Unit) -> Option<i64> {
        let (multiple, power) = unit.nanoseconds();
        let scaled = u128::from(self.digits) * u128::from(multiple);
        let shift = self.exponent + power;
        let size = match 10_u128.checked_pow(shift.unsigned_abs()) {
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

/// The bytes before the last in the full-width digits and marks that East Asian keyboards type.
const FULL_WIDTH: &[u8] = b"\xef\xbc";

/// Full-width text as ASCII.
#[cold]
fn narrowed(text: &[u8]) -> Option<Vec<u8>> {
    let narrow = |character: char| match character {
        '！'..='～' => u8::try_from(u32::from(character) - 0xfee0).ok(),
        _ => character.is_ascii().then_some(character as u8),
    };
    str::from_utf8(text).ok()?.chars().map(narrow).collect()
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] | [0xe2, 0x88, 0x92, rest @ ..] => (true, rest),
        // Spreadsheets put an apostrophe before a number that is stored as text.
        [b'+' | b'\'', rest @ ..] | rest => (false, rest),
    }
}

fn strip_thousands_mark(text: &[u8], mark: DecimalMark) -> Option<&[u8]> {
    match text {
        [first @ (b',' | b'.'), rest @ ..] => (*first != mark.byte()).then_some(rest),
        [b' ' | b'\'' | b'_', rest @ ..] => Some(rest),
        [0x80..=0xff, ..] => ["’", "\u{a0}", "\u{202f}", "\u{2009}"]
            .iter()
            .find_map(|mark| text.strip_prefix(mark.as_bytes())),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::DecimalMark::{Comma, Point};
    use super::*;
    use crate::choice::Choice;
    use crate::testing::seeded;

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
            ("１２．５", Point, 12_500_000_000),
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
        #![proptest_config(seeded(500))]

        #[test]
        fn the_fast_path_agrees_with_the_plain_one_and_with_std(
            text in "[0-9]{1,10}(\\.[0-9]{1,9})?([eE][+-][01][0-9])?"
        ) {
            let (fast, length) = Number::scan(text.as_bytes(), Point).unwrap();
            prop_assert_eq!(length, text.len());
            prop_assert_eq!(Some(fast), Number::parse_any(text.as_bytes(), Point));
            let expected: f64 = text.parse().unwrap();
            prop_assert!((fast.value() - expected).abs() <= 4.0 * f64::EPSILON * expected);
        }

        #[test]
        fn the_fast_path_leaves_what_it_cannot_read(
            text in "[0-9]{0,21}([.,][0-9]{0,12})?(e[+-]?[0-9]{0,3})?[.s]?",
            mark in select(DecimalMark::ALL),
        ) {
            let text = text.as_bytes();
            prop_assert_eq!(Number::parse(text, mark), Number::parse_any(text, mark));
        }

        #[test]
        fn narrow_arithmetic_agrees_with_wide(
            text in "-?[0-9]{1,21}e-?[12]?[0-9]|922337203685477580[78]e-[0369]",
            unit in select(Unit::ALL),
        ) {
            let number = Number::parse(text.as_bytes(), Point).unwrap();
            prop_assert_eq!(number.nanoseconds(unit), number.any_nanoseconds(unit));
        }
    }
}
