//! From the arrivals counted in each state to an SSMP that is small enough for a link.

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use super::Refusal;
use super::grouping::group_ends;
use super::sizes::SizeBins;
use burstlab_model::{Bin, DistributionSpec, JobSpec, Ssmp, SsmpSpec, StateSpec};
use burstlab_numeric::units::round_to_digits;
use burstlab_stats::Measurements;

/// All states' tables together have about this many bins, or this many slots if they are pmfs.
const TOTAL_BINS: usize = 330;
const TOTAL_SLOTS: usize = 1000;
/// Rounding to these keeps the mean to about five digits.
const DIGITS: usize = 6;

/// The arrivals of one state, in the trace's bins of gaps and of sizes.
#[derive(Clone, Debug)]
pub(super) struct StateCounts {
    pub gaps: Vec<f64>,
    pub sizes: Vec<f64>,
}

impl StateCounts {
    pub fn empty(measurements: &Measurements, sizes: Option<&SizeBins>) -> Self {
        Self {
            gaps: vec![0.0; measurements.bins().bins().len()],
            sizes: vec![0.0; sizes.map_or(0, |sizes| sizes.bins.len())],
        }
    }

    pub fn visits(&self) -> f64 {
        self.gaps.iter().sum()
    }

    fn mean_gap(&self, bins: &[Bin]) -> f64 {
        self.gaps
            .iter()
            .zip(bins)
            .map(|(count, bin)| count * bin.mean)
            .sum::<f64>()
            / self.visits()
    }
}

/// The distributions of every state, waiting for transitions.
#[derive(Clone, Serialize, Deserialize)]
pub struct Tables {
    spec: SsmpSpec,
    mean_gaps: Vec<f64>,
}

impl Tables {
    pub(crate) fn new(
        states: &[StateCounts],
        measurements: &Measurements,
        sizes: Option<&SizeBins>,
    ) -> Self {
        let bins = measurements.bins();
        let budget = TOTAL_BINS / states.len();
        let size_bins = if sizes.is_some() {
            (2 * budget / 5).min(40)
        } else {
            0
        };
        let longest = bins.bins()[bins.bins().len() - 1].most;
        let keeps_slots = bins
            .slot()
            .is_some_and(|slot| (longest / slot) as usize * states.len() <= TOTAL_SLOTS);
        let state = |counts: &StateCounts| {
            let gap = match keeps_slots.then(|| bins.law(&counts.gaps)) {
                Some(DistributionSpec::Pmf(pmf)) => DistributionSpec::Pmf(
                    pmf.into_iter()
                        .map(|share| round_to_digits(share, DIGITS + 1))
                        .collect(),
                ),
                _ => compact_law(
                    bins.bins(),
                    &counts.gaps,
                    measurements.summary().mean_gap,
                    (budget - size_bins).min(64),
                ),
            };
            StateSpec::Single(JobSpec {
                gap,
                size: sizes
                    .map(|sizes| compact_law(&sizes.bins, &counts.sizes, sizes.mean, size_bins)),
            })
        };
        Self {
            spec: SsmpSpec {
                slot: bins.slot(),
                size_unit: sizes.map(|sizes| sizes.kind),
                transitions: Vec::new(),
                states: states.iter().map(state).collect(),
            },
            mean_gaps: states
                .iter()
                .map(|counts| counts.mean_gap(bins.bins()))
                .collect(),
        }
    }

    /// With the states in the order in which they were counted.
    pub fn model(&self, transitions: &DMatrix<f64>) -> Result<Ssmp, Refusal> {
        self.in_order(transitions, &(0..self.mean_gaps.len()).collect::<Vec<_>>())
    }

    /// With the busiest state first.
    pub fn sorted_model(&self, transitions: &DMatrix<f64>) -> Result<Ssmp, Refusal> {
        let mut order: Vec<usize> = (0..self.mean_gaps.len()).collect();
        order.sort_by(|&a, &b| self.mean_gaps[a].total_cmp(&self.mean_gaps[b]));
        self.in_order(transitions, &order)
    }

    fn in_order(&self, transitions: &DMatrix<f64>, order: &[usize]) -> Result<Ssmp, Refusal> {
        let rounded = |share: f64| {
            if share > 0.0 {
                round_to_digits(share, DIGITS + 1)
            } else {
                0.0
            }
        };
        let row = |&from: &usize| {
            order
                .iter()
                .map(|&to| rounded(transitions[(from, to)]))
                .collect()
        };
        let states = order
            .iter()
            .map(|&state| self.spec.states[state].clone())
            .collect();
        Ok(Ssmp::new(SsmpSpec {
            transitions: order.iter().map(row).collect(),
            states,
            ..self.spec
        })?)
    }
}

/// A quantile table of at most `most` bins with the mean that `counts` give to `bins`. Values far
/// below `typical` are told apart less finely.
pub(super) fn compact_law(
    bins: &[Bin],
    counts: &[f64],
    typical: f64,
    most: usize,
) -> DistributionSpec {
    let total: f64 = counts.iter().sum();
    let bins: Vec<Bin> = bins
        .iter()
        .zip(counts)
        .filter(|(_, count)| **count > 1e-9 * total)
        .map(|(bin, &weight)| Bin { weight, ..*bin })
        .collect();
    let points: Vec<(f64, f64)> = bins
        .iter()
        .map(|bin| ((bin.mean / typical + 0.1).ln(), bin.weight))
        .collect();
    let (mut merged, mut start): (Vec<Bin>, usize) = (Vec::new(), 0);
    for end in group_ends(&points, most, 0.5) {
        let group = &bins[std::mem::replace(&mut start, end)..end];
        let weight: f64 = group.iter().map(|bin| bin.weight).sum();
        let mean = group.iter().map(|bin| bin.weight * bin.mean).sum::<f64>() / weight;
        let (least, most) = (group[0].least, group[group.len() - 1].most);
        // Closing a narrow hole before the bin saves a knot.
        let before = merged
            .last()
            .map(|bin| bin.most)
            .filter(|before| least - before < 0.1 * (most - least));
        merged.push(Bin {
            least: before.unwrap_or(least),
            mean,
            most,
            weight,
        });
    }
    match DistributionSpec::from_bins(&merged) {
        DistributionSpec::Quantiles { p, x } if x.first() != x.last() => {
            // A probability near 1 needs more digits, to keep those of the tail beyond it.
            let digits = |share: f64| DIGITS + (-(1.0 - share).max(1e-9).log10()) as usize;
            let mut p: Vec<f64> = p
                .into_iter()
                .map(|share| round_to_digits(share, digits(share)))
                .collect();
            (1..p.len()).for_each(|knot| p[knot] = p[knot].max(p[knot - 1]));
            DistributionSpec::Quantiles {
                p,
                x: x.into_iter()
                    .map(|value| round_to_digits(value, DIGITS))
                    .collect(),
            }
        }
        _ => DistributionSpec::Constant(merged[0].mean),
    }
}
