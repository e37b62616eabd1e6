//! The levels' distribution by whichever method is within its budget, and a result from that.

use nalgebra::DVector;

use super::slot::{MAX_SLOTS_IN_STEP, slot_of_steps};
use super::{band, iterated};
use crate::estimate::Estimate;
use crate::metrics::{Delay, Metrics};
use crate::queue::Queue;
use crate::result::{Algorithm, ErrorKind, ExtraMetrics, QueueResult};
use crate::solvers::delays::{DelayDistribution, ListedLevels};
use crate::solvers::input::MarkovInput;
use crate::solvers::lattice::Lattice;
use crate::solvers::tail_bound::TailBound;
use crate::solvers::walk::{HIGHEST_LEVEL, ServiceTime, Walk};

const MAX_LEVELS: f64 = 1e6;
/// Levels end where the tail bound is this. Arrivals may favour the phases whose tail is heaviest,
/// so a probability may be out by somewhat more.
const CUT_OFF_TAIL: f64 = 1e-20;
const ABSOLUTE_ERROR: f64 = 1e-15;
/// The relative errors of the two methods.
const ELIMINATED_ERROR: f64 = 1e-9;
const ITERATED_ERROR: f64 = 1e-7;

/// None if the input is not made of short tables on a lattice, or if its walk is too large.
pub(in crate::solvers) fn solve(
    input: &MarkovInput,
    queue: &Queue,
    extras: &ExtraMetrics,
) -> Option<QueueResult> {
    let solution = LevelSolution::new(input, queue)?;
    let how = solution.how.clone();
    Some(QueueResult::from_metrics(
        &solution,
        queue,
        extras,
        ErrorKind::Estimate,
        how,
    ))
}

struct LevelSolution {
    delays: DelayDistribution<ListedLevels>,
    /// In seconds.
    cut_off: f64,
    relative_error: f64,
    /// Whether the work can tell how many jobs are present, which takes one server.
    counts_jobs: bool,
    how: Algorithm,
}

impl LevelSolution {
    fn new(input: &MarkovInput, queue: &Queue) -> Option<Self> {
        let lattice = Lattice {
            slot: slot_of_steps(input)?,
            exact: true,
            density: MAX_SLOTS_IN_STEP as i64,
            service_density: MAX_SLOTS_IN_STEP as i64,
        };
        let walk = Walk::new(input, lattice, HIGHEST_LEVEL).ok()?;
        let bound = TailBound::of(input, &walk);
        let cut_off = bound.map_or(f64::INFINITY, |bound| bound.level_at(CUT_OFF_TAIL));
        let top = (cut_off + walk.reach() as f64).min(walk.limit.unwrap_or(HIGHEST_LEVEL) as f64);
        let (phases, top) = (
            input.states.len(),
            Some(top).filter(|&top| top < MAX_LEVELS)? as usize,
        );
        let (masses, relative_error) = match band::stationary(&walk, top, phases) {
            Some(masses) => (masses, ELIMINATED_ERROR),
            None => (iterated::stationary(input, &walk, top)?, ITERATED_ERROR),
        };
        let group = |service: &ServiceTime| {
            let rates = walk.arrivals_of(service, phases);
            let found = masses
                .chunks(phases)
                .map(|level| rates.dot(&DVector::from_column_slice(level)));
            (
                service.slots,
                ListedLevels::new(found.collect(), service.admitted_up_to),
            )
        };
        let (slot, cut_off) = (lattice.slot, top as f64 * lattice.slot);
        Some(Self {
            delays: DelayDistribution::new(input, slot, walk.services.iter().map(group).collect()),
            cut_off,
            relative_error,
            counts_jobs: queue.parameters().servers == 1,
            how: Algorithm::Galerkin {
                slot,
                cut_off,
                unknowns: masses.len(),
            },
        })
    }

    fn estimate(&self, value: f64, scale: f64) -> Estimate {
        Estimate::around(value, self.relative_error * value + ABSOLUTE_ERROR * scale)
    }
}

impl Metrics for LevelSolution {
    fn mean(&self, delay: Delay) -> Estimate {
        self.estimate(self.delays.mean(delay), self.cut_off)
    }

    fn survival(&self, delay: Delay, time: f64) -> Estimate {
        self.estimate(self.delays.survival(delay, time), 1.0)
    }

    fn inverse_survival(&self, delay: Delay, probability: f64) -> Estimate {
        let Estimate { value, low, high } = self.estimate(probability, 1.0);
        let [value, low, high] =
            [value, high, low].map(|it| self.delays.inverse_survival(delay, it));
        // A multiple of the slot is rounded in its last digits.
        Estimate::new(value, [low * (1.0 - 1e-12), high * (1.0 + 1e-12)])
    }

    fn loss(&self) -> Estimate {
        self.estimate(self.delays.loss(), 1.0)
    }

    fn p_found(&self, jobs: u32) -> Option<Estimate> {
        Some(self.estimate(self.delays.p_found(jobs).filter(|_| self.counts_jobs)?, 1.0))
    }

    fn tail_floor(&self) -> f64 {
        1e-9
    }
}
