//! The iteration of Ding and Decker, "Waiting Time Distribution of a Discrete SSMP/G/1 Queue":
//! the extended Lindley equation (eq. 18), run from an empty and from a full queue until they meet.

mod bracket;

use std::sync::Arc;

use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::decay::Decay;
use super::flow::Flow;
use super::lattice::Lattice;
use super::unsolvable;
use super::walk::{HIGHEST_LEVEL, Walk};
use crate::{ErrorKind, Extras, How, Queue, QueueError, QueueResult, QueueSpec};
use bracket::{Bracket, Rounded};
use burstlab_model::Model;
use burstlab_numeric::units::{format_count, format_number};
use burstlab_work::Progress;

/// The iteration stops when Δ (eq. 29) is below this, over tail probabilities above `TAIL_FLOOR`.
const TARGET_DELTA: f64 = 1e-3;
const TAIL_FLOOR: f64 = 1e-6;
/// K is where the tail is surely below this.
const CUT_OFF_TAIL: f64 = 1e-9;
/// Where the slot is ours to choose, it is halved until K is about this or the slot is fine enough.
const USUAL_LEVELS: f64 = 4096.0;
const FINEST_SLOTS_PER_SERVICE: f64 = 64.0;
/// Levels times phases; 16 bytes each, several times over.
const MAX_CELLS: f64 = 2e6;
/// Transform points times steps: a few minutes' work.
const MAX_WORK: f64 = 3e10;

/// Both iterates at once: the convolution is real, so the one from below rides in the real parts
/// and the one from above in the imaginary parts.
pub struct Iteration {
    flow: Flow,
    walk: Walk,
    decay: Decay,
    /// K.
    top: usize,
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    /// The transform of each kind of step, P_C of eq. 21.
    spectra: Vec<Vec<Complex64>>,
    /// The probability of each level in each phase, padded to the transform's length.
    levels: Vec<Vec<Complex64>>,
    next: Vec<Vec<Complex64>>,
    scratch: Vec<Complex64>,
    steps: u64,
}

impl Iteration {
    /// At the starts of eq. 28, for watching the steps. `slots_per_service` sets the slot where
    /// the model has none that fits; `cut_off` is K in seconds, chosen from the tail if absent.
    pub fn new(
        model: &Model,
        queue: &QueueSpec,
        slots_per_service: f64,
        cut_off: Option<f64>,
    ) -> Result<Self, QueueError> {
        let station = Queue::for_model(queue, model)?;
        let flow = Flow::new(model, &station)?;
        check_supported(&flow, &station)?;
        Self::on_lattice(&flow, slots_per_service, cut_off)
    }

    fn on_lattice(
        flow: &Flow,
        slots_per_service: f64,
        cut_off: Option<f64>,
    ) -> Result<Self, QueueError> {
        let (lattice, decay) = survey(flow, slots_per_service)?;
        let top = cut_off
            .map_or(decay.level_at(CUT_OFF_TAIL), |time| {
                (time / lattice.slot).round()
            })
            .max(1.0);
        if top * flow.kinds.len() as f64 > MAX_CELLS {
            return unsolvable(format!(
                "the iteration would need {} levels in each of {} states, and its limit is {} in all",
                format_number(top),
                flow.kinds.len(),
                format_count(MAX_CELLS as u64)
            ));
        }
        let walk = Walk::new(
            flow,
            Lattice {
                dense: HIGHEST_LEVEL,
                ..lattice
            },
            top as i64,
        )?;
        let top = top as usize;
        let span = top + walk.shifts.len();
        let power = span.next_power_of_two();
        let length = [power / 16 * 9, power / 4 * 3]
            .into_iter()
            .find(|&length| length >= span)
            .unwrap_or(power);
        let mut planner = FftPlanner::new();
        let (forward, inverse) = (
            planner.plan_fft_forward(length),
            planner.plan_fft_inverse(length),
        );
        let zeros = vec![Complex64::ZERO; length];
        let spectrum = |row: usize| {
            let mut spectrum = zeros.clone();
            for (&shift, step) in walk.shifts.iter().zip(&walk.bands[0].steps.row(row)) {
                spectrum[shift.rem_euclid(length as i64) as usize].re = step / length as f64;
            }
            forward.process(&mut spectrum);
            spectrum
        };
        let spectra = (0..walk.moves.len()).map(spectrum).collect();
        let mut levels = vec![zeros; flow.states.len()];
        for (levels, &share) in levels.iter_mut().zip(&flow.shares) {
            (levels[0].re, levels[top].im) = (share, share);
        }
        let scratch = vec![
            Complex64::ZERO;
            forward
                .get_inplace_scratch_len()
                .max(inverse.get_inplace_scratch_len())
        ];
        Ok(Self {
            flow: flow.clone(),
            walk,
            decay,
            top,
            forward,
            inverse,
            spectra,
            next: levels.clone(),
            levels,
            scratch,
            steps: 0,
        })
    }

    /// One arrival: convolve, change phase, and sweep what falls outside onto 0 and K.
    pub fn step(&mut self) {
        for (levels, next) in self.levels.iter_mut().zip(&mut self.next) {
            self.forward.process_with_scratch(levels, &mut self.scratch);
            next.fill(Complex64::ZERO);
        }
        for (moves, spectrum) in self.walk.moves.iter().zip(&self.spectra) {
            for one in moves {
                let terms = self.levels[one.from].iter().zip(spectrum);
                self.next[one.to]
                    .iter_mut()
                    .zip(terms)
                    .for_each(|(next, (level, step))| *next += level * step * one.rate);
            }
        }
        let rise = self.walk.shifts[self.walk.shifts.len() - 1] as usize;
        for (next, &share) in self.next.iter_mut().zip(&self.flow.shares) {
            self.inverse.process_with_scratch(next, &mut self.scratch);
            next[self.top] = next[self.top..=self.top + rise].iter().sum();
            next[self.top + 1..].fill(Complex64::ZERO);
            // Each phase's share is known, and using it stops round-off from piling up.
            next[0] =
                Complex64::new(share, share) - next[1..=self.top].iter().rev().sum::<Complex64>();
        }
        std::mem::swap(&mut self.levels, &mut self.next);
        self.steps += 1;
    }

