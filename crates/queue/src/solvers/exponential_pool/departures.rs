//! How many jobs would leave in a gap if all servers stayed busy: a mixture of Poisson counts.

use nalgebra::{DMatrix, DVector};

use super::power_series::{EXACT_COUNTS, PowerSeries};
use burstlab_model::Distribution;
use burstlab_numeric::poisson::poisson_weights;
use burstlab_numeric::quadrature::gauss_legendre;

/// From this mean on, a Poisson count is taken as two points with its first three moments.
const MIN_TWO_POINT_MEAN: f64 = 8192.0;
/// A longer gap empties any queue that can be solved, so it is cut to this.
const MAX_MEAN: f64 = 1e15;
/// A count that is less likely than this is left out.
const NEGLIGIBLE: f64 = 1e-24;

/// The probabilities a(k) of k departures, for the gap of each phase.
pub(super) struct Departures {
    /// For each phase, those of 0, 1, 2, … departures.
    listed: Vec<Vec<f64>>,
    /// The counts of the longest gaps: each a phase, a count and its probability.
    far: Vec<(usize, f64, f64)>,
    /// Nodes to a doubling in a [`PowerSeries`].
    nodes: usize,
}

impl Departures {
    /// `unit` is the mean seconds between departures. Each a(k) up to `exact_up_to` is right by
    /// itself; later ones only in sums. Gaps are integrated with `points` Gauss points to a cell.
    pub fn new(gaps: &[&Distribution], unit: f64, exact_up_to: usize, points: usize) -> Self {
        let two_point_mean = MIN_TWO_POINT_MEAN.max(2.0 * (exact_up_to + EXACT_COUNTS) as f64);
        // Cells span two standard deviations of the count, and then a quarter of its mean.
        let next = |&mean: &f64| match mean < two_point_mean {
            true => Some(mean + 2.0 * mean.sqrt().max(0.5)),
            false => (mean < MAX_MEAN).then_some(1.25 * mean),
        };
        let breaks = std::iter::successors(Some(0.0), next).map(|mean| mean * unit);
        let (breaks, rule): (Vec<f64>, _) = (breaks.collect(), gauss_legendre(points));
        let mut far = Vec::new();
        let list = |(phase, gap): (usize, &&Distribution)| {
            let mut listed = Vec::new();
            gap.quadrature(&breaks, &rule, &mut |time, weight| {
                let mean = (time / unit).min(MAX_MEAN);
                if mean >= two_point_mean {
                    let half_width = (mean + 0.25).sqrt();
                    far.extend([-half_width, half_width].map(|offset| {
                        (phase, mean + 0.5 + offset, weight * (0.5 - 0.25 / offset))
                    }));
                    return;
                }
                for (count, probability) in poisson_weights(mean, f64::INFINITY) {
                    if weight * probability > NEGLIGIBLE {
                        listed.resize(listed.len().max(count as usize + 1), 0.0);
                        listed[count as usize] += weight * probability;
                    }
                }
            });
            listed
        };
        Self {
            listed: gaps.iter().enumerate().map(list).collect(),
            far,
            nodes: points + 4,
        }
    }

    /// One more than the largest count.
    pub fn end(&self) -> usize {
        match self.far.is_empty() {
            true => self.listed.iter().map(Vec::len).max().unwrap_or(0),
            false => usize::MAX,
        }
    }

    /// a(`count`) for each phase.
    pub fn exactly(&self, count: usize) -> DVector<f64> {
        let of_phase = |phase: usize, _| self.listed[phase].get(count).copied().unwrap_or(0.0);
        DVector::from_fn(self.listed.len(), of_phase)
    }

    /// The probability of `count` departures or more, for each phase.
    pub fn at_least(&self, count: usize) -> DVector<f64> {
        let mut sums = DVector::zeros(self.listed.len());
        self.for_each_from(count, |phase, _, probability| sums[phase] += probability);
        sums
    }

    /// The series with the weights a(`first` + k).
    pub fn series_from(&self, first: usize) -> PowerSeries {
        let mut series = PowerSeries::new(self.listed.len(), self.nodes);
        self.for_each_from(first, |phase, count, probability| {
            series.add(phase, count - first as f64, probability)
        });
        series
    }

    fn for_each_from(&self, first: usize, mut visit: impl FnMut(usize, f64, f64)) {
        for (phase, listed) in self.listed.iter().enumerate() {
            for (count, &probability) in listed.iter().enumerate().skip(first) {
                visit(phase, count as f64, probability);
            }
        }
        for &(phase, count, probability) in &self.far {
            visit(phase, count, probability);
        }
    }
}

/// The matrix with these entries on its diagonal.
pub(super) fn diagonal(entries: DVector<f64>) -> DMatrix<f64> {
    DMatrix::from_diagonal(&entries)
}
