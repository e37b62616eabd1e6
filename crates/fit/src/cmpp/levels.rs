//! The rates that the states should have: equally likely slices of the rate's distribution.

use nalgebra::{DMatrix, DVector};

use burstlab_stats::RateProfile;

/// The rates on which the distribution may put weight.
const GRID: usize = 128;
/// Neighbouring counts are pooled to about this many.
const MAX_COUNTS: usize = 256;
const ITERATIONS: usize = 300;

/// The mean of each of `count` slices, in rising order and in mean rates.
pub(super) fn equally_likely(profile: &RateProfile, count: usize) -> Vec<f64> {
    let mut levels = vec![0.0; count];
    let mut start = 0.0;
    for (rate, share) in without_counting_noise(profile) {
        let end = start + share * count as f64;
        let slices = levels.iter_mut().enumerate();
        for (slice, level) in slices.take(end.ceil() as usize).skip(start as usize) {
            *level += rate * (end.min(slice as f64 + 1.0) - f64::max(start, slice as f64));
        }
        start = end;
    }
    let mean = levels.iter().sum::<f64>() / count as f64;
    levels.iter().map(|level| level / mean).collect()
}

/// Expected counts with their shares, whose Poisson mixture makes the measured counts likeliest
/// (by expectation maximisation). The model's own counts add Poisson noise, so leaving it in
/// would count it twice.
fn without_counting_noise(profile: &RateProfile) -> Vec<(f64, f64)> {
    let pooled = |group: &[(f64, f64)]| {
        let share: f64 = group.iter().map(|(_, share)| share).sum();
        let flow: f64 = group.iter().map(|(rate, share)| rate * share).sum();
        (flow / share * profile.interval, share)
    };
    let groups = profile
        .distribution
        .chunks(profile.distribution.len() / MAX_COUNTS + 1);
    let (counts, shares): (Vec<f64>, Vec<f64>) = groups.map(pooled).unzip();
    // On the scale of square roots, Poisson noise is as wide everywhere.
    let [lowest, highest] = [counts[0], counts[counts.len() - 1]].map(f64::sqrt);
    let point =
        |step: usize| (lowest + (highest - lowest) * step as f64 / (GRID - 1) as f64).powi(2);
    let grid: Vec<f64> = (0..GRID).map(point).collect();
    let mut likelihoods = DMatrix::from_fn(GRID, counts.len(), |mean, count| {
        counts[count] * grid[mean].max(1e-300).ln() - grid[mean]
    });
    for mut column in likelihoods.column_iter_mut() {
        let best = column.max();
        column.apply(|log| *log = (*log - best).max(-100.0).exp());
    }
    let (shares, mut weights) = (DVector::from(shares), DVector::repeat(GRID, 1.0));
    for _ in 0..ITERATIONS {
        let ratios = shares.component_div(&likelihoods.tr_mul(&weights));
        weights = weights
            .component_mul(&(&likelihoods * ratios))
            .map(|weight| weight.max(1e-100));
    }
    grid.into_iter().zip(weights.iter().copied()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstlab_model::Mmpp2;
    use burstlab_numeric::assert_close;

    #[test]
    fn finds_two_rates_under_the_noise() {
        let model = Mmpp2 {
            rates: [15.0, 5.0],
            switch_rates: [0.01, 0.01],
        }
        .model()
        .unwrap();
        let profile = RateProfile::of(&model.generate(500_000, 1).unwrap(), 1.0).unwrap();
        let levels = equally_likely(&profile, 10);
        for (slice, rate) in [(1, 5.0), (3, 5.0), (6, 15.0), (8, 15.0)] {
            assert_close(levels[slice] * profile.mean, rate, 0.08);
        }
    }
}
