//! Sums over a Poisson distribution.

/// Enough counts per standard deviation to take the expectation of a smooth function.
pub const SMOOTH: f64 = 8.0;

/// Counts with weights that sum to 1, for taking the expectation of a function of a Poisson
/// variable. For a large mean only every few counts is given, which keeps the list short and,
/// as the steps stay far below the standard deviation, the moments unchanged.
pub fn poisson_weights(mean: f64, points_per_deviation: f64) -> Vec<(u64, f64)> {
    if mean <= 0.0 {
        return vec![(0, 1.0)];
    }
    let (mean, deviation) = (mean.min(1e18), mean.min(1e18).sqrt());
    let first = (mean - 11.0 * deviation).max(0.0) as u64;
    let last = (mean + 10.0 * deviation + 25.0) as u64;
    let stride = (deviation / points_per_deviation.max(SMOOTH)).max(1.0) as usize;
    let mut weights: Vec<(u64, f64)> = Vec::new();
    let mut weight = 1.0;
    for count in (first..=last).step_by(stride) {
        if stride > 1 {
            weight = stirling_weight(count as f64, mean);
        }
        weights.push((count, weight));
        weight *= mean / (count + 1) as f64;
    }
    let total: f64 = weights.iter().map(|(_, weight)| weight).sum();
    weights.iter_mut().for_each(|(_, weight)| *weight /= total);
    weights
}

/// Proportional to the probability of a large `count`. The usual k ln λ − λ − ln k! is a difference
/// of huge terms and loses its digits; Stirling's series around the mean does not.
fn stirling_weight(count: f64, mean: f64) -> f64 {
    let deviance = count * ((count - mean) / mean).ln_1p() - (count - mean);
    (-deviance - 1.0 / (12.0 * count) + 1.0 / (360.0 * count.powi(3))).exp() / count.sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assert_close;

    #[test]
    fn mean_and_variance_are_the_parameter() {
        for mean in [0.01, 3.0, 200.0, 300.0, 1e7] {
            let weights = poisson_weights(mean, SMOOTH);
            let expect = |of: &dyn Fn(f64) -> f64| {
                weights
                    .iter()
                    .map(|(count, weight)| of(*count as f64) * weight)
                    .sum()
            };
            assert_close(expect(&|count| count), mean, 1e-12);
            assert_close(expect(&|count| (count - mean).powi(2)), mean, 1e-9);
        }
    }
}
