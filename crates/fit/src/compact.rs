//! A histogram as a short quantile table, so that a fitted model fits in a link.

use crate::grouping::group_ends;
use burstlab_model::{Bin, DistributionSpec};
use burstlab_numeric::units::round_to_digits;

/// Rounding to this many digits keeps the mean to about five.
pub(super) const DIGITS: usize = 6;

/// A quantile table of at most `max_bins` bins with the mean that `counts` give to `bins`. Values
/// far below `typical` are told apart less finely.
pub(super) fn compact_distribution(
    bins: &[Bin],
    counts: &[f64],
    typical: f64,
    max_bins: usize,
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
    for end in group_ends(&points, max_bins, 0.5) {
        let group = &bins[std::mem::replace(&mut start, end)..end];
        let weight: f64 = group.iter().map(|bin| bin.weight).sum();
        let mean = group.iter().map(|bin| bin.weight * bin.mean).sum::<f64>() / weight;
        let (min, max) = (group[0].min, group[group.len() - 1].max);
        // Closing a narrow hole before the bin saves a knot.
        let before = merged
            .last()
            .map(|bin| bin.max)
            .filter(|before| min - before < 0.1 * (max - min));
        merged.push(Bin {
            min: before.unwrap_or(min),
            mean,
            max,
            weight,
        });
    }
    match DistributionSpec::from_bins(&merged) {
        DistributionSpec::Quantiles { p, x } if x.first() != x.last() => {
            // A probability near 1 needs more digits, to keep those of the tail beyond it.
            let digits =
                |probability: f64| DIGITS + (-(1.0 - probability).max(1e-9).log10()) as usize;
            let mut p: Vec<f64> = p
                .into_iter()
                .map(|probability| round_to_digits(probability, digits(probability)))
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
