//! A MAP's pool in continuous time: a quasi-birth-death process, whose level moves by one job.

use nalgebra::{DMatrix, DVector};

use super::occupancy::{Occupancy, check_cost, identity_like, norm, occupation_times};
use crate::error::QueueError;
use burstlab_numeric::dense::product;
use burstlab_numeric::markov::stationary;

/// Each round of the reduction doubles the number of levels that it has taken in.
const MAX_ROUNDS: usize = 64;

/// MAP/M/c+M.
pub(super) struct QuasiBirthDeath {
    pub d0: DMatrix<f64>,
    pub d1: DMatrix<f64>,
    pub servers: usize,
    /// The rate at which each waiting job gives up.
    pub abandonment: f64,
}

impl QuasiBirthDeath {
    /// With at most `limit` jobs. Without one, no job may give up. None if it is singular.
    pub fn occupancy(&self, limit: Option<usize>) -> Result<Option<Occupancy>, QueueError> {
        let (top, phases) = (limit.unwrap_or(self.servers), self.d0.nrows());
        check_cost(top, phases, 4.0 * top as f64 * (phases as f64).powi(3))?;
        Ok(self.eliminate(top, limit.is_none()))
    }

    /// Censors the chain to ever lower levels, from `top` down.
    fn eliminate(&self, top: usize, is_unlimited: bool) -> Option<Occupancy> {
        let phases = self.d0.nrows();
        // The rates at which an arrival at this level leads back to it, in each phase.
        let mut returns = match is_unlimited {
            true => product(&self.d1, &self.first_passage()?),
            false => self.d1.clone(),
        };
        let mut rates = Vec::with_capacity(top);
        for level in (1..=top).rev() {
            let busy = level.min(self.servers);
            let down = busy as f64 / self.servers as f64 + (level - busy) as f64 * self.abandonment;
            let times = occupation_times(&self.d0 + returns, &DVector::repeat(phases, down))?;
            let rate = product(&self.d1, &times);
            returns = &rate * down;
            rates.push(rate);
        }
        let empty = stationary(&(&self.d0 + returns)).ok()?;
        let tail_rate = is_unlimited.then(|| rates[0].clone());
        Occupancy::new(empty, rates.iter().rev(), tail_rate, self.d1.column_sum())
    }

    /// The matrix G: the phase in which busy servers first have one job fewer, from each phase. It
    /// is found by Latouche and Ramaswami's logarithmic reduction.
    fn first_passage(&self) -> Option<DMatrix<f64>> {
        let leaks = self.d1.column_sum().add_scalar(1.0);
        let mut down = occupation_times(self.d0.clone(), &leaks)?;
        let mut up = product(&down, &self.d1);
        let (mut passage, mut rises) = (&down * 0.0, identity_like(&down));
        for _ in 0..MAX_ROUNDS {
            passage += product(&rises, &down);
            rises = product(&rises, &up);
            if norm(&rises) < 1e-20 {
                return Some(passage);
            }
            let [twice_up, twice_down] = [&up, &down].map(|step| product(step, step));
            let leaks = twice_up.column_sum() + twice_down.column_sum();
            let visits = occupation_times(product(&up, &down) + product(&down, &up), &leaks)?;
            [up, down] = [twice_up, twice_down].map(|step| product(&visits, &step));
        }
        None
    }
}
