//! Grassmann, Taksar and Heyman's elimination, within the band of levels that one step spans.

use nalgebra::DMatrix;

use crate::solvers::walk::Walk;
use burstlab_numeric::markov;

/// With these it takes at most about 0.2 s and 64 MB.
const MAX_OPERATIONS: f64 = 6e8;
const MAX_ENTRIES: f64 = 8e6;

/// In proportion to the probability of each level up to `top` and each phase, by level. None if
/// the band is too large, or if the queue may never empty.
pub(super) fn stationary(walk: &Walk, top: usize, phases: usize) -> Option<Vec<f64>> {
    let [down, up] = [-walk.shifts[0], walk.reach()].map(|it| (top.min(it as usize) + 1) * phases);
    let states = ((top + 1) * phases) as f64;
    let [entries, operations] = [(down + up) as f64, down as f64 * up as f64].map(|it| it * states);
    (entries <= MAX_ENTRIES && operations <= MAX_OPERATIONS)
        .then(|| BandMatrix::of(walk, top as i64, phases, [down, up]).stationary(phases))?
}

/// Transition probabilities between states that are ordered by level and then phase.
struct BandMatrix {
    /// For each state, those to the states from `down` before it to `up` after it.
    entries: Vec<f64>,
    down: usize,
    up: usize,
}

impl BandMatrix {
    fn of(walk: &Walk, top: i64, phases: usize, [down, up]: [usize; 2]) -> Self {
        let entries = vec![0.0; (top as usize + 1) * phases * (down + up + 1)];
        let (mut matrix, mut first) = (Self { entries, down, up }, 0);
        for band in &walk.bands {
            for (&shift, steps) in walk.shifts.iter().zip(band.steps.column_iter()) {
                let kinds = steps
                    .iter()
                    .zip(&walk.transitions)
                    .filter(|kind| *kind.0 > 0.0);
                for (probability, transitions) in kinds {
                    for level in first..=band.last.min(top) {
                        let [from, to] =
                            [level, (level + shift).clamp(0, top)].map(|it| it as usize * phases);
                        for transition in transitions {
                            let place = matrix.place(from + transition.from, to + transition.to);
                            matrix.entries[place] += probability * transition.rate;
                        }
                    }
                }
            }
            first = band.last + 1;
        }
        matrix
    }

    fn place(&self, from: usize, to: usize) -> usize {
        from * (self.down + self.up + 1) + self.down + to - from
    }

    /// Up to a factor. None unless level 0 can be reached from every state.
    fn stationary(mut self, phases: usize) -> Option<Vec<f64>> {
        let states = self.entries.len() / (self.down + self.up + 1);
        for state in (phases..states).rev() {
            let lowest = state.saturating_sub(self.down);
            let row = self.entries[self.place(state, lowest)..self.place(state, state)].to_vec();
            let leaving = Some(row.iter().sum::<f64>()).filter(|&sum| sum > 1e-100)?;
            for source in state.saturating_sub(self.up)..state {
                let [first, entering] = [lowest, state].map(|to| self.place(source, to));
                let visits = self.entries[entering] / leaving;
                // Products with less would be subnormal, which is slow.
                self.entries[entering] = if visits > 1e-100 { visits } else { 0.0 };
                if visits > 1e-100 {
                    let entries = self.entries[first..].iter_mut().zip(&row);
                    entries.for_each(|(entry, onward)| *entry += visits * onward);
                }
            }
        }
        let empty = DMatrix::from_fn(phases, phases, |from, to| {
            self.entries[self.place(from, to)]
        });
        let mut masses: Vec<f64> = markov::stationary(&empty).ok()?.iter().copied().collect();
        for state in phases..states {
            let sources = state.saturating_sub(self.up)..state;
            masses.push(
                sources
                    .map(|it| masses[it] * self.entries[self.place(it, state)])
                    .sum(),
            );
        }
        masses.iter().sum::<f64>().is_finite().then_some(masses)
    }
}
