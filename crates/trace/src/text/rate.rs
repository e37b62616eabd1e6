//! Rates as dashboards write them: `16.9 req/s`, `1.2K ops/min`, `30 rpm`.

use super::number::Number;
use crate::options::{DecimalMark, Unit};

/// The time that a word such as `rps` is per.
pub fn abbreviated_unit(word: &str) -> Option<Unit> {
    match word {
        "rps" | "qps" | "tps" | "pps" | "cps" | "eps" | "iops" | "reqps" | "hz" => Some(Unit::S),
        "rpm" | "qpm" | "tpm" | "cpm" | "opm" => Some(Unit::Min),
        _ => None,
    }
}

/// Arrivals a second.
pub fn parse(text: &[u8], mark: DecimalMark) -> Option<f64> {
    text.first().filter(|first| first.is_ascii_digit())?;
    text.last().filter(|&&last| last >= b'a')?;
    let text = str::from_utf8(text).ok()?;
    let (number, suffix) = text.split_at(
        text.find(char::is_alphabetic)?
            .min(text.find('/').unwrap_or(text.len())),
    );
    let number = Number::parse(number.trim().as_bytes(), mark)?.value();
    let (scale, suffix) = match suffix.split_once(' ') {
        Some(("K" | "k", rest)) => (1e3, rest),
        Some(("M" | "Mil", rest)) => (1e6, rest),
        _ => (1.0, suffix),
    };
    let unit = match suffix.split_once('/') {
        Some((what, _)) if !COUNTED.contains(&what) => return None,
        Some((_, "m")) => Unit::Min,
        Some((_, per)) => Unit::from_word(per)?,
        None => abbreviated_unit(suffix)?,
    };
    Some(number * scale / unit.seconds())
}

/// What a rate of arrivals may count, unlike the bytes in `kB/s`.
const COUNTED: &[&str] = &[
    "", "req", "reqs", "requests", "op", "ops", "c", "p", "rd", "wr", "io", "evt", "events", "msg",
    "msgs", "rec", "rows", "calls", "jobs", "pkt", "packets", "queries",
];
