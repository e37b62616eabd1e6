//! An SSMP's pool, seen at its arrivals: a chain of GI/M/1 type, which rises by one level at most.
//!
//! Levels are eliminated from the top down. Since a level is entered only from the one below, that
//! changes one block row, which is all that is kept. Its blocks are ordered by the *drop*, the
//! number of levels down, and end in the phase of the last gap, before the phase changes.

use nalgebra::{DMatrix, DVector};

use super::departures::{Departures, diagonal};
use super::occupancy::{Occupancy, check_cost, identity_like, occupation_times};
use super::power_series::flush;
use super::rate_matrix::rate_matrix;
use crate::error::QueueError;
use burstlab_model::{Distribution, Ssmp};
use burstlab_numeric::dense::{add_product, inverse, product};
use burstlab_numeric::markov::stationary;

/// After c (ln c + this) mean gaps between departures, under e⁻³² of full pools have a job left.
const EMPTYING_EXPONENT: f64 = 32.0;
/// An operation outside a matrix product takes about this many times as long.
const SCALAR_COST: f64 = 3.0;

/// SSMP/M/c.
pub(super) struct EmbeddedChain {
    transitions: DMatrix<f64>,
    departures: Departures,
    servers: usize,
    limit: Option<usize>,
    /// Counts of departures from this one on empty the queue, or never occur.
    emptying: usize,
    /// The largest drop that a gap makes from c jobs.
    band: usize,
}

impl EmbeddedChain {
    /// With at most `limit` jobs. `unit` and `points` are those of [`Departures::new`].
    pub fn new(
        ssmp: &Ssmp,
        unit: f64,
        servers: usize,
        limit: Option<usize>,
        points: usize,
    ) -> Result<Self, QueueError> {
        let recurrent = |&state: &usize| ssmp.stationary()[state] > 0.0;
        let states: Vec<usize> = (0..ssmp.states().len()).filter(recurrent).collect();
        let gaps: Vec<&Distribution> = (states.iter().map(|&it| ssmp.states()[it].gap())).collect();
        let (top, phases, count) = (limit.unwrap_or(servers), states.len(), servers as f64);
        let emptying = (count * (count.ln() + EMPTYING_EXPONENT)) as usize + top - servers;
        check_cost(top, phases, 0.0)?;
        let departures = Departures::new(&gaps, unit, emptying, points);
        let emptying = emptying.min(departures.end());
        let band = emptying.min(servers);
        let per_product = 2.0 * (phases as f64).powi(3);
        let entries = if limit.is_some() {
            phases
        } else {
            phases * phases
        } as f64;
        let rows = top as f64 * (top / 2).min(emptying) as f64 * (per_product + 16.0);
        let gap =
            emptying as f64 * entries * (3.0 * SCALAR_COST * band as f64 + 2.0 * phases as f64);
        check_cost(top, phases, rows + gap)?;
        Ok(Self {
            transitions: (ssmp.transitions().select_rows(&states)).select_columns(&states),
            departures,
            servers,
            limit,
            emptying,
            band,
        })
    }

    /// The rate matrix of the queue without a limit, and a bound on its error.
    pub fn rate_matrix(&self, guess: Option<DMatrix<f64>>) -> Option<(DMatrix<f64>, f64)> {
        let start = guess.unwrap_or_else(|| &self.transitions * 0.0);
        rate_matrix(&self.departures.series_from(0), &self.transitions, start)
    }

    /// None if it is singular. `tail_rate` is the rate matrix, for a queue without a limit.
    pub fn occupancy(&self, tail_rate: Option<DMatrix<f64>>) -> Option<Occupancy> {
        let (top, phases) = (self.limit.unwrap_or(self.servers), self.transitions.nrows());
        let mut drops = Drops::new(self, top);
        let mut row = match &tail_rate {
            Some(rate) => self.row_of_full_pool(rate)?,
            // An arrival that finds the limit is blocked, and adds no job.
            None => diagonal_blocks(&drops.probabilities(), phases),
        };
        let mut rates = Vec::with_capacity(top);
        for _ in 0..top {
            let (stay, down) = row.split_at(phases * phases);
            let stay = DMatrix::from_column_slice(phases, phases, stay);
            let leaks = DMatrix::from_column_slice(phases, down.len() / phases, down).column_sum();
            let visits = occupation_times(product(&stay, &self.transitions), &leaks)?;
            // The level below: its arrival leaves as many jobs as this level has.
            let probabilities = drops.probabilities();
            let (rise, others) = probabilities.split_at(phases);
            let rise = product(
                &diagonal(DVector::from_column_slice(rise)),
                &self.transitions,
            );
            let rate = product(&rise, &visits);
            let mut next = diagonal_blocks(others, phases);
            next.resize(next.len().max(down.len()), 0.0);
            add_product(&mut next[..down.len()], rate.as_slice(), down, phases);
            next.iter_mut().for_each(|entry| *entry = flush(*entry));
            row = next;
            rates.push(rate);
            drops.remove_job();
        }
        let stay = DMatrix::from_column_slice(phases, phases, &row[..phases * phases]);
        let empty = stationary(&product(&stay, &self.transitions)).ok()?;
        Occupancy::new(
            empty,
            rates.iter().rev(),
            tail_rate,
            DVector::repeat(phases, 1.0),
        )
    }

