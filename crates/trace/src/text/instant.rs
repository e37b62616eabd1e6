//! Times as whole nanoseconds.

use crate::error::Cause;

/// In nanoseconds.
pub const SECOND: i64 = 1_000_000_000;
pub const HOUR: i64 = 3600 * SECOND;
pub const DAY: i64 = 86_400 * SECOND;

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
