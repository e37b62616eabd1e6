//! Encodings, lines, numbers and dates.

pub mod calendar;
pub mod date;
pub mod encoding;
pub mod iso;
pub mod lines;
pub mod number;
pub mod plain_lines;
pub mod swar;
mod unit;

use super::Cause;

/// In nanoseconds.
pub const SECOND: i64 = 1_000_000_000;
pub const DAY: i64 = 86_400 * SECOND;

/// Without blanks at either end, counting no-break spaces, NULs and stray byte-order marks.
#[inline]
pub fn trim(text: &[u8]) -> &[u8] {
    match text {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => trim_padded(text),
    }
}

#[inline(never)]
fn trim_padded(mut text: &[u8]) -> &[u8] {
    while let [0..=b' ', rest @ ..] | [0xc2, 0xa0, rest @ ..] | [0xef, 0xbb, 0xbf, rest @ ..] = text
    {
        text = rest;
    }
    while let [rest @ .., 0..=b' '] | [rest @ .., 0xc2, 0xa0] = text {
        text = rest;
    }
    text
}

/// The number of digits that `text` starts with.
pub fn digit_count(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

pub fn is_one_of(text: &[u8], words: &[&str]) -> bool {
    words
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
}

/// Nanoseconds since 1970 in ISO 8601.
pub fn format_instant(time: i64) -> String {
    let instant = jiff::Timestamp::from_nanosecond(time.into());
    instant.map_or_else(|_| time.to_string(), |instant| instant.to_string())
}

/// The length that an option gives in seconds.
pub fn positive_nanoseconds(option: &str, seconds: f64) -> Result<i64, Cause> {
    match (seconds * 1e9).round() {
        nanoseconds @ 1.0.. if seconds.is_finite() => Ok(nanoseconds as i64),
        _ => Err(Cause::BadOption(format!(
            "the {option} must be at least 1 ns, and is {seconds} s"
        ))),
    }
}