    /// The row of level c once all above it are eliminated. B(i) = Σ Rᵏ diag(a(i + k)) is the
    /// probability of coming back to c jobs in a gap that has i − 1 departures still to come.
    fn row_of_full_pool(&self, rate: &DMatrix<f64>) -> Option<Vec<f64>> {
        let Self {
            departures,
            emptying,
            ..
        } = self;
        let mut returning = departures.series_from(*emptying).at(rate);
        let emptied = product(
            &inverse(identity_like(rate) - rate)?,
            &(diagonal(departures.at_least(*emptying)) - product(rate, &returning)),
        );
        let mut row = self.emptied(emptied.map(|entry| entry.max(0.0)).as_slice());
        for count in (1..*emptying).rev() {
            returning = product(rate, &returning).map(flush) + diagonal(departures.exactly(count));
            self.after_departure(&mut row, returning.as_slice());
        }
        Some(row)
    }

    /// Blocks for each drop from c jobs, all 0 but this one for the drop that leaves none.
    fn emptied(&self, block: &[f64]) -> Vec<f64> {
        let mut blocks = vec![0.0; self.band * block.len()];
        blocks.extend(block);
        blocks
    }

    /// One step of Horner's rule on blocks for each drop from c jobs: one of the c servers ends its
    /// job if it has one, and then `undropped` is added for a drop of 0.
    fn after_departure(&self, blocks: &mut [f64], undropped: &[f64]) {
        let (size, per_server) = (undropped.len(), (self.servers as f64).recip());
        for drop in (1..=self.band).rev() {
            let (fewer, this) = blocks[(drop - 1) * size..][..2 * size].split_at_mut(size);
            let idle = drop as f64 * per_server;
            let busy = (self.servers - drop + 1) as f64 * per_server;
            for (this, fewer) in this.iter_mut().zip(fewer) {
                *this = flush(idle * *this + busy * *fewer);
            }
        }
        blocks[..size].copy_from_slice(undropped);
    }
}

/// The probability of each drop in one gap, for a number of jobs that is counted down.
struct Drops<'a> {
    chain: &'a EmbeddedChain,
    jobs: usize,
    /// For each drop below min(jobs, c), the probability in each phase.
    of_busy: Vec<f64>,
}

impl<'a> Drops<'a> {
    fn new(chain: &'a EmbeddedChain, jobs: usize) -> Self {
        let departures = &chain.departures;
        let mut of_busy = chain.emptied(departures.at_least(chain.emptying).as_slice());
        for count in (jobs - chain.servers..chain.emptying).rev() {
            chain.after_departure(&mut of_busy, departures.exactly(count).as_slice());
        }
        Self {
            chain,
            jobs,
            of_busy,
        }
    }

    /// For each drop from 0, the probability in each phase.
    fn probabilities(&self) -> Vec<f64> {
        let EmbeddedChain {
            departures,
            servers,
            emptying,
            ..
        } = self.chain;
        let waiting = self.jobs.saturating_sub(*servers);
        let mut all = Vec::new();
        (0..waiting.min(*emptying)).for_each(|count| all.extend(&departures.exactly(count)));
        if waiting < *emptying {
            all.extend(&self.of_busy);
        }
        all
    }

    fn remove_job(&mut self) {
        let (chain, jobs, phases) = (self.chain, self.jobs, self.chain.transitions.nrows());
        self.jobs -= 1;
        if jobs > chain.servers {
            let undropped = chain.departures.exactly(self.jobs - chain.servers);
            return chain.after_departure(&mut self.of_busy, undropped.as_slice());
        }
        // Jobs in service leave independently, so fewer jobs are these with one ignored at random.
        // That one either stayed or was among those that left.
        self.of_busy.resize(self.of_busy.len() + phases, 0.0);
        for drop in 0..jobs.min(chain.band + 1) {
            let (this, more) = self.of_busy[drop * phases..].split_at_mut(phases);
            let [stayed, left] = [jobs - drop, drop + 1].map(|count| count as f64 / jobs as f64);
            for (this, more) in this.iter_mut().zip(more) {
                *this = flush(stayed * *this + left * *more);
            }
        }
        self.of_busy.truncate(jobs.min(chain.band + 1) * phases);
    }
}

/// A diagonal matrix for each `phases` entries, one after another.
fn diagonal_blocks(entries: &[f64], phases: usize) -> Vec<f64> {
    let mut blocks = vec![0.0; entries.len() * phases];
    for (column, &entry) in entries.iter().enumerate() {
        blocks[column * phases + column % phases] = entry;
    }
    blocks
}
