//! Metrics and their bounds from the two iterates.

use super::iterates::{Iteration, TAIL_FLOOR};
use crate::estimate::Estimate;
use crate::metrics::{Delay, Metrics};
use crate::solvers::delays::{DelayDistribution, ListedLevels};
use crate::solvers::jumps::Jumps;
use crate::solvers::tail_bound::TailBound;

/// What the transforms' round-off may add to a tail probability.
const ROUND_OFF: f64 = 1e-12;

/// Bounds for the queue on the lattice, without a cut-off.
pub(super) struct Bounds {
    below: DelayDistribution<ListedLevels>,
    above: DelayDistribution<ListedLevels>,
    slot: f64,
    /// The iterate from above bounds only the queue cut off at K. The uncut one is longer only on
    /// paths that rise by more than K, so the tail bound at K covers the difference.
    cut_off_tail: f64,
    /// In seconds. The mean is the tail's integral, so its error is at most this times the tail's.
    span: f64,
    bound: TailBound,
}

impl Bounds {
    pub fn of(iteration: &Iteration) -> Self {
        let Iteration {
            input,
            walk,
            bound,
            top,
            ..
        } = iteration;
        let (mut below, mut above) = (Vec::new(), Vec::new());
        for service in &walk.services {
            let [low, high] =
                iteration.weighted_tails(walk.arrivals_of(service, input.states.len()).as_slice());
            below.push((
                service.slots,
                ListedLevels {
                    tails: low,
                    blocked: 0.0,
                },
            ));
            above.push((
                service.slots,
                ListedLevels {
                    tails: high,
                    blocked: 0.0,
                },
            ));
        }
        let slot = iteration.slot();
        Self {
            below: DelayDistribution::new(input, slot, below),
            above: DelayDistribution::new(input, slot, above),
            slot,
            cut_off_tail: bound.bound_at(*top as f64),
            bound: *bound,
            span: (*top as f64 + 1.0 + bound.rate.recip()) * slot,
        }
    }

    /// For a quantity that moves by `scale` times an error in the tail.
    fn between(
        &self,
        scale: f64,
        of: impl Fn(&DelayDistribution<ListedLevels>) -> f64,
    ) -> Estimate {
        let (low, high) = (of(&self.below), of(&self.above));
        Estimate {
            value: 0.5 * (low + high),
            low: (low.min(high) - scale * ROUND_OFF).max(0.0),
            high: low.max(high) + scale * (ROUND_OFF + self.cut_off_tail),
        }
    }
}

impl Metrics for Bounds {
    fn mean(&self, delay: Delay) -> Estimate {
        self.between(self.span, |delays| delays.mean(delay))
    }

    fn survival(&self, delay: Delay, time: f64) -> Estimate {
        self.between(1.0, |delays| delays.survival(delay, time))
    }

    fn inverse_survival(&self, delay: Delay, probability: f64) -> Estimate {
        let low = self.below.inverse_survival(delay, probability + ROUND_OFF);
        let high = match probability - ROUND_OFF - self.cut_off_tail {
            // The iterates cannot see this far; the tail bound can.
            ..=0.0 => self.bound.level_at(probability) * self.slot,
            within => self.above.inverse_survival(delay, within),
        };
        Estimate {
            value: self
                .above
                .inverse_survival(delay, probability)
                .max(low)
                .min(high),
            low,
            high,
        }
    }

    fn loss(&self) -> Estimate {
        Estimate::exact(0.0)
    }

    fn p_found(&self, jobs: u32) -> Option<Estimate> {
        self.below.p_found(jobs)?;
        Some(self.between(1.0, |delays| delays.p_found(jobs).unwrap_or(0.0)))
    }

    fn tail_floor(&self) -> f64 {
        TAIL_FLOOR
    }
}

/// A queue that had to be rounded, solved with a slot and with twice that slot, for Richardson
/// extrapolation.
pub(super) struct Extrapolated {
    pub fine: Bounds,
    pub coarse: Bounds,
    pub jumps: Jumps,
}

impl Extrapolated {
    /// The seconds over which jumps in the distribution may have been smoothed.
    fn smoothing(&self) -> f64 {
        match self.jumps.are_notable {
            true => self.jumps.spacing.max(2.0 * self.coarse.slot),
            false => 0.0,
        }
    }

    /// Rounding makes "above k slots" stand for "above k + ½".
    fn interpolated_survival(&self, delay: Delay, time: f64) -> Estimate {
        if time < self.coarse.slot {
            return self.extrapolate(2.0, |bounds| bounds.survival(delay, time));
        }
        self.extrapolate(4.0, |bounds| {
            let position = time / bounds.slot - 0.5;
            let [before, after] = [0.0, 1.0]
                .map(|more| bounds.survival(delay, (position.floor() + more) * bounds.slot));
            let value = before.value + position.fract() * (after.value - before.value);
            Estimate::around(value, before.margin())
        })
    }

    /// Errors of rounding at least halve with the slot, so the change bounds what remains.
    /// `ratio` is how much they shrink where the distributions are smooth.
    fn extrapolate(&self, ratio: f64, of: impl Fn(&Bounds) -> Estimate) -> Estimate {
        let (fine, coarse) = (of(&self.fine), of(&self.coarse));
        let change = fine.value - coarse.value;
        let margin = change.abs() + fine.margin() + coarse.margin();
        Estimate::around(fine.value + change / (ratio - 1.0), margin)
    }
}

impl Metrics for Extrapolated {
    fn mean(&self, delay: Delay) -> Estimate {
        self.extrapolate(4.0, |bounds| bounds.mean(delay))
    }

    fn survival(&self, delay: Delay, time: f64) -> Estimate {
        let smooth = self.interpolated_survival(delay, time);
        let smoothing = self.smoothing();
        if smoothing == 0.0 {
            return smooth;
        }
        let step = [(time - smoothing).max(0.0), time + smoothing]
            .map(|near| (self.fine.survival(delay, near).value - smooth.value).abs());
        Estimate::around(smooth.value, smooth.margin() + step[0].max(step[1]))
    }

    fn inverse_survival(&self, delay: Delay, probability: f64) -> Estimate {
        let [fine, coarse] =
            [&self.fine, &self.coarse].map(|bounds| bounds.inverse_survival(delay, probability));
        Estimate::around(
            fine.value,
            fine.margin() + (fine.value - coarse.value).abs() + self.fine.slot + self.jumps.spacing,
        )
    }

    fn loss(&self) -> Estimate {
        self.fine.loss()
    }

    fn p_found(&self, jobs: u32) -> Option<Estimate> {
        self.fine.p_found(jobs)?;
        Some(self.extrapolate(2.0, |bounds| {
            bounds.p_found(jobs).unwrap_or(Estimate::exact(0.0))
        }))
    }

    fn tail_floor(&self) -> f64 {
        TAIL_FLOOR
    }
}
