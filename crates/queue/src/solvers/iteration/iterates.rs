//! The two iterates, and one step of the iteration by FFT.

use std::sync::Arc;

use burstlab_numeric::fft::FftPair;
use rustfft::Fft;
use rustfft::num_complex::Complex64;

use crate::error::{QueueError, unsolvable};
use crate::queue::Queue;
use crate::solvers::input::MarkovInput;
use crate::solvers::lattice::Lattice;
use crate::solvers::support;
use crate::solvers::tail_bound::TailBound;
use crate::solvers::walk::{HIGHEST_LEVEL, Walk};
use crate::spec::QueueSpec;
use burstlab_model::Model;
use burstlab_numeric::units::{format_count, format_number};
use burstlab_work::Progress;

/// The iteration stops when Δ (eq. 29) is below this, over tail probabilities above `TAIL_FLOOR`.
const TARGET_DELTA: f64 = 1e-3;
pub(super) const TAIL_FLOOR: f64 = 1e-6;
/// K is where the tail is surely below this.
pub(super) const CUT_OFF_TAIL: f64 = 1e-9;
/// Levels times phases; 16 bytes each, several times over.
const MAX_CELLS: f64 = 2e6;
/// Transform points times steps: a few minutes' work.
const MAX_WORK: f64 = 3e10;

/// Ding and Decker's iteration for an SSMP/G/1 queue with an unlimited buffer, a step at a time.
///
/// It applies W′ = min(K, max(0, W + service − gap)) to the joint distribution of the wait and the
/// state, from W = 0 and from W = K. The two iterates bound the steady state of the queue cut off
/// at K, from below and from above. The FFT leaves round-off near 10⁻¹⁶ at every level.
///
/// Equation numbers are those of "Waiting Time Distribution of a Discrete SSMP/G/1 Queue".
pub struct Iteration {
    pub(super) input: MarkovInput,
    pub(super) walk: Walk,
    pub(super) bound: TailBound,
    /// The cut-off K, in slots.
    pub(super) top: usize,
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    /// The transform of each kind of step, P_C of eq. 21.
    spectra: Vec<Vec<Complex64>>,
    /// The probability of each level in each phase, padded to the transform's length. The
    /// convolution is real, so one transform serves both iterates: that from below is in the real
    /// parts, and that from above in the imaginary parts.
    levels: Vec<Vec<Complex64>>,
    next: Vec<Vec<Complex64>>,
    scratch: Vec<Complex64>,
    pub(super) steps: u64,
}

impl Iteration {
    /// At the starts of eq. 28, for watching the steps. `slots_per_service` sets the slot where
    /// the model has none that fits; `cut_off` is K in seconds, chosen from the tail if absent.
    pub fn new(
        model: &Model,
        spec: &QueueSpec,
        slots_per_service: f64,
        cut_off: Option<f64>,
    ) -> Result<Self, QueueError> {
        let queue = Queue::for_model(spec, model)?;
        support::iteration(model, &queue)?;
        let input = MarkovInput::new(model, &queue)?;
        Self::on_lattice(&input, slots_per_service, cut_off)
    }

    pub(super) fn on_lattice(
        input: &MarkovInput,
        slots_per_service: f64,
        cut_off: Option<f64>,
    ) -> Result<Self, QueueError> {
        let (lattice, bound) = lattice_and_bound(input, slots_per_service)?;
        let top = cut_off
            .map_or(bound.level_at(CUT_OFF_TAIL), |time| {
                (time / lattice.slot).round()
            })
            .max(1.0);
        if top * input.kinds.len() as f64 > MAX_CELLS {
            return unsolvable(format!(
                "the iteration would need {} levels in each of {} states, and its limit is {} in all",
                format_number(top),
                input.kinds.len(),
                format_count(MAX_CELLS as u64)
            ));
        }
        let walk = Walk::new(
            input,
            Lattice {
                density: HIGHEST_LEVEL,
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
        let FftPair { forward, inverse } = FftPair::new(length);
        let zeros = vec![Complex64::ZERO; length];
        let spectrum = |row: usize| {
            let mut spectrum = zeros.clone();
            for (&shift, step) in walk.shifts.iter().zip(&walk.bands[0].steps.row(row)) {
                spectrum[shift.rem_euclid(length as i64) as usize].re = step / length as f64;
            }
            forward.process(&mut spectrum);
            spectrum
        };
        let spectra = (0..walk.transitions.len()).map(spectrum).collect();
        let mut levels = vec![zeros; input.states.len()];
        for (levels, &probability) in levels.iter_mut().zip(&input.stationary) {
            (levels[0].re, levels[top].im) = (probability, probability);
        }
        let scratch = vec![
            Complex64::ZERO;
            forward
                .get_inplace_scratch_len()
                .max(inverse.get_inplace_scratch_len())
        ];
        Ok(Self {
            input: input.clone(),
            walk,
            bound,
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
        for (transitions, spectrum) in self.walk.transitions.iter().zip(&self.spectra) {
            for transition in transitions {
                let terms = self.levels[transition.from].iter().zip(spectrum);
                self.next[transition.to]
                    .iter_mut()
                    .zip(terms)
                    .for_each(|(next, (level, step))| *next += level * step * transition.rate);
            }
        }
        let rise = self.walk.shifts[self.walk.shifts.len() - 1] as usize;
        for (next, &probability) in self.next.iter_mut().zip(&self.input.stationary) {
            self.inverse.process_with_scratch(next, &mut self.scratch);
            next[self.top] = next[self.top..=self.top + rise].iter().sum();
            next[self.top + 1..].fill(Complex64::ZERO);
            // Each phase's probability is known, and using it stops round-off from piling up.
            next[0] = Complex64::new(probability, probability)
                - next[1..=self.top].iter().rev().sum::<Complex64>();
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
    pub(super) fn weighted_tails(&self, weights: &[f64]) -> [Vec<f64>; 2] {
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
    pub(super) fn delta(&self) -> f64 {
        let [below, above] = self.tails();
        let gaps = below
            .iter()
            .zip(&above)
            .map(|(low, high)| ((high - low).abs(), 0.5 * (high + low)));
        gaps.filter(|&(_, middle)| middle > TAIL_FLOOR)
            .map(|(gap, middle)| gap / middle)
            .fold(0.0, f64::max)
    }

    pub(super) fn converge(&mut self, progress: Progress) -> Result<(), QueueError> {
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

/// The lattice and its tail bound. The bound is found with long steps rounded to a grid, which
/// only adds variance, so it holds for the unrounded walk too.
pub(super) fn lattice_and_bound(
    input: &MarkovInput,
    slots_per_service: f64,
) -> Result<(Lattice, TailBound), QueueError> {
    let lattice = Lattice::choose(input, slots_per_service, 256);
    match TailBound::of(input, &Walk::new(input, lattice, HIGHEST_LEVEL)?) {
        Some(bound) => Ok((lattice, bound)),
        None => unsolvable("the load is too near 1 for the iteration to find a cut-off"),
    }
}
