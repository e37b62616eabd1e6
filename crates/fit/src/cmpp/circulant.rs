//! Step (ii): a circulant generator with given eigenvalues (eq. 14).

use std::f64::consts::TAU;

use super::prony::Exponential;
use burstlab_numeric::simplex::{Constraint, minimise_cost};

/// Enough to try every nesting of 100 states, and a bound on the work for 512.
const MAX_LAYOUTS: usize = 32;
/// Positions tried for each exponential.
const MAX_POSITIONS: usize = 24;

/// Which exponential, if any, each of the ring's frequencies carries.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    states: usize,
    /// For frequencies 0 to N/2; frequency N − l carries what l does, which keeps the rates real.
    carried: Vec<Option<usize>>,
}

impl Layout {
    /// Layouts that use every frequency, and so leave the rates' distribution free. Each
    /// exponential takes what is left of the patterns that repeat after some divisor of N.
    pub fn nested(states: usize, exponentials: usize) -> Vec<Self> {
        let mut chains = vec![vec![states]];
        for _ in 1..exponentials {
            let refined = chains.iter().flat_map(|chain| {
                let divisors = (2..chain[0]).filter(|&period| chain[0].is_multiple_of(period));
                divisors.map(|period| [&[period], &chain[..]].concat())
            });
            chains = refined.collect();
        }
        let layout = |periods: &Vec<usize>| {
            let owner = |frequency: usize| {
                let repeats = |period: &usize| (frequency * period).is_multiple_of(states);
                periods.iter().position(repeats).filter(|_| frequency > 0)
            };
            Self {
                states,
                carried: (0..=states / 2).map(owner).collect(),
            }
        };
        chains
            .iter()
            .step_by(chains.len() / MAX_LAYOUTS + 1)
            .map(layout)
            .collect()
    }

    /// The paper's index search: one frequency for each exponential, moved until a generator
    /// exists.
    pub fn searched(states: usize, exponentials: &[Exponential]) -> Option<Self> {
        let mut layout = Self {
            states,
            carried: vec![None; states / 2 + 1],
        };
        for (index, term) in exponentials.iter().enumerate() {
            // A generator's eigenvalue at frequency l is at most l² times that at frequency 1.
            let lowest = (term.decay / exponentials[0].decay).sqrt().ceil() as usize;
            let free = (lowest..=states / 2).filter(|&place| layout.carried[place].is_none());
            let moved = free.take(MAX_POSITIONS).find_map(|place| {
                let mut trial = layout.clone();
                trial.carried[place] = Some(index);
                trial.jumps(exponentials).map(|_| trial)
            });
            layout = moved?;
        }
        Some(layout)
    }

    /// The exponential at any frequency from 0 to N − 1.
    pub fn carried_at(&self, frequency: usize) -> Option<usize> {
        self.carried[frequency.min(self.states - frequency)]
    }

    /// The rates of jumping 1 to N − 1 states on, with the least sum, by linear programming.
    /// No free eigenvalue may be slower than the slowest exponential: at 0 the ring falls apart.
    pub fn jumps(&self, exponentials: &[Exponential]) -> Option<Vec<f64>> {
        let (states, slowest) = (self.states, exponentials[0].decay);
        // A variable is the rate of one distance, both ways together.
        let distances = 1..=states / 2;
        let constraint = |frequency: usize| {
            let turn = |distance: usize| (frequency * distance % states) as f64 / states as f64;
            let carried = self.carried[frequency];
            Constraint {
                weights: distances
                    .clone()
                    .map(|distance| 1.0 - libm::cos(TAU * turn(distance)))
                    .collect(),
                bound: carried.map_or(slowest, |index| exponentials[index].decay),
                is_exact: carried.is_some(),
            }
        };
        let constraints: Vec<Constraint> = (1..self.carried.len()).map(constraint).collect();
        // A slight preference for short jumps breaks the ties on which a simplex can cycle.
        let costs: Vec<f64> = distances
            .clone()
            .map(|distance| 1.0 + 1e-3 * (distance as f64).sqrt())
            .collect();
        let mut jumps = vec![0.0; states - 1];
        for (distance, rate) in distances.zip(minimise_cost(&costs, &constraints)?) {
            jumps[distance - 1] += 0.5 * rate;
            jumps[states - distance - 1] += 0.5 * rate;
        }
        Some(jumps)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstlab_numeric::assert_close;

    #[test]
    fn the_generator_has_each_decay_where_its_layout_says() {
        let terms = [0.01, 0.4].map(|decay| Exponential { decay, power: 1.0 });
        let mut layouts = Layout::nested(100, 2);
        assert_eq!(layouts.len(), 7);
        layouts.push(Layout::searched(31, &terms).unwrap());
        for layout in layouts {
            let jumps = layout.jumps(&terms).unwrap();
            for frequency in 1..layout.states {
                let angle = TAU * frequency as f64 / layout.states as f64;
                let parts = jumps
                    .iter()
                    .zip(1..)
                    .map(|(rate, k)| rate * (1.0 - (angle * f64::from(k)).cos()));
                let decay: f64 = parts.sum();
                match layout.carried_at(frequency) {
                    Some(index) => assert_close(decay, terms[index].decay, 1e-6),
                    None => assert!(decay > 0.00999),
                }
            }
        }
    }
}
