//! Exponential service: the whole Markov chain written out, and solved by plain elimination.

use std::rc::Rc;

use super::truth::{Survival, Truth, nearly, poisson_pmf};

pub type Matrix = Vec<Vec<f64>>;

/// Each server works at rate 1.
#[derive(Clone, Copy)]
pub struct Pool {
    pub servers: usize,
    pub capacity: usize,
    /// The rate at which a waiting job gives up.
    pub abandonment: f64,
}

impl Pool {
    fn leaving(self, jobs: usize) -> f64 {
        jobs.min(self.servers) as f64 + jobs.saturating_sub(self.servers) as f64 * self.abandonment
    }

    /// The share of a MAP's arrivals that find each number of jobs.
    pub fn found_by_map(self, d0: &Matrix, d1: &Matrix) -> Vec<f64> {
        let (phases, states) = (d0.len(), d0.len() * (self.capacity + 1));
        let mut rates = vec![vec![0.0; states]; states];
        for (state, row) in rates.iter_mut().enumerate() {
            let (jobs, from) = (state / phases, state % phases);
            for to in 0..phases {
                row[jobs * phases + to] += d0[from][to];
                row[(jobs + 1).min(self.capacity) * phases + to] += d1[from][to];
            }
            row[state.saturating_sub(phases)] += self.leaving(jobs);
        }
        let arriving = |level: &[f64]| {
            let flows = level.iter().zip(d1);
            flows
                .map(|(mass, row)| mass * row.iter().sum::<f64>())
                .sum()
        };
        normalised(stationary(rates).chunks(phases).map(arriving).collect())
    }

    /// The same for an SSMP. For each state, `events` has the probability that a Poisson stream at
    /// the rate of all servers has 0, 1, 2, … events in its gap.
    pub fn found_by_ssmp(self, transitions: &Matrix, events: &[Vec<f64>]) -> Vec<f64> {
        let (phases, states) = (events.len(), events.len() * (self.capacity + 1));
        let mut moves = vec![vec![0.0; states]; states];
        for (state, row) in moves.iter_mut().enumerate() {
            let (start, from) = ((state / phases + 1).min(self.capacity), state % phases);
            let (mut jobs, mut left) = (vec![0.0; start + 1], vec![0.0; start + 1]);
            jobs[start] = 1.0;
            for probability in &events[from] {
                for count in 0..=start {
                    left[count] += probability * jobs[count];
                    let leaving = jobs[count] * self.leaving(count) / self.servers as f64;
                    jobs[count] -= leaving;
                    jobs[count.saturating_sub(1)] += leaving;
                    jobs[count] *= f64::from(jobs[count] > 1e-100);
                }
            }
            for (to, entry) in row.iter_mut().enumerate().take(left.len() * phases) {
                *entry = left[to / phases] * transitions[from][to % phases];
            }
        }
        let levels = stationary(moves);
        normalised(levels.chunks(phases).map(|it| it.iter().sum()).collect())
    }

    /// Follows one job through the line, by uniformization.
    pub fn truth(self, found: &[f64]) -> Truth {
        let queued = found[self.servers..self.capacity].to_vec();
        let unqueued: f64 = found[..self.servers].iter().sum();
        let (mut chances, mut chance, mut wait, mut waited) = (Vec::new(), 1.0, 0.0, 0.0);
        for (ahead, share) in queued.iter().enumerate() {
            let moving = self.leaving(self.servers + ahead);
            chance *= moving / (moving + self.abandonment);
            wait += (moving + self.abandonment).recip();
            waited += share * chance * wait;
            chances.push(chance);
        }
        let shares = || queued.iter().zip(&chances);
        let served = unqueued + shares().map(|(share, it)| share * it).sum::<f64>();
        let abandoned = shares().map(|(share, it)| share * (1.0 - it)).sum();
        let line = Rc::new((queued, chances));
        let survival = |in_service: f64| -> Survival {
            let (line, rate) = (line.clone(), self.leaving(self.capacity));
            Box::new(move |time| {
                // The probability of being served and not yet done, from each place in the line.
                let (mut pending, mut serving, mut sum) = (line.1.clone(), in_service, 0.0);
                for probability in poisson_pmf((rate * time < 2e4).then_some(rate * time)?) {
                    let waiting: f64 = line.0.iter().zip(&pending).map(|(a, b)| a * b).sum();
                    sum += probability * (waiting + unqueued * serving);
                    let mut next = serving;
                    for (ahead, entry) in pending.iter_mut().enumerate() {
                        let moving = self.leaving(self.servers + ahead) / rate;
                        let staying = 1.0 - moving - self.abandonment / rate;
                        let value = staying * *entry + moving * next;
                        next = std::mem::replace(entry, value * f64::from(value > 1e-100));
                    }
                    serving *= 1.0 - rate.recip();
                }
                Some(nearly(sum / served))
            })
        };
        Truth {
            wait: survival(0.0),
            sojourn: survival(1.0),
            mean_wait: nearly(waited / served),
            loss: nearly(found[self.capacity]),
            abandoned: nearly(abandoned),
        }
    }
}

/// Grassmann, Taksar and Heyman's elimination, skipping zeros.
fn stationary(mut moves: Matrix) -> Vec<f64> {
    for state in (1..moves.len()).rev() {
        let (sources, rest) = moves.split_at_mut(state);
        let row = &rest[0][..state];
        let leaving: f64 = row.iter().sum();
        for source in sources.iter_mut().filter(|source| source[state] > 0.0) {
            source[state] /= leaving;
            let visits = source[state];
            source
                .iter_mut()
                .zip(row)
                .for_each(|(to, by)| *to += visits * by);
        }
    }
    let mut masses = vec![1e-150];
    for state in 1..moves.len() {
        let entering = masses.iter().zip(&moves);
        masses.push(entering.map(|(mass, row)| mass * row[state]).sum());
    }
    masses
}

pub fn normalised(weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}
