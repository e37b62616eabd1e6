//! Metrics from a fine solution, with their error judged from a coarser one.

use super::atoms::Atoms;
use super::piecewise::PiecewisePolynomial;
use crate::estimate::Estimate;
use crate::metrics::{Delay, Metrics};
use crate::solvers::delays::DelayDistribution;
use crate::solvers::jumps::Jumps;

/// The margin is this many times the distance between the two solutions.
const SAFETY: f64 = 2.0;
/// The same for the tail of a pool, which bends more sharply at each multiple of the service time.
const POOL_SAFETY: f64 = 4.0;
/// The same for what the tail changes by over a shift, as smoothing reaches a little further.
const STEP_SAFETY: f64 = 1.25;
/// At 0 the shift leaves out the spacing of the jumps, and can look to one side only.
const STEP_SAFETY_AT_ZERO: f64 = 4.0;
/// A smooth tail crosses each of a staircase's jumps about half way between them.
const SPACING_SHARE: f64 = 0.75;
/// Smoothing moves the work both ways, so the mean changes only by what crosses 0. That is taken to
/// be at most this share of the smoothing, for each job that waits and has a discrete step.
const SMOOTHED_MEAN_SHARE: f64 = 1.0 / 24.0;
/// The two tails may happen to cross at the time t asked about, which would hide their error. So
/// they are compared at t (1 + offset) for each of these.
const OFFSETS: [f64; 5] = [-0.2, -0.09, 0.0, 0.08, 0.21];
/// The offsets should span about one element. Far out in the tail an element is a smaller fraction
/// of t, so below a tail probability p of e⁻⁷ they shrink by the factor 7 / |ln p|.
const NEAR_TAIL_EXPONENT: f64 = 7.0;

/// The relative round-off of a loss. It is summed over the top of a steep element, where the
/// polynomials nearly cancel.
const STEEP_ROUNDING: f64 = 1e-7;

/// The coarse solution has fewer polynomials, a longer slot and a sparser grid of steps.
pub(super) struct BoundedSolution {
    pub fine: DelayDistribution<PiecewisePolynomial>,
    pub coarse: DelayDistribution<PiecewisePolynomial>,
    /// The relative error that is assumed even where the two agree.
    pub min_relative_error: f64,
    /// The probability that the cut-off may have moved.
    pub cut_off_tail: f64,
    /// In seconds.
    pub cut_off: f64,
    /// Whether several servers share the jobs. The work then does not tell how many are present.
    pub is_pool: bool,
    /// The share of its length by which rounding may have moved a step. It counts beside the sharp
    /// bends that a service table makes, where elements are narrow enough to show the grid.
    pub grid_shift: f64,
    /// The seconds by which rounding may have moved a single delay.
    pub resolution: f64,
    /// The seconds over which jumps in the distribution may have been smoothed.
    pub smoothing: f64,
    /// Those that were smoothed.
    pub jumps: Jumps,
    /// The buffer in mean services, if jumps were smoothed. That may act like a buffer one service
    /// longer or shorter.
    pub smoothed_limit: Option<f64>,
    pub atoms: Atoms,
    /// What the mean lacks from service times beyond the lattice.
    pub missing_mean: f64,
}

impl BoundedSolution {
    /// A metric of the fine solution, with the error that the coarse one shows and `other_error`.
    fn compare(
        &self,
        other_error: f64,
        of: impl Fn(&DelayDistribution<PiecewisePolynomial>) -> f64,
    ) -> Estimate {
        let (fine, coarse) = (of(&self.fine), of(&self.coarse));
        Estimate::around(
            fine,
            SAFETY * (fine - coarse).abs() + self.min_relative_error * fine + other_error,
        )
    }

