//! The capacities that a search may try, numbered from 0 in rising order.

use serde::{Deserialize, Serialize};

/// Rates run from 10⁻¹² to 10²⁴, which no real server or link is outside.
const FIRST_DECADE: i32 = -12;
const DECADES: u32 = 36;

/// Level 0 is no capacity at all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Levels {
    /// Whole servers, up to this many.
    Whole(u32),
    /// Every rate with this many significant digits, so that the one printed is the one tried.
    Digits(u32),
}

impl Levels {
    pub fn last(self) -> u32 {
        match self {
            Self::Whole(max) => max,
            Self::Digits(digits) => DECADES * per_decade(digits),
        }
    }

    pub fn capacity(self, level: u32) -> f64 {
        match (self, level) {
            (Self::Whole(_), _) | (_, 0) => level.into(),
            (Self::Digits(digits), _) => {
                let (decade, place) = (
                    (level - 1) / per_decade(digits),
                    (level - 1) % per_decade(digits),
                );
                let mantissa = f64::from(10_u32.pow(digits - 1) + place);
                match FIRST_DECADE + decade as i32 + 1 - digits as i32 {
                    exponent @ 0.. => mantissa * 10_f64.powi(exponent),
                    exponent => mantissa / 10_f64.powi(-exponent),
                }
            }
        }
    }

    /// The first level with this capacity or more, or else the last.
    pub fn at_least(self, capacity: f64) -> u32 {
        let is_enough = |level| self.capacity(level) >= capacity * (1.0 - 1e-12);
        first_holding(0, self.last(), 0, is_enough).unwrap_or(self.last())
    }

    pub fn round_up(self, capacity: f64) -> f64 {
        self.capacity(self.at_least(capacity))
    }
}

fn per_decade(digits: u32) -> u32 {
    9 * 10_u32.pow(digits - 1)
}

/// The first number from `min` to `max` at which `holds` does, given that it goes on holding from
/// there. Steps double from `min`, beginning with `stride`, so an answer near it is found quickly.
pub(crate) fn first_holding(
    min: u32,
    max: u32,
    stride: u32,
    mut holds: impl FnMut(u32) -> bool,
) -> Option<u32> {
    let (mut low, mut stride) = (min, stride);
    let mut high = loop {
        let probe = low.saturating_add(stride).min(max);
        if holds(probe) {
            break probe;
        }
        if probe == max {
            return None;
        }
        (low, stride) = (probe + 1, stride.saturating_mul(2).max(1));
    };
    while low < high {
        let middle = low + (high - low) / 2;
        match holds(middle) {
            true => high = middle,
            false => low = middle + 1,
        }
    }
    Some(high)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_round_up_to_their_digits() {
        let round_up = |rate| Levels::Digits(3).round_up(rate);
        assert_eq!(
            [0.0, 0.01231, 0.125, 999.2, 1.5e9].map(round_up),
            [0.0, 0.0124, 0.125, 1000.0, 1.5e9]
        );
        assert_eq!(Levels::Whole(9).round_up(7.01), 8.0);
        assert_eq!(Levels::Whole(9).round_up(70.0), 9.0);
    }

    #[test]
    fn the_search_finds_every_threshold() {
        for (threshold, stride) in (0..40).flat_map(|it| [(it, 0), (it, 7)]) {
            let expected = (3..=30).find(|&level| level >= threshold);
            assert_eq!(
                first_holding(3, 30, stride, |level| level >= threshold),
                expected
            );
        }
    }
}
