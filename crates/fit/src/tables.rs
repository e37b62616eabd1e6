//! From the arrivals counted in each state to an SSMP that is small enough for a link.

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use crate::compact::{DIGITS, compact_distribution};
use crate::refusal::Refusal;
use crate::sizes::SizeBins;
use burstlab_model::{Bin, DistributionSpec, JobSpec, Ssmp, SsmpSpec, StateSpec};
use burstlab_numeric::units::round_to_digits;
use burstlab_stats::Measurements;

/// All states' tables together have about this many bins, or this many slots if they are pmfs.
const TOTAL_BINS: usize = 330;
const TOTAL_SLOTS: usize = 1000;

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

/// The distributions of every state, to be combined with transitions.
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
        typical_gap: f64,
    ) -> Self {
        let bins = measurements.bins();
        let sizes = sizes.zip(measurements.trace().mean_size());
        let budget = TOTAL_BINS / states.len();
        let size_bins = if sizes.is_some() {
            (2 * budget / 5).min(40)
        } else {
            0
        };
        let longest = bins.bins()[bins.bins().len() - 1].max;
        let keeps_slots = bins
            .slot()
            .is_some_and(|slot| (longest / slot) as usize * states.len() <= TOTAL_SLOTS);
        let state = |counts: &StateCounts| {
            let gap = match keeps_slots.then(|| bins.distribution(&counts.gaps)) {
                Some(DistributionSpec::Pmf(pmf)) => DistributionSpec::Pmf(
                    pmf.into_iter()
                        .map(|probability| round_to_digits(probability, DIGITS + 1))
                        .collect(),
                ),
                _ => compact_distribution(
                    bins.bins(),
                    &counts.gaps,
                    typical_gap,
                    (budget - size_bins).min(64),
                ),
            };
            StateSpec::Single(JobSpec {
                gap,
                size: sizes.map(|(sizes, (_, mean))| {
                    compact_distribution(&sizes.bins, &counts.sizes, mean, size_bins)
                }),
            })
        };
        Self {
            spec: SsmpSpec {
                slot: bins.slot(),
                size_unit: sizes.map(|(_, (kind, _))| kind),
                transitions: Vec::new(),
                states: states.iter().map(state).collect(),
            },
            mean_gaps: states
                .iter()
                .map(|counts| counts.mean_gap(bins.bins()))
                .collect(),
        }
    }

    /// With each state's gaps multiplied by its factor.
    pub fn stretched(mut self, factors: &[f64]) -> Self {
        let slot = self.spec.slot.unwrap_or(1.0);
        for ((state, mean), &factor) in
            (self.spec.states.iter_mut().zip(&mut self.mean_gaps)).zip(factors)
        {
            *mean *= factor;
            if let StateSpec::Single(JobSpec { gap, .. }) = state {
                stretch(gap, factor, slot);
            }
        }
        self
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
        let rounded = |probability: f64| {
            if probability > 0.0 {
                round_to_digits(probability, DIGITS + 1)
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

/// For the kinds of distribution that [`Tables::new`] makes.
fn stretch(gap: &mut DistributionSpec, factor: f64, slot: f64) {
    let stretched = |value: f64| round_to_digits(value * factor, DIGITS);
    match gap {
        DistributionSpec::Constant(value) => *value = stretched(*value),
        DistributionSpec::Quantiles { x, .. } => x.iter_mut().for_each(|x| *x = stretched(*x)),
        DistributionSpec::Pmf(pmf) => {
            let used = (0..)
                .zip(&*pmf)
                .filter(|(_, probability)| **probability > 0.0);
            let (values, probabilities) = used
                .map(|(slots, probability)| (stretched(f64::from(slots) * slot), *probability))
                .unzip();
            *gap = DistributionSpec::Table {
                values,
                probabilities,
            };
        }
        _ => {}
    }
}
