//! Settings to and from the text in a field.

use std::ops::RangeInclusive;
use std::str::FromStr;

use burstlab_numeric::units::{
    format_count, format_digits, parse_bit_rate, parse_bytes, parse_number, parse_time, prefix_of,
    time_unit,
};
use burstlab_queue::SERVICE_DIGITS;

/// What a field holds, which decides the units that it reads and writes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Number,
    /// From 0 to 1, written as a percentage.
    Share,
    Time,
    Bytes,
    BitRate,
}

impl Quantity {
    /// With more digits than results have, so that a value comes back as it was typed.
    pub fn text(self, value: f64) -> String {
        let prefixed = |unit: &str| {
            let (prefix, size) = prefix_of(value);
            (format!(" {prefix}{unit}"), size)
        };
        let (unit, size) = match self {
            Self::Number => (String::new(), 1.0),
            Self::Share => ("%".to_owned(), 0.01),
            Self::Time => (format!(" {}", time_unit(value).0), time_unit(value).1),
            Self::Bytes => prefixed("B"),
            Self::BitRate => prefixed("bit/s"),
        };
        format_digits(value / size, SERVICE_DIGITS) + &unit
    }

    /// Refuses a negative value.
    pub fn parse(self, text: &str) -> Result<f64, String> {
        let value = match self {
            Self::Number | Self::Share => parse_number(text),
            Self::Time => parse_time(text),
            Self::Bytes => parse_bytes(text),
            Self::BitRate => parse_bit_rate(text),
        };
        match value.map_err(|error| error.to_string())? {
            ..0.0 => Err(format!("\"{}\" is negative", text.trim())),
            value => Ok(value),
        }
    }

    pub fn parse_positive(self, text: &str) -> Result<f64, String> {
        match self.parse(text)? {
            0.0 => Err(format!("\"{}\" must be above 0", text.trim())),
            value => Ok(value),
        }
    }
}

/// `1000`, `1e3`, `1,000` or `1 000`.
pub fn parse_whole(text: &str, range: RangeInclusive<u64>) -> Result<u64, String> {
    let text = text.trim();
    let is_grouped = (text.split([',', ' ', '_']).skip(1)).all(|group| group.len() == 3);
    let digits = text.replace([',', ' ', '_'], "");
    let with_exponent = || {
        let value: f64 = digits
            .parse()
            .ok()
            .filter(|_| digits.contains(['e', 'E']))?;
        (value >= 0.0 && value.fract() == 0.0).then_some(value as u64)
    };
    (digits.parse().ok().or_else(with_exponent))
        .filter(|whole| is_grouped && range.contains(whole))
        .ok_or_else(|| {
            let [min, max] = [*range.start(), *range.end()].map(format_count);
            format!("\"{text}\" is not a whole number from {min} to {max}")
        })
}

/// Any type that reads itself, with its error as a field's message.
pub fn parsed<T: FromStr<Err: ToString>>(text: &str) -> Result<T, String> {
    text.trim()
        .parse()
        .map_err(|error: T::Err| error.to_string())
}

/// A number of servers or jobs, or None for an empty field.
pub fn optional_count(text: &str, range: RangeInclusive<u32>) -> Result<Option<u32>, String> {
    let range = u64::from(*range.start())..=u64::from(*range.end());
    optional(text, |text| Ok(parse_whole(text, range)? as u32))
}

/// The empty text for None.
pub fn count_text(count: Option<u32>) -> String {
    count.map(|count| count.to_string()).unwrap_or_default()
}

/// None for an empty field.
pub fn optional<T>(
    text: &str,
    parse: impl FnOnce(&str) -> Result<T, String>,
) -> Result<Option<T>, String> {
    (!text.trim().is_empty()).then(|| parse(text)).transpose()
}
