//! Lindley's equation applied from the empty queue until nothing changes. Only the steps that occur
//! are taken, so the cost does not grow with their length.

use crate::solvers::input::MarkovInput;
use crate::solvers::walk::Walk;

/// Multiplications and additions: about 0.3 s.
const MAX_OPERATIONS: usize = 600_000_000;
/// It is not begun unless this many rounds are within that.
const MIN_ROUNDS: usize = 100;
/// It has settled when a round changes no probability by more than this share of itself, or of
/// `NEGLIGIBLE`.
const TOLERANCE: f64 = 1e-13;
const NEGLIGIBLE: f64 = 1e-10;

/// The probability of each level up to `top` and each phase, by level. None if it takes too long.
pub(super) fn stationary(input: &MarkovInput, walk: &Walk, top: usize) -> Option<Vec<f64>> {
    let (phases, levels) = (input.states.len(), top + 1);
    // For each kind of step: its levels, its shift and its probability in each band.
    let mut steps = vec![Vec::new(); walk.transitions.len()];
    let (mut first, mut work) = (0, 0);
    for band in &walk.bands {
        let end = (band.last as usize).min(top) + 1;
        for (&shift, of_kinds) in walk.shifts.iter().zip(band.steps.column_iter()) {
            for (kind, &probability) in of_kinds.iter().enumerate().filter(|it| *it.1 > 0.0) {
                steps[kind].push((first..end, shift, probability));
                work += end - first;
            }
        }
        first = end;
    }
    let transitions: usize = walk.transitions.iter().map(Vec::len).sum();
    let rounds =
        MAX_OPERATIONS as f64 / (work as f64 + levels as f64 * (transitions + 4 * phases) as f64);
    if rounds < MIN_ROUNDS as f64 {
        return None;
    }
    let [mut found, mut next] = [(); 2].map(|()| vec![vec![0.0; levels]; phases]);
    (found.iter_mut().zip(&input.stationary)).for_each(|(phase, share)| phase[0] = *share);
    let mut moved = vec![0.0; levels];
    for _ in 0..rounds as usize {
        for (steps, transitions) in steps.iter().zip(&walk.transitions) {
            moved.fill(0.0);
            for (levels, shift, probability) in steps {
                let masses = &found[transitions[0].from][levels.clone()];
                add_shifted(
                    &mut moved,
                    masses,
                    levels.start as i64 + shift,
                    *probability,
                );
            }
            for transition in transitions {
                add_shifted(&mut next[transition.to], &moved, 0, transition.rate);
            }
        }
        let mut is_settled = true;
        for (found, next) in found.iter_mut().zip(&mut next) {
            for (old, new) in found.iter_mut().zip(next) {
                is_settled &= (*new - *old).abs() <= TOLERANCE * (*new + NEGLIGIBLE);
                (*old, *new) = (if *new > 1e-100 { *new } else { 0.0 }, 0.0);
            }
        }
        if is_settled {
            let at = |state: usize| found[state % phases][state / phases];
            return Some((0..levels * phases).map(at).collect());
        }
    }
    None
}

/// Adds `factor` × `masses` from level `first` on. What falls beyond either end goes to that end.
fn add_shifted(sums: &mut [f64], masses: &[f64], first: i64, factor: f64) {
    let index = |level: i64| (level - first).clamp(0, masses.len() as i64) as usize;
    let (start, end) = (index(0), index(sums.len() as i64));
    sums[0] += factor * masses[..start].iter().sum::<f64>();
    sums[sums.len() - 1] += factor * masses[end..].iter().sum::<f64>();
    let inside = sums.iter_mut().skip(first.max(0) as usize);
    inside
        .zip(&masses[start..end])
        .for_each(|(sum, mass)| *sum += factor * mass);
}
