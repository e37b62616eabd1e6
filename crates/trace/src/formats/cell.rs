//! The typed values of binary formats, written as the text cells that a table is read from.

use std::fmt::Display;
use std::io::Write;

use crate::options::Unit;
use crate::text::instant::SECOND;

/// Appends to a cell. Writing to memory cannot fail.
pub fn write(cell: &mut Vec<u8>, value: impl Display) {
    let _ = write!(cell, "{value}");
}

/// With all its digits. NaN, which stands for a missing value, leaves the cell empty.
pub fn write_float<F: Display + Into<f64> + Copy>(cell: &mut Vec<u8>, number: F) {
    if number.into().is_finite() {
        write(cell, number);
        mark_decimals(cell);
    }
}

/// `number` divided by 10 to the power of `scale`, exactly.
pub fn write_decimal(cell: &mut Vec<u8>, number: i128, scale: u32) {
    let (sign, size) = (if number < 0 { "-" } else { "" }, number.unsigned_abs());
    match (10_u128.checked_pow(scale), scale as usize) {
        (Some(1), _) => write(cell, number),
        (Some(one), digits) => {
            write(
                cell,
                format_args!("{sign}{}.{:0digits$}", size / one, size % one),
            );
            mark_decimals(cell);
        }
        (None, _) => {}
    }
}

/// With a fourth decimal, the point cannot be taken for a thousands mark.
fn mark_decimals(cell: &mut Vec<u8>) {
    if let [.., b'.', _, _, _] = cell[..] {
        cell.push(b'0');
    }
}

/// Nanoseconds since 1970 in ISO 8601. A time that is not in UTC is a local clock's reading.
pub fn write_instant(cell: &mut Vec<u8>, nanoseconds: i128, is_utc: bool) {
    let range = jiff::Timestamp::MIN.as_nanosecond()..=jiff::Timestamp::MAX.as_nanosecond();
    let instant =
        (range.contains(&nanoseconds)).then(|| jiff::Timestamp::from_nanosecond(nanoseconds).ok());
    match instant.flatten() {
        Some(instant) => {
            write(cell, instant);
            if !is_utc {
                cell.pop();
            }
        }
        None => write(cell, "out of range"),
    }
}

/// The nanoseconds in a unit.
pub fn tick(unit: Unit) -> i64 {
    (unit.seconds() * 1e9).round() as i64
}

/// Days since 1970 in ISO 8601.
pub fn write_date(cell: &mut Vec<u8>, days: i64) {
    write_instant(cell, i128::from(days) * 86_400 * i128::from(SECOND), false);
    if cell.ends_with(b"T00:00:00") {
        cell.truncate(cell.len() - "T00:00:00".len());
    }
}

/// A time of day or an elapsed time, as hours (any number of them), minutes and seconds.
pub fn write_clock(cell: &mut Vec<u8>, nanoseconds: i64) {
    let sign = if nanoseconds < 0 { "-" } else { "" };
    let (seconds, fraction) = ((nanoseconds / SECOND).abs(), (nanoseconds % SECOND).abs());
    let (hours, minutes, seconds) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
    write(
        cell,
        format_args!("{sign}{hours:02}:{minutes:02}:{seconds:02}"),
    );
    if fraction > 0 {
        write(cell, format!(".{fraction:09}").trim_end_matches('0'));
    }
}

/// An IEEE 754 half-precision number, which Rust has no stable type for.
pub fn half_to_float(bits: u16) -> f32 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f32::from(bits & 1023));
    let size = match exponent {
        0 => libm::ldexpf(fraction, -24),
        31 => f32::NAN,
        _ => libm::ldexpf(fraction + 1024.0, exponent - 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}
