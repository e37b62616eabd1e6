//! The ways in which a number can be a date.

use crate::choice::Choice;
use crate::options::Unit;

/// Seconds since 1970 that are taken for a date: 1979 to 2106.
const UNIX_SECONDS: std::ops::Range<f64> = 3e8..4.3e9;
/// The same for the rarer origins, which must not claim other numbers: 2000 to 2050.
const RECENT_SECONDS: std::ops::Range<f64> = 946_684_800.0..2_524_608_000.0;

/// A unit, and the date from which it is counted.
#[derive(Clone, Copy, PartialEq)]
pub struct Epoch {
    pub unit: Unit,
    /// Units from the origin to 1970.
    pub until_1970: u64,
    year: u16,
}

impl Epoch {
    pub const SPREADSHEET: Self = Self::new(Unit::D, 25_569, 1900);
    /// Windows' FILETIME, .NET's ticks, and Chromium's microseconds.
    const OTHERS: [Self; 3] = [
        Self::new(Unit::Ticks, 116_444_736_000_000_000, 1601),
        Self::new(Unit::Ticks, 621_355_968_000_000_000, 1),
        Self::new(Unit::Us, 11_644_473_600_000_000, 1601),
    ];

    const fn new(unit: Unit, until_1970: u64, year: u16) -> Self {
        Self {
            unit,
            until_1970,
            year,
        }
    }

    /// The one in which both numbers are dates of our time, in `unit` if that is known.
    pub fn of(low: f64, high: f64, unit: Option<Unit>) -> Option<Self> {
        let unix =
            [Unit::S, Unit::Ms, Unit::Us, Unit::Ns, Unit::Ticks].map(|it| Self::new(it, 0, 1970));
        let all = Self::OTHERS.into_iter().chain(unix);
        all.filter(|_| high < 1.2 * low).find(|epoch| {
            unit.is_none_or(|unit| unit == epoch.unit) && epoch.holds(low) && epoch.holds(high)
        })
    }

    pub fn holds(self, number: f64) -> bool {
        let is_usual = self.until_1970 == 0 && self.unit != Unit::Ticks;
        let range = if is_usual {
            UNIX_SECONDS
        } else {
            RECENT_SECONDS
        };
        range.contains(&self.seconds_since_1970(number))
    }

    pub fn seconds_since_1970(self, number: f64) -> f64 {
        (number - self.until_1970 as f64) * self.unit.seconds()
    }

    pub fn label(self) -> String {
        let year = if self.year == 1 { "the year " } else { "" };
        format!("{} since {year}{}", self.unit.label(), self.year)
    }
}
