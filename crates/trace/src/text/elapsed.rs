//! Lengths of time that are written as more than a number and a unit.

use super::bytes::digit_count;
use super::instant::{DAY, HOUR, SECOND};
use super::number::Number;
use crate::options::{DecimalMark, Unit};

/// Nanoseconds in `49:24:06.5` or `24:06.5`, or with days as pandas and Python (`2 days 01:24:06`),
/// .NET (`2.01:24:06`) and Slurm (`2-01:24:06`) write them.
pub fn parse_clock(text: &[u8]) -> Option<i64> {
    let (number, rest) = text.split_at(digit_count(text));
    if number.is_empty() || !rest.contains(&b':') {
        return None;
    }
    let marks = [" days, ", " day, ", " days ", " day ", "d ", ".", "-"];
    let (days, clock) = match marks
        .iter()
        .find_map(|mark| rest.strip_prefix(mark.as_bytes()))
    {
        Some(clock) => (whole(number)?.checked_mul(DAY)?, clock),
        None => (0, text),
    };
    let mut parts = clock.rsplit(|&byte| byte == b':');
    let (seconds, minutes, hours) = (parts.next()?, parts.next()?, parts.next());
    let is_complete = match hours {
        Some(_) => minutes.len() == 2,
        None => seconds.len() > 2 && clock.len() == text.len(),
    };
    let has_only_decimals = matches!(
        seconds,
        [b'0'..=b'5', b'0'..=b'9'] | [b'0'..=b'5', b'0'..=b'9', b'.', .., b'0'..=b'9']
    );
    if !is_complete || !has_only_decimals || parts.next().is_some() {
        return None;
    }
    let minutes = whole(minutes).filter(|&minutes| minutes < 60)?;
    let seconds = Number::parse(seconds, DecimalMark::Point)?.nanoseconds(Unit::S)?;
    (hours.map_or(Some(0), whole)?.checked_mul(HOUR)?)
        .checked_add(days)?
        .checked_add(seconds.checked_add(minutes * 60 * SECOND)?)
}

/// Nanoseconds in `24:06`, taken as minutes and seconds.
pub fn parse_minutes(text: &[u8]) -> Option<i64> {
    let (minutes, [b':', seconds @ ..]) = text.split_at(digit_count(text)) else {
        return None;
    };
    let seconds = whole(seconds).filter(|&value| seconds.len() == 2 && value < 60)?;
    (whole(minutes)? * 60 + seconds).checked_mul(SECOND)
}

/// Nanoseconds in `1h2m3.5s` as Go writes it, `2 min 3 s`, or ISO 8601's `PT2M3.5S`.
pub fn parse_with_units(text: &[u8]) -> Option<i64> {
    text.first()
        .filter(|first| matches!(first, b'0'..=b'9' | b'P'))?;
    let text = str::from_utf8(text).ok()?;
    let is_iso = text.starts_with('P') && text.contains('T');
    let text = match is_iso {
        true => text[1..].replace('T', "").to_lowercase(),
        false if text.starts_with(|first: char| first.is_ascii_digit()) => text.to_owned(),
        false => return None,
    };
    let is_numeric = |character: char| character.is_ascii_digit() || character == '.';
    let (mut rest, mut total) = (text.as_str(), None);
    while !rest.is_empty() {
        let (number, after) = rest.split_at(rest.find(|it| !is_numeric(it))?);
        let word;
        (word, rest) = after.split_at(after.find(is_numeric).unwrap_or(after.len()));
        let unit = match word.trim() {
            "m" => Unit::Min,
            "d" => Unit::D,
            word => Unit::from_word(word)?,
        };
        let part = Number::parse(number.as_bytes(), DecimalMark::Point)?.nanoseconds(unit)?;
        total = Some(part.checked_add(total.unwrap_or(0))?);
    }
    total
}

fn whole(text: &[u8]) -> Option<i64> {
    let fits = digit_count(text) == text.len() && text.len() <= 9;
    str::from_utf8(text).ok().filter(|_| fits)?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_tools_spelling() {
        let expected = Some(2 * DAY + HOUR + 24 * 60 * SECOND + 6_500_000_000);
        for text in [
            "49:24:06.5",
            "2 days 01:24:06.500000",
            "2 days, 1:24:06.5",
            "2.01:24:06.5000000",
            "2-01:24:06.5",
        ] {
            assert_eq!(parse_clock(text.as_bytes()), expected, "{text}");
        }
        for text in ["49h24m6.5s", "P2DT1H24M6.5S", "2d 1h 24 min 6500 ms"] {
            assert_eq!(parse_with_units(text.as_bytes()), expected, "{text}");
        }
    }

    #[test]
    fn refuses_addresses_and_words() {
        for text in [
            "00:11:22:33:44:55",
            "10.0.0.1:80",
            "1:2:3",
            "8:30",
            "PT",
            "2 cats",
            "999999999:00:00",
        ] {
            let text = text.as_bytes();
            assert_eq!(parse_clock(text).or(parse_with_units(text)), None);
        }
    }
}
