//! Graded grids, and rounding a distribution onto one without shifting its mean.

use burstlab_model::Distribution;

/// 0, 1, 2, … up to twice `density`, then `density` points to each doubling, until one reaches `last`.
pub(super) fn graded(last: i64, density: i64) -> impl Iterator<Item = i64> {
    std::iter::successors(Some(0), move |&point| {
        (point < last).then(|| point + (1 << (point / density).max(1).ilog2()))
    })
}

/// The probability of each of the rising `knots` when every value is shared between the two
/// around it so as to keep its mean. Values beyond the ends go to the ends. `exact_slot` is given
/// where knots and values all lie on one lattice.
pub(super) fn round_onto(
    distribution: &Distribution,
    knots: &[f64],
    exact_slot: Option<f64>,
) -> Vec<f64> {
    let mut weights = Vec::with_capacity(knots.len());
    let mut remaining = 1.0_f64;
    let mut left = distribution.survival_and_excess(knots[0]);
    for cell in knots.windows(2) {
        let (width, right) = (cell[1] - cell[0], distribution.survival_and_excess(cell[1]));
        // What passes to later knots is the survival function's average over the cell.
        let passing = match exact_slot {
            _ if cell[1] <= 0.0 => 1.0,
            Some(slot) if width < 1.5 * slot => distribution.survival(cell[0] + 0.5 * width),
            _ => ((left.1 - right.1) / width).min(left.0).max(right.0),
        };
        let passing = if passing > 1.0 - 1e-14 { 1.0 } else { passing }.min(remaining);
        weights.push(remaining - passing);
        (remaining, left) = (passing, right);
    }
    weights.push(remaining);
    weights
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstlab_model::DistributionSpec;
    use burstlab_numeric::assert_close;

    #[test]
    fn the_grid_thins_out_by_doublings() {
        assert_eq!(
            graded(20, 2).collect::<Vec<_>>(),
            [0, 1, 2, 3, 4, 6, 8, 12, 16, 24]
        );
    }

    #[test]
    fn rounding_keeps_the_mean() {
        let knots: Vec<f64> = graded(1 << 20, 4).map(|point| point as f64 * 0.3).collect();
        for spec in [
            DistributionSpec::Constant(1.0),
            DistributionSpec::Exponential { mean: 0.1 },
            DistributionSpec::Weibull {
                shape: 0.5,
                mean: 7.0,
            },
        ] {
            let distribution = Distribution::new(&spec, None).unwrap();
            let weights = round_onto(&distribution, &knots, None);
            assert_close(weights.iter().sum(), 1.0, 1e-14);
            assert_close(
                weights
                    .iter()
                    .zip(&knots)
                    .map(|(weight, knot)| weight * knot)
                    .sum(),
                distribution.mean(),
                1e-12,
            );
        }
    }
}
