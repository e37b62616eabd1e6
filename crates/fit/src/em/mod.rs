//! An SSMP by maximum likelihood, with a general distribution in each state (Baum-Welch).

pub mod pass;
mod starts;

use std::ops::{Deref, Range};

use nalgebra::{DMatrix, DVector};
use serde::{Deserialize, Serialize};

use super::flows::Flows;
use super::grouping::group_of_each;
use super::sizes::SizeBins;
use super::tables::{StateCounts, Tables};
use super::{Fitting, Refusal};
use crate::Staged;
use burstlab_model::Ssmp;
use burstlab_numeric::random::stream;
use burstlab_stats::Measurements;
use burstlab_work::Part;
use burstlab_work::Progress;
use pass::{Expectation, Hidden};

const MIN_ARRIVALS: usize = 50;
/// Tried in turn, for as long as the Bayesian information criterion improves.
const STATE_COUNTS: [usize; 5] = [2, 3, 4, 6, USUAL_MAX_STATES];
pub(super) const USUAL_MAX_STATES: usize = 8;
/// Likelihoods stay above this share of a bin's overall one, and transitions above it too, which
/// keeps single precision out of its slow range.
const FLOOR: f64 = 1e-8;

/// Gaps looked at, and the most iterations: for each restart, for the best one, and at the end.
const RESTARTS: (usize, usize) = (32_768, 10);
const CLIMB: (usize, usize) = (131_072, 30);
const POLISH: (usize, usize) = (1_048_576, 12);

/// With `states` states, or as many as the trace supports.
pub(super) fn fitting<'a>(
    measurements: impl Deref<Target = Measurements> + Send + 'a,
    states: Option<usize>,
    seed: u64,
) -> Result<Fitting<'a>, Refusal> {
    Refusal::unless_enough(&measurements, MIN_ARRIVALS)?;
    let search = Search {
        data: Data::new(&measurements),
        states,
        seed,
    };
    Ok(Staged::of(search).map(move |hidden| Ok(finish(&hidden, &measurements)?.into())))
}

/// For the likeliest hidden model of a sample of the trace.
#[derive(Serialize, Deserialize)]
pub struct Search {
    data: Data,
    states: Option<usize>,
    seed: u64,
}

impl Part for Search {
    type Output = Hidden;

    fn run(&self, progress: Progress) -> Hidden {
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
        let mut best = data.climb(starts::one_state(data.shares.len()), (CLIMB.0, 1));
        for (round, count) in counts.filter(|&count| count > 1).enumerate() {
            progress(0.14 * round as f64);
            let tried = starts::all(&best.0, count, &data.ranks, &mut random)
                .into_iter()
                .map(|start| data.climb(start, RESTARTS));
            let Some((promising, _)) = tried.max_by(|a, b| a.1.total_cmp(&b.1)) else {
                break;
            };
            let grown = data.climb(promising, CLIMB);
            if states.is_none() && data.criterion(&grown) <= data.criterion(&best) {
                break;
            }
            best = grown;
        }
        progress(0.75);
        data.climb(best.0, POLISH).0
    }
}

/// The gaps' bins, gathered into a few symbols of about equal share. A state's likelihoods are
/// free per symbol; within one, its bins keep the trace's proportions.
#[derive(Serialize, Deserialize)]
struct Data {
    /// The stretches that the last steps look at, end to end.
    labels: Vec<u8>,
    symbols: Vec<u8>,
    /// For each bin: its symbol's share of all gaps, and its symbol's place from −1 to 1.
    shares: Vec<f64>,
    ranks: Vec<f64>,
}

