//! The search for the likeliest hidden Markov model: Baum-Welch from several starts, with more
//! states for as long as the trace supports them.

use std::ops::Range;

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use super::pass::{Expectation, HiddenMarkovModel};
use super::starts::{self, FLOOR, normalise_rows};
use crate::grouping::group_of_each;
use burstlab_numeric::random::stream;
use burstlab_stats::Measurements;
use burstlab_work::{Part, Progress};

/// Tried in turn, for as long as the Bayesian information criterion improves.
const STATE_COUNTS: [usize; 5] = [2, 3, 4, 6, MAX_AUTOMATIC_STATES];
/// The most states, unless the user asks for more.
pub(crate) const MAX_AUTOMATIC_STATES: usize = 8;

/// The work that one run of EM may do.
#[derive(Clone, Copy)]
struct Budget {
    gaps: usize,
    iterations: usize,
}

const EACH_START: Budget = Budget {
    gaps: 32_768,
    iterations: 10,
};
const BEST_START: Budget = Budget {
    gaps: 131_072,
    iterations: 30,
};
const FINAL: Budget = Budget {
    gaps: 1_048_576,
    iterations: 12,
};

/// The search, with the sample of the trace that it needs, as work for any worker.
#[derive(Serialize, Deserialize)]
pub struct LikelihoodSearch {
    data: Observations,
    states: Option<usize>,
    seed: u64,
}

impl LikelihoodSearch {
    /// For `states` states, or as many as the trace supports.
    pub(super) fn new(measurements: &Measurements, states: Option<usize>, seed: u64) -> Self {
        Self {
            data: Observations::new(measurements),
            states,
            seed,
        }
    }
}

impl Part for LikelihoodSearch {
    type Output = HiddenMarkovModel;

    fn run(&self, progress: Progress) -> HiddenMarkovModel {
        let &Self {
            ref data,
            states,
            seed,
        } = self;
        let mut random = stream(seed, 0);
        let counts = STATE_COUNTS
            .into_iter()
            .filter(|&count| states.is_none_or(|wanted| count < wanted))
            .chain(states);
        let mut best = data.optimise(
            starts::one_state(data.shares.len()),
            Budget {
                iterations: 1,
                ..BEST_START
            },
        );
        for (round, count) in counts.filter(|&count| count > 1).enumerate() {
            progress(0.14 * round as f64);
            let tried = starts::all(&best.0, count, &data.ranks, &mut random)
                .into_iter()
                .map(|start| data.optimise(start, EACH_START));
            let Some((promising, _)) = tried.max_by(|a, b| a.1.total_cmp(&b.1)) else {
                break;
            };
            let grown = data.optimise(promising, BEST_START);
            if states.is_none() && data.criterion(&grown) <= data.criterion(&best) {
                break;
            }
            best = grown;
        }
        progress(0.75);
        data.optimise(best.0, FINAL).0
    }
}

/// The gaps' bins, gathered into a few symbols of about equal share. A state's likelihoods are
/// free per symbol; within one, its bins keep the trace's proportions.
#[derive(Serialize, Deserialize)]
struct Observations {
    /// The bin of each gap in the segments that the final run uses, end to end.
    labels: Vec<u8>,
    /// The symbol of each bin.
    symbols: Vec<u8>,
    /// For each bin: its symbol's share of all gaps, and its symbol's place from −1 to 1.
    shares: Vec<f64>,
    ranks: Vec<f64>,
}

impl Observations {
    fn new(measurements: &Measurements) -> Self {
        let (bins, labels) = (measurements.bins().bins(), measurements.bins().labels());
        let total = labels.len() as f64;
        let wanted = total.cbrt().clamp(4.0, 16.0);
        let (mut ends, mut below, mut closed) = (Vec::new(), 0.0, 0.0);
        for (index, bin) in bins.iter().enumerate() {
            below += bin.weight;
            // Long gaps say the most about a state, so symbols shrink towards them.
            let enough = (total / wanted)
                .min((total - closed) / 2.0)
                .max(total / (8.0 * wanted));
            if below - closed >= enough || index + 1 == bins.len() {
                ends.push(index + 1);
                closed = below;
            }
        }
        let symbols = group_of_each(&ends);
        let share_where = |keep: &dyn Fn(u8) -> bool| {
            bins.iter()
                .zip(&symbols)
                .filter(|(_, other)| keep(**other))
                .map(|(bin, _)| bin.weight / total)
                .sum::<f64>()
        };
        let shares: Vec<f64> = symbols
            .iter()
            .map(|&symbol| share_where(&|other| other == symbol))
            .collect();
        let ranks = symbols
            .iter()
            .zip(&shares)
            .map(|(&symbol, share)| 2.0 * share_where(&|other| other < symbol) + share - 1.0)
            .collect();
        let sample = segments(labels.len(), FINAL.gaps)
            .into_iter()
            .map(|segment| &labels[segment]);
        Self {
            labels: sample.collect::<Vec<_>>().concat(),
            symbols,
            shares,
            ranks,
        }
    }