    /// Seconds in a slot.
    pub fn slot(&self) -> f64 {
        self.walk.lattice.slot
    }

    /// P(wait > k slots) for k from 0 to K, from below and from above.
    pub fn tails(&self) -> [Vec<f64>; 2] {
        self.weighted_tails(&vec![1.0; self.levels.len()])
            .map(|tail| tail[1..].to_vec())
    }

    /// The same from k = −1, with a weight on each phase. Summed from the far end, so that small
    /// probabilities keep their digits.
    fn weighted_tails(&self, weights: &[f64]) -> [Vec<f64>; 2] {
        let mut tails = [vec![0.0; self.top + 2], vec![0.0; self.top + 2]];
        let mut above = Complex64::ZERO;
        for level in (0..=self.top).rev() {
            above += self
                .levels
                .iter()
                .zip(weights)
                .map(|(levels, weight)| levels[level] * weight)
                .sum::<Complex64>();
            (tails[0][level], tails[1][level]) = (above.re.max(0.0), above.im.max(0.0));
        }
        tails
    }

    /// Δ of eq. 29.
    fn delta(&self) -> f64 {
        let [below, above] = self.tails();
        let gaps = below
            .iter()
            .zip(&above)
            .map(|(low, high)| ((high - low).abs(), 0.5 * (high + low)));
        gaps.filter(|&(_, middle)| middle > TAIL_FLOOR)
            .map(|(gap, middle)| gap / middle)
            .fold(0.0, f64::max)
    }

    fn converge(&mut self, progress: Progress) -> Result<(), QueueError> {
        let work_per_step = (self.spectra.len() * self.spectra[0].len()) as f64;
        while self.delta() > TARGET_DELTA {
            let [below, above] = self.tails().map(|tail| tail.iter().sum::<f64>());
            if self.steps as f64 * work_per_step > MAX_WORK {
                return unsolvable(format!(
                    "the iteration's bounds had not met after {} steps: the mean wait lies between {} s and {} s. \
                     The default solver takes this queue directly",
                    format_count(self.steps),
                    format_number(below * self.slot()),
                    format_number(above * self.slot())
                ));
            }
            // The iterates' means close in geometrically, to about a millionth of the cut-off.
            progress((((above - below).abs() / self.top as f64).log10() / -9.0).clamp(0.0, 1.0));
            (0..(self.steps / 32).clamp(8, 256)).for_each(|_| self.step());
        }
        Ok(())
    }
}

fn check_supported(flow: &Flow, station: &Queue) -> Result<(), QueueError> {
    match (flow.drain, station.is_limited()) {
        (Some(_), _) => unsolvable(
            "the iteration takes SSMP models only; the default solver takes an MMPP or a MAP",
        ),
        (_, true) => unsolvable(
            "the iteration takes an unlimited buffer only; the default solver takes a limited one",
        ),
        _ => Ok(()),
    }
}

/// The lattice and its tail bound. Thinning long steps only adds spread, so the bound holds.
fn survey(flow: &Flow, slots_per_service: f64) -> Result<(Lattice, Decay), QueueError> {
    let lattice = Lattice::choose(flow, slots_per_service, 256);
    match Decay::of(flow, &Walk::new(flow, lattice, HIGHEST_LEVEL)?) {
        Some(decay) => Ok((lattice, decay)),
        None => unsolvable("the load is too near 1 for the iteration to find a cut-off"),
    }
}

pub(super) fn solve(
    flow: &Flow,
    station: &Queue,
    extras: &Extras,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    check_supported(flow, station)?;
    let (lattice, decay) = survey(flow, FINEST_SLOTS_PER_SERVICE)?;
    let affordable = FINEST_SLOTS_PER_SERVICE * USUAL_LEVELS / decay.level_at(CUT_OFF_TAIL);
    let slots_per_service = affordable
        .log2()
        .ceil()
        .exp2()
        .clamp(4.0, FINEST_SLOTS_PER_SERVICE);
    let mut iteration = Iteration::on_lattice(flow, slots_per_service, None)?;
    iteration.converge(progress)?;
    let bracket = Bracket::of(&iteration);
    let how = How::Iteration {
        slot: iteration.slot(),
        cut_off: iteration.top as f64 * iteration.slot(),
        edge_mass: iteration.tails()[1][iteration.top - 1],
        steps: iteration.steps,
        delta: iteration.delta(),
        iterates: iteration
            .tails()
            .map(|tail| tail.iter().sum::<f64>() * iteration.slot()),
    };
    if lattice.exact {
        return Ok(QueueResult::collect(
            &bracket,
            station,
            extras,
            ErrorKind::Bounds,
            how,
        ));
    }
    let mut coarse = Iteration::on_lattice(flow, slots_per_service / 2.0, None)?;
    coarse.converge(&|_| progress(1.0))?;
    let rounded = Rounded {
        fine: bracket,
        coarse: Bracket::of(&coarse),
        blurs_steps: lattice.blurs_steps(flow),
    };
    Ok(QueueResult::collect(
        &rounded,
        station,
        extras,
        ErrorKind::Estimate,
        how,
    ))
}