impl Data {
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
        let sample = stretches(labels.len(), POLISH.0)
            .into_iter()
            .map(|stretch| &labels[stretch]);
        Self {
            labels: sample.collect::<Vec<_>>().concat(),
            symbols,
            shares,
            ranks,
        }
    }

    /// The model improved, with its log-likelihood. Each step goes further than EM's own for as
    /// long as that pays (Salakhutdinov and Roweis's over-relaxation).
    fn climb(&self, start: Hidden, (gaps, iterations): (usize, usize)) -> (Hidden, f64) {
        let stretches = stretches(self.labels.len(), gaps);
        let expect = |model: &Hidden| model.expect(&self.labels, &stretches, |_, _| {});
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

    /// `stride` times as far as EM would go, on a logarithmic scale.
    fn maximise(&self, model: &Hidden, counts: &Expectation, stride: f64) -> Hidden {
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
            let new = by_rows(new.clone());
            by_rows(DMatrix::from_fn(states, new.ncols(), |row, column| {
                let (new, old) = (new[(row, column)], old[(row, column)]);
                new * libm::pow(new / old, stride - 1.0).clamp(0.05, 20.0)
            }))
        };
        let emissions = relaxed(&by_symbol, &before);
        let visits = by_symbol.column_sum().add_scalar(FLOOR);
        Hidden {
            start: &visits / visits.sum(),
            transitions: relaxed(&counts.moves, &model.transitions),
            emissions: DMatrix::from_fn(states, self.shares.len(), |state, bin| {
                emissions[(state, symbol(bin))] / self.shares[bin]
            }),
        }
    }

    /// The log-likelihood less Schwarz's penalty.
    fn criterion(&self, (model, log_likelihood): &(Hidden, f64)) -> f64 {
        let states = model.start.len();
        let parameters = states * (states - 1 + usize::from(self.symbols[self.symbols.len() - 1]));
        log_likelihood - 0.5 * parameters as f64 * (self.labels.len().min(CLIMB.0) as f64).ln()
    }
}

/// About `gaps` of `total`, in stretches spread over them.
fn stretches(total: usize, gaps: usize) -> Vec<Range<usize>> {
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

/// Each row scaled to sum to 1, with nothing below the floor.
fn by_rows(mut matrix: DMatrix<f64>) -> DMatrix<f64> {
    for mut row in matrix.row_iter_mut() {
        let sum = row.sum().max(f64::MIN_POSITIVE);
        row.apply(|entry| *entry = (*entry / sum).max(FLOOR));
        row /= row.sum();
    }
    matrix
}

/// One last pass shares every gap and size out among the states, so the model keeps their means.
fn finish(hidden: &Hidden, measurements: &Measurements) -> Result<Ssmp, Refusal> {
    let (labels, sizes) = (
        measurements.bins().labels(),
        SizeBins::of(measurements.trace()),
    );
    let count = hidden.start.len();
    let mut states = vec![StateCounts::empty(measurements, sizes.as_ref()); count];
    let (mut first, mut last) = (DVector::zeros(count), DVector::zeros(count));
    let counts = hidden.expect(
        labels,
        std::slice::from_ref(&(0..labels.len())),
        |index, shares| {
            let shares = shares.iter().copied().map(f64::from);
            if let Some(sizes) = &sizes {
                states
                    .iter_mut()
                    .zip(shares.clone())
                    .for_each(|(state, share)| {
                        state.sizes[usize::from(sizes.labels[index])] += share
                    });
            }
            if index == 0 {
                first = DVector::from_iterator(count, shares);
            } else if index + 1 == labels.len() {
                last = DVector::from_iterator(count, shares);
            }
        },
    );
    // Rounding in the pass must not change how many gaps each bin has.
    for (bin, (shares, measured)) in counts
        .bins
        .column_iter()
        .zip(measurements.bins().bins())
        .enumerate()
    {
        states
            .iter_mut()
            .zip(&shares)
            .for_each(|(state, share)| state.gaps[bin] = share / shares.sum() * measured.weight);
    }
    // Closing the trace into a ring leaves every state as often as it is entered.
    let moves = (counts.moves + last * first.transpose()).add_scalar(FLOOR);
    let flows = Flows::new(
        &moves,
        &states.iter().map(StateCounts::visits).collect::<Vec<_>>(),
    );
    Tables::new(&states, measurements, sizes.as_ref()).sorted_model(&flows.transitions())
}
