//! Units of time: their names in a file, and their lengths.

use crate::choice::Choice;
use crate::options::Unit;

impl Unit {
    pub(crate) fn from_word(word: &str) -> Option<Self> {
        Some(match word {
            "s" | "sec" | "secs" | "second" | "seconds" => Self::S,
            "ms" | "msec" | "msecs" | "milli" | "millis" | "millisec" => Self::Ms,
            "millisecond" | "milliseconds" | "мс" | "ミリ秒" | "毫秒" => Self::Ms,
            "us" | "µs" | "μs" | "usec" | "usecs" | "µsec" | "micro" | "micros" => Self::Us,
            "microsec" | "microsecond" | "microseconds" => Self::Us,
            "ns" | "nsec" | "nsecs" | "nano" | "nanos" | "nanosecond" | "nanoseconds" => Self::Ns,
            "min" | "mins" | "minute" | "minutes" => Self::Min,
            "h" | "hr" | "hrs" | "hour" | "hours" => Self::H,
            "sek" | "sekunden" | "secondes" | "segundos" | "秒" => Self::S,
            "minuten" | "minutos" => Self::Min,
            "day" | "days" => Self::D,
            _ => return None,
        })
    }

    /// Its length as a multiple and a power of ten.
    #[inline]
    pub(super) fn nanoseconds(self) -> (u32, i32) {
        match self {
            Self::Ns => (1, 0),
            Self::Ticks => (1, 2),
            Self::Us => (1, 3),
            Self::Ms => (1, 6),
            Self::S => (1, 9),
            Self::Min => (60, 9),
            Self::H => (3600, 9),
            Self::D => (86_400, 9),
        }
    }

    /// Its name after "per".
    pub(crate) fn singular(self) -> &'static str {
        let label = self.label();
        label
            .strip_suffix('s')
            .filter(|_| self != Self::Ticks)
            .unwrap_or("100 ns")
    }

    pub(crate) fn seconds(self) -> f64 {
        let (multiple, power) = self.nanoseconds();
        f64::from(multiple) / 10_u32.pow((9 - power) as u32) as f64
    }
}
