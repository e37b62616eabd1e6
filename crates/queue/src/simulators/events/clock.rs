//! Time as a whole number of very short ticks.
//!
//! A clock in floating-point seconds loses a digit with each tenfold of the run: after 10⁷ service
//! times it cannot tell a tie from a wait. Sums of ticks are exact however long the run.

/// A time or a duration.
pub(super) type Ticks = i128;

/// A mean service time is from 2⁶⁰ to 2⁶¹ ticks, so any duration above 1/256 of it is exact.
const TICKS_PER_SERVICE_LOG2: i32 = 60;
/// Longer durations, of over 10¹⁰ mean service times, are cut to this. Such a gap empties the queue
/// all the same, and it takes 2³¹ of them to overflow the clock.
const MAX_DURATION: f64 = (1_u128 << 96) as f64;

/// Converts between seconds and ticks, by a power of two so that no digit is lost.
#[derive(Clone, Copy)]
pub(super) struct TimeScale {
    ticks_per_second: f64,
}

impl TimeScale {
    pub fn new(mean_service: f64) -> Self {
        let exponent = TICKS_PER_SERVICE_LOG2 - mean_service.log2().floor() as i32;
        Self {
            ticks_per_second: 2_f64.powi(exponent),
        }
    }

    pub fn ticks(self, seconds: f64) -> Ticks {
        (seconds * self.ticks_per_second).min(MAX_DURATION) as Ticks
    }

    /// As [`Self::ticks`], for a time since the start, which is never cut short.
    pub fn instant(self, seconds: f64) -> Ticks {
        (seconds * self.ticks_per_second) as Ticks
    }

    pub fn seconds(self, ticks: Ticks) -> f64 {
        ticks as f64 / self.ticks_per_second
    }
}