    /// The model improved, with its log-likelihood. Each step goes further than EM's own for as
    /// long as that pays (Salakhutdinov and Roweis's over-relaxation).
    fn optimise(
        &self,
        start: HiddenMarkovModel,
        Budget { gaps, iterations }: Budget,
    ) -> (HiddenMarkovModel, f64) {
        let segments = segments(self.labels.len(), gaps);
        let expect = |model: &HiddenMarkovModel| model.expect(&self.labels, &segments, |_, _| {});
        let mut model = self.maximise(&start, &expect(&start), 1.0);
        let (mut counts, mut stride) = (expect(&model), 1.0);
        for _ in 1..iterations {
            let next = self.maximise(&model, &counts, stride);
            let next_counts = expect(&next);
            let gain = next_counts.log_likelihood - counts.log_likelihood;
            if gain > 0.0 {
                (model, counts) = (next, next_counts);
            }
            stride = match gain {
                0.02.. => 1.6 * stride,
                _ if stride > 1.0 => 1.0,
                _ => break,
            };
        }
        (model, counts.log_likelihood)
    }

    /// The M step, taken `stride` times as far as plain EM would go, on a logarithmic scale.
    fn maximise(
        &self,
        model: &HiddenMarkovModel,
        counts: &Expectation,
        stride: f64,
    ) -> HiddenMarkovModel {
        let states = model.start.len();
        let symbol = |bin: usize| usize::from(self.symbols[bin]);
        let (mut by_symbol, mut before) = (
            DMatrix::zeros(states, symbol(self.shares.len() - 1) + 1),
            DMatrix::zeros(states, 256),
        );
        for (bin, share) in self.shares.iter().enumerate() {
            by_symbol
                .column_mut(symbol(bin))
                .axpy(1.0, &counts.bins.column(bin), 1.0);
            before.set_column(symbol(bin), &(model.emissions.column(bin) * *share));
        }
        let relaxed = |new: &DMatrix<f64>, old: &DMatrix<f64>| {
            let new = normalise_rows(new.clone());
            normalise_rows(DMatrix::from_fn(states, new.ncols(), |row, column| {
                let (new, old) = (new[(row, column)], old[(row, column)]);
                new * libm::pow(new / old, stride - 1.0).clamp(0.05, 20.0)
            }))
        };
        let emissions = relaxed(&by_symbol, &before);
        let visits = by_symbol.column_sum().add_scalar(FLOOR);
        HiddenMarkovModel {
            start: &visits / visits.sum(),
            transitions: relaxed(&counts.moves, &model.transitions),
            emissions: DMatrix::from_fn(states, self.shares.len(), |state, bin| {
                emissions[(state, symbol(bin))] / self.shares[bin]
            }),
        }
    }

    /// The log-likelihood less Schwarz's penalty: −½ of the Bayesian information criterion.
    fn criterion(&self, (model, log_likelihood): &(HiddenMarkovModel, f64)) -> f64 {
        let states = model.start.len();
        let parameters = states * (states - 1 + usize::from(self.symbols[self.symbols.len() - 1]));
        log_likelihood
            - 0.5 * parameters as f64 * (self.labels.len().min(BEST_START.gaps) as f64).ln()
    }
}

/// About `gaps` of `total`, in segments spread over them.
fn segments(total: usize, gaps: usize) -> Vec<Range<usize>> {
    let (count, length) = if total <= gaps {
        (1, total)
    } else {
        (16, gaps / 16)
    };
    (0..count)
        .map(|index| index * (total / count))
        .map(|first| first..first + length)
        .collect()
}
