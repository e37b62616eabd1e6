//! Gaps and service times in whole slots: Lindley's equation, iterated until nothing changes.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::chains::Matrix;
use super::truth::{Survival, Truth, nearly};

/// Whole slots, each with its probability.
pub type Table = Vec<(usize, f64)>;
/// The probability of each first phase, last phase and length of some gaps.
pub type Gaps = BTreeMap<(usize, usize, usize), f64>;

/// A queue that takes more steps of work than this is passed over.
const MAX_WORK: usize = 400_000_000;

/// The sum of `count` successive gaps of an SSMP.
pub fn gap_sum(transitions: &Matrix, gaps: &[Table], count: usize) -> Gaps {
    let none = (0..gaps.len()).map(|phase| ((phase, phase, 0), 1.0));
    (0..count).fold(none.collect(), |sum: Gaps, _| {
        let mut longer = Gaps::new();
        for ((first, last, length), mass) in sum {
            for (gap, probability) in &gaps[last] {
                for (next, chance) in transitions[last].iter().enumerate() {
                    let entry = longer.entry((first, next, length + gap));
                    *entry.or_default() += mass * probability * chance;
                }
            }
        }
        longer
    })
}

/// The probability of each amount of work that an arrival finds.
pub fn work_found(gaps: &Gaps, services: &Table, buffer: Option<usize>) -> Option<Vec<f64>> {
    let phases = gaps.keys().map(|key| key.0).max()? + 1;
    let longest = services.iter().map(|service| service.0).max()?;
    let (mut found, mut work) = (vec![vec![(phases as f64).recip()]; phases], 0);
    while work < MAX_WORK {
        let length = found[0].len() + longest;
        let [mut joined, mut next] = [(); 2].map(|()| vec![vec![0.0; length]; phases]);
        for (found, joined) in found.iter().zip(&mut joined) {
            for &(service, probability) in services {
                let fitting = buffer.map_or(length, |it| (it + 1).saturating_sub(service));
                let (admitted, blocked) = found.split_at(fitting.min(found.len()));
                add(&mut joined[service..], admitted, probability);
                add(&mut joined[admitted.len()..], blocked, probability);
            }
        }
        for (&(from, to, gap), &probability) in gaps {
            let (emptied, left) = joined[from].split_at(gap.min(length));
            next[to][0] += probability * emptied.iter().sum::<f64>();
            add(&mut next[to], left, probability);
        }
        work += length * (gaps.len() + phases * (services.len() + 4));
        let counts = |level: &usize| next.iter().any(|phase| phase[*level] > 1e-25);
        let end = (0..length).rfind(counts)? + 1;
        let mut is_settled = true;
        for (next, found) in next.iter_mut().zip(&mut found) {
            next.truncate(end);
            found.resize(end, 0.0);
            let is_same = |(new, old): (&f64, &f64)| (new - old).abs() <= 1e-12 * new + 1e-21;
            is_settled = is_settled && next.iter().zip(&*found).all(is_same);
        }
        if is_settled {
            let at = |level: usize| next.iter().map(|phase| phase[level]).sum();
            return Some((0..end).map(at).collect());
        }
        found = next;
    }
    None
}

fn add(sums: &mut [f64], terms: &[f64], factor: f64) {
    sums.iter_mut()
        .zip(terms)
        .for_each(|(sum, term)| *sum += factor * term);
}

/// The share of `masses` above each index.
pub fn tails(masses: &[f64]) -> Vec<f64> {
    let mut tails = vec![0.0; masses.len()];
    for index in (1..masses.len()).rev() {
        tails[index - 1] = tails[index] + masses[index];
    }
    let total = tails[0] + masses[0];
    tails.iter().map(|tail| tail / total).collect()
}

pub fn truth(found: &[f64], services: &Table, buffer: Option<usize>, slot: f64) -> Truth {
    let length = found.len() + services.iter().map(|it| it.0).sum::<usize>();
    let (mut waits, mut sojourns, mut loss) = (vec![0.0; length], vec![0.0; length], 0.0);
    for (level, mass) in found.iter().enumerate() {
        for &(service, probability) in services {
            if buffer.is_some_and(|buffer| level + service > buffer) {
                loss += mass * probability;
            } else {
                waits[level] += mass * probability;
                sojourns[level + service] += mass * probability;
            }
        }
    }
    let [waits, sojourns] = [waits, sojourns].map(|masses| Rc::new(tails(&masses)));
    let survival = |tails: Rc<Vec<f64>>| -> Survival {
        let at = move |level: usize| tails.get(level).copied().unwrap_or(0.0);
        Box::new(move |time| Some(nearly(at((time / slot + 1e-7) as usize))))
    };
    Truth {
        mean_wait: nearly(slot * waits.iter().sum::<f64>()),
        wait: survival(waits),
        sojourn: survival(sojourns),
        loss: nearly(loss),
        abandoned: [0.0; 2],
    }
}
