//! Quantities as people type and read them: `5 ms`, `10 Mbit/s`, `64kB`, `0,7`.

/// Text that cannot be read as the quantity asked for. Its message quotes the text.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("\"{text}\" is not {expected}")]
pub struct UnitError {
    text: String,
    expected: &'static str,
}

const TIME_UNITS: &[(&[&str], f64)] = &[
    (&["", "s", "sec", "secs", "second", "seconds"], 1.0),
    (&["ms", "msec"], 1e-3),
    (&["us", "µs", "μs", "usec"], 1e-6),
    (&["ns", "nsec"], 1e-9),
    (&["min", "mins", "minute", "minutes"], 60.0),
    (&["h", "hr", "hour", "hours"], 3600.0),
    (&["d", "day", "days"], 86_400.0),
];

/// A plain number or a percentage, with a decimal point or comma.
pub fn parse_number(text: &str) -> Result<f64, UnitError> {
    parse(text, "a number, such as 0.7", |unit| match unit {
        "" => Some(1.0),
        "%" => Some(0.01),
        _ => None,
    })
}

/// A time in seconds. A bare number is seconds.
pub fn parse_time(text: &str) -> Result<f64, UnitError> {
    parse(text, "a time, such as 5 ms or 0.2 s", |unit| {
        let unit = unit.to_lowercase();
        let known = TIME_UNITS.iter().find(|(names, _)| names.contains(&&*unit));
        known.map(|&(_, seconds)| seconds)
    })
}

/// An amount of data in bytes. A bare number is bytes.
pub fn parse_bytes(text: &str) -> Result<f64, UnitError> {
    parse(text, "a size, such as 64 kB or 1 MiB", |unit| {
        bits_in(unit, 8.0).map(|bits| bits / 8.0)
    })
}

/// A link's speed in bits a second. A bare number is bits a second.
pub fn parse_bit_rate(text: &str) -> Result<f64, UnitError> {
    parse(text, "a rate, such as 10 Mbit/s or 2 MB/s", |unit| {
        let amount = unit.strip_suffix("/s").or(unit.strip_suffix("ps"));
        bits_in(amount.unwrap_or(unit), 1.0)
    })
}

/// Bits in a unit such as `kB` or `Mbit`. A prefix alone counts `bare` bits.
fn bits_in(unit: &str, bare: f64) -> Option<f64> {
    let names = [
        ("bytes", 8.0),
        ("byte", 8.0),
        ("bits", 1.0),
        ("bit", 1.0),
        ("B", 8.0),
        ("b", 1.0),
    ];
    let (prefix, bits) = names
        .iter()
        .find_map(|&(name, bits)| Some((unit.strip_suffix(name)?, bits)))
        .unwrap_or((unit, bare));
    let multiple = match &*prefix.to_lowercase() {
        "" => 1.0,
        "k" => 1e3,
        "m" => 1e6,
        "g" => 1e9,
        "t" => 1e12,
        "ki" => 1024.0,
        "mi" => 1024.0 * 1024.0,
        "gi" => 1024.0 * 1024.0 * 1024.0,
        _ => return None,
    };
    Some(multiple * bits)
}

fn parse(
    text: &str,
    expected: &'static str,
    scale_of: impl Fn(&str) -> Option<f64>,
) -> Result<f64, UnitError> {
    let refuse = |expected| UnitError {
        text: text.to_owned(),
        expected,
    };
    let trimmed = text.trim();
    let end = trimmed.rfind(|c: char| c.is_ascii_digit() || c == '.');
    let (digits, unit) = trimmed.split_at(end.map_or(0, |last| last + 1));
    if let Some((whole, fraction)) = digits.split_once(',')
        && fraction.len() == 3
        && (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
    {
        return Err(refuse(
            "clear: its comma may mark thousands or decimals. Leave it out, or use a point",
        ));
    }
    let number: Option<f64> = digits.replacen(',', ".", 1).parse().ok();
    number
        .zip(scale_of(unit.trim()))
        // Dividing keeps 5 ms equal to 0.005 to the last bit.
        .map(|(number, scale)| match scale < 1.0 {
            true => number / scale.recip().round(),
            false => number * scale,
        })
        .filter(|value| value.is_finite())
        .ok_or_else(|| refuse(expected))
}

/// `value` to so many significant digits, without trailing zeros; with an exponent when extreme.
pub fn format_digits(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".to_owned();
    }
    let rounded = round_to_digits(value, digits);
    if (1e-4..1e9).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// `value` rounded to so many significant decimal digits.
pub fn round_to_digits(value: f64, digits: usize) -> f64 {
    let text = format!("{value:.*e}", digits.saturating_sub(1));
    text.parse().unwrap_or(value)
}

/// `value` to three significant digits.
pub fn format_number(value: f64) -> String {
    format_digits(value, 3)
}

/// A whole number with its thousands marked: `19,366`.
pub fn format_count(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", format_count(count / 1000), count % 1000),
    }
}