    /// The error of P(delay > `time`), whose value is about `size`.
    fn tail_margin(&self, delay: Delay, time: f64, size: f64) -> f64 {
        let spread = (NEAR_TAIL_EXPONENT / size.ln().abs()).min(1.0);
        let relative = |offset: f64| {
            let [fine, coarse] = [&self.fine, &self.coarse]
                .map(|delays| delays.survival(delay, (1.0 + spread * offset) * time));
            (fine - coarse).abs() / fine.max(size).max(f64::MIN_POSITIVE)
        };
        let largest = OFFSETS.into_iter().map(relative).fold(0.0, f64::max);
        let wait = match delay {
            Delay::Wait => time,
            Delay::Sojourn => time - (self.fine.mean(Delay::Sojourn) - self.fine.mean(Delay::Wait)),
        };
        size.max(f64::MIN_POSITIVE)
            * (if self.is_pool { POOL_SAFETY } else { SAFETY }
                * (largest + self.relative_admission_error())
                + self.min_relative_error)
            + self.cut_off_tail
            + self.atoms.error_at(wait) / (1.0 - self.fine.loss())
    }

    /// The seconds by which the tail at this time may be early or late. The jump at 0 is exact.
    fn shift_at(&self, time: f64) -> f64 {
        let spacing = if time > 0.0 { self.jumps.spacing } else { 0.0 };
        self.smoothing.max(SPACING_SHARE * spacing) + self.grid_shift * time
    }

    /// The jobs that may be wrongly admitted or blocked, as a fraction of those admitted.
    fn relative_admission_error(&self) -> f64 {
        self.atoms.admission_error / (1.0 - self.fine.loss())
    }
}

impl Metrics for BoundedSolution {
    fn mean(&self, delay: Delay) -> Estimate {
        let moved = self.smoothed_limit.map_or(0.0, |buffer| {
            self.cut_off / buffer * (buffer * self.fine.loss()).min(1.0)
        });
        self.compare(
            (self.cut_off_tail + SAFETY * self.relative_admission_error()) * self.cut_off
                + self.missing_mean
                + moved
                + SMOOTHED_MEAN_SHARE
                    * self.jumps.share
                    * self.smoothing
                    * self.fine.survival(Delay::Wait, 0.0),
            |delays| delays.mean(delay) + self.missing_mean,
        )
    }

    fn survival(&self, delay: Delay, time: f64) -> Estimate {
        let value = self.fine.survival(delay, time);
        let shift = self.shift_at(time);
        let nearby = [(time - shift).max(0.0), time + shift]
            .into_iter()
            .filter(|&near| near != time);
        let step = nearby
            .map(|near| (self.fine.survival(delay, near) - value).abs())
            .fold(0.0, f64::max);
        let safety = if time > 0.0 {
            STEP_SAFETY
        } else {
            STEP_SAFETY_AT_ZERO
        };
        Estimate::around(value, self.tail_margin(delay, time, value) + safety * step)
    }

    fn inverse_survival(&self, delay: Delay, probability: f64) -> Estimate {
        let value = self.fine.inverse_survival(delay, probability);
        let margin = self.tail_margin(delay, value, probability);
        let [low, high] = [margin, -margin].map(|change| {
            self.fine
                .inverse_survival(delay, (probability + change).max(0.0))
        });
        let coarse = self.coarse.inverse_survival(delay, probability);
        let smoothing = if high > 0.0 {
            self.resolution + self.shift_at(value)
        } else {
            0.0
        };
        Estimate {
            value,
            low: (low.min(value).min(coarse) - smoothing).max(0.0),
            high: high.max(value).max(coarse) + smoothing,
        }
    }

    fn loss(&self) -> Estimate {
        // The loss falls about geometrically with the buffer, which tells what one service is worth.
        let loss = self.fine.loss();
        let moved = self
            .smoothed_limit
            .map_or(0.0, |buffer| loss.powf(1.0 - buffer.recip()) - loss);
        let other = SAFETY * self.atoms.admission_error + STEEP_ROUNDING * loss;
        self.compare(self.cut_off_tail + moved + other, DelayDistribution::loss)
    }

    fn p_found(&self, jobs: u32) -> Option<Estimate> {
        self.fine.p_found(jobs).filter(|_| !self.is_pool)?;
        Some(self.compare(
            self.cut_off_tail + self.atoms.error_at(0.0) + SAFETY * self.atoms.admission_error,
            |delays| delays.p_found(jobs).unwrap_or(0.0),
        ))
    }

    fn tail_floor(&self) -> f64 {
        1e-9
    }
}
