//! Figures from a fine solution, with their error judged from a coarser one.

use super::profile::Profile;
use super::spikes::Spikes;
use crate::Estimate;
use crate::answers::{Answers, Delay};
use crate::solve::waits::Waits;

/// The margin is this many times the distance between the two solutions.
const SAFETY: f64 = 2.0;
/// Two curves may cross at the very time asked about, so they are also compared these shares of it away.
const PROBES: [f64; 5] = [-0.2, -0.09, 0.0, 0.08, 0.21];
/// Beyond a fall by e to this power, an element is a smaller share of the time, and so are those.
const NEAR_TAIL: f64 = 7.0;

/// A small loss is read where the polynomials of a steep element nearly cancel.
const STEEP_ROUNDING: f64 = 1e-7;

/// The coarse solution has fewer polynomials, a longer slot and a sparser grid of steps.
pub(super) struct BoundedSolution {
    pub fine: Waits<Profile>,
    pub coarse: Waits<Profile>,
    /// The relative error that is assumed even where the two agree.
    pub least_error: f64,
    /// The probability that the cut-off may have moved.
    pub cut_off_tail: f64,
    /// In seconds.
    pub cut_off: f64,
    /// The seconds by which rounding may have moved a single delay.
    pub resolution: f64,
    /// The seconds over which steps in the distribution may have been smoothed.
    pub blur: f64,
    /// The room in services, where smoothing may in effect have moved its end by one of them.
    pub blurred_room: Option<f64>,
    pub spikes: Spikes,
    /// What the mean lacks from service times beyond the lattice.
    pub missing_mean: f64,
}

impl BoundedSolution {
    fn compare(&self, other_error: f64, of: impl Fn(&Waits<Profile>) -> f64) -> Estimate {
        let (fine, coarse) = (of(&self.fine), of(&self.coarse));
        Estimate::around(
            fine,
            SAFETY * (fine - coarse).abs() + self.least_error * fine + other_error,
        )
    }

    /// The error of P(delay > `time`), whose value is about `size`.
    fn tail_margin(&self, delay: Delay, time: f64, size: f64) -> f64 {
        let spread = (NEAR_TAIL / size.ln().abs()).min(1.0);
        let relative = |probe: f64| {
            let [fine, coarse] = [&self.fine, &self.coarse]
                .map(|waits| waits.survival(delay, (1.0 + spread * probe) * time));
            (fine - coarse).abs() / fine.max(size).max(f64::MIN_POSITIVE)
        };
        let largest = PROBES.into_iter().map(relative).fold(0.0, f64::max);
        let wait = match delay {
            Delay::Wait => time,
            Delay::Sojourn => time - (self.fine.mean(Delay::Sojourn) - self.fine.mean(Delay::Wait)),
        };
        size.max(f64::MIN_POSITIVE) * (SAFETY * (largest + self.misadmitted()) + self.least_error)
            + self.cut_off_tail
            + self.spikes.doubt_at(wait) / (1.0 - self.fine.loss())
    }

    /// The doubt of admission, as a share of the jobs admitted.
    fn misadmitted(&self) -> f64 {
        self.spikes.doubt_of_admission / (1.0 - self.fine.loss())
    }
}

impl Answers for BoundedSolution {
    fn mean(&self, delay: Delay) -> Estimate {
        let moved = self.blurred_room.map_or(0.0, |room| {
            self.cut_off / room * (room * self.fine.loss()).min(1.0)
        });
        self.compare(
            (self.cut_off_tail + SAFETY * self.misadmitted()) * self.cut_off
                + self.missing_mean
                + moved,
            |waits| waits.mean(delay) + self.missing_mean,
        )
    }

    fn survival(&self, time: f64) -> Estimate {
        let value = self.fine.survival(Delay::Wait, time);
        let nearby = [(time - self.blur).max(0.0), time + self.blur]
            .into_iter()
            .filter(|&near| near != time);
        let step = nearby
            .map(|near| (self.fine.survival(Delay::Wait, near) - value).abs())
            .fold(0.0, f64::max);
        Estimate::around(value, self.tail_margin(Delay::Wait, time, value) + step)
    }

    fn inverse_survival(&self, delay: Delay, probability: f64) -> Estimate {
        let value = self.fine.inverse_survival(delay, probability);
        let margin = self.tail_margin(delay, value, probability);
        let [low, high] = [margin, -margin].map(|change| {
            self.fine
                .inverse_survival(delay, (probability + change).max(0.0))
        });
        let coarse = self.coarse.inverse_survival(delay, probability);
        let blur = if high > 0.0 {
            self.resolution + self.blur
        } else {
            0.0
        };
        Estimate {
            value,
            low: (low.min(value).min(coarse) - blur).max(0.0),
            high: high.max(value).max(coarse) + blur,
        }
    }

    fn loss(&self) -> Estimate {
        // Each service of room divides the loss by about the same factor.
        let loss = self.fine.loss();
        let moved = self
            .blurred_room
            .map_or(0.0, |room| loss.powf(1.0 - room.recip()) - loss);
        let doubt = SAFETY * self.spikes.doubt_of_admission + STEEP_ROUNDING * loss;
        self.compare(self.cut_off_tail + moved + doubt, Waits::loss)
    }

    fn finding(&self, jobs: u32) -> Option<Estimate> {
        self.fine.finding(jobs)?;
        Some(self.compare(
            self.cut_off_tail + self.spikes.doubt_at(0.0) + SAFETY * self.spikes.doubt_of_admission,
            |waits| waits.finding(jobs).unwrap_or(0.0),
        ))
    }

    fn tail_floor(&self) -> f64 {
        1e-9
    }
}