/// The unit that suits a time of this many seconds, and its length in seconds.
pub fn time_unit(seconds: f64) -> (&'static str, f64) {
    match seconds.abs() {
        0.0 => ("s", 1.0),
        ..0.9995e-6 => ("ns", 1e-9),
        ..0.9995e-3 => ("µs", 1e-6),
        ..0.9995 => ("ms", 1e-3),
        ..600.0 => ("s", 1.0),
        ..7200.0 => ("min", 60.0),
        ..259_200.0 => ("h", 3600.0),
        _ => ("d", 86_400.0),
    }
}

/// To three digits, in the unit that suits it: `12.3 ms`.
pub fn format_time(seconds: f64) -> String {
    let (unit, length) = time_unit(seconds);
    format!("{} {unit}", format_number(seconds / length))
}

/// To three digits, with a decimal prefix: `64 kB`.
pub fn format_bytes(bytes: f64) -> String {
    with_prefix(bytes, "B")
}

/// To three digits, with a decimal prefix: `1.5 Mbit/s`.
pub fn format_bit_rate(bits_per_second: f64) -> String {
    with_prefix(bits_per_second, "bit/s")
}

/// The decimal prefix that suits a value, and what it multiplies by.
pub fn prefix_of(value: f64) -> (&'static str, f64) {
    [("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3)]
        .into_iter()
        .find(|&(_, multiple)| value >= 0.9995 * multiple)
        .unwrap_or(("", 1.0))
}

fn with_prefix(value: f64, unit: &str) -> String {
    let (prefix, multiple) = prefix_of(value);
    format!("{} {prefix}{unit}", format_number(value / multiple))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_people_type() {
        assert_eq!(parse_time("5ms"), Ok(0.005));
        assert_eq!(parse_time(" 1,5 min "), Ok(90.0));
        assert_eq!(parse_time("2e-3"), Ok(0.002));
        assert_eq!(parse_time("250 µs"), Ok(0.00025));
        assert_eq!(parse_number("0,7"), Ok(0.7));
        assert_eq!(parse_number("0,125"), Ok(0.125));
        assert_eq!(parse_number("70 %"), Ok(0.7));
        assert_eq!(parse_bytes("64kB"), Ok(64_000.0));
        assert_eq!(parse_bytes("1 MiB"), Ok(1_048_576.0));
        assert_eq!(parse_bit_rate("10Mbps"), Ok(1e7));
        assert_eq!(parse_bit_rate("10 Mbit/s"), Ok(1e7));
        assert_eq!(parse_bit_rate("2 MB/s"), Ok(1.6e7));
    }

    #[test]
    fn refusals_quote_the_text() {
        for text in ["", "fast", "NaN", "inf", "1e999", "5 parsecs", "1,500 ms"] {
            let message = parse_time(text).unwrap_err().to_string();
            assert!(message.contains(&format!("\"{text}\"")), "{message}");
        }
    }

    #[test]
    fn writes_three_digits_and_a_fitting_unit() {
        assert_eq!(format_time(0.0123456), "12.3 ms");
        assert_eq!(format_time(0.99999), "1 s");
        assert_eq!(format_time(3501.7), "58.4 min");
        assert_eq!(format_number(3.76227e-8), "3.76e-8");
        assert_eq!(format_count(1_019_066), "1,019,066");
        assert_eq!(format_bit_rate(1.5e6), "1.5 Mbit/s");
    }
}
