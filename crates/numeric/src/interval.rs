//! Confidence intervals from independent replications.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// The 95% confidence interval for the mean of n independent replications: x̄ ± t s / √n.
///
/// s is their sample standard deviation, and t is the 97.5th percentile of Student's t with n − 1
/// degrees of freedom. It is exact for normal values, and too narrow for very skewed ones.
#[derive(Clone, Copy, Debug)]
pub struct Confidence {
    t_quantile: f64,
}

impl Confidence {
    /// For `count` values. The quantile is slow to find, so it is found once, here.
    pub fn for_replications(count: usize) -> Self {
        let freedom = count.saturating_sub(1) as f64;
        let t_quantile = StudentsT::new(0.0, 1.0, freedom).map_or(0.0, |t| t.inverse_cdf(0.975));
        Self { t_quantile }
    }

    /// The mean of the values and the half-width of its interval, which is 0 for a single value.
    pub fn mean_and_margin(self, values: impl Iterator<Item = f64> + Clone) -> (f64, f64) {
        let count = values.clone().count() as f64;
        let mean = values.clone().sum::<f64>() / count;
        let squares: f64 = values.map(|value| (value - mean).powi(2)).sum();
        let standard_error = (squares / (count - 1.0).max(1.0) / count).sqrt();
        (mean, self.t_quantile * standard_error)
    }

    /// The upper end for a mean of values that are never negative and come in lumps, from its usual
    /// half-width. It is that of a Poisson count with the same relative error, by Byar's
    /// approximation, so it tends to mean + margin as the margin shrinks.
    pub fn skewed_upper_end(self, mean: f64, margin: f64) -> f64 {
        if margin <= 1e-9 * mean || mean <= 0.0 {
            return mean + margin;
        }
        let count = (self.t_quantile * mean / margin).powi(2);
        let next = count + 1.0;
        let root = 1.0 - (9.0 * next).recip() + self.t_quantile / (3.0 * next.sqrt());
        mean * next / count * root.powi(3)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assert_close;

    #[test]
    fn margin_matches_the_t_table() {
        let values = [1.0, 2.0, 3.0, 4.0, 5.0];
        let (mean, margin) = Confidence::for_replications(5).mean_and_margin(values.into_iter());
        assert_eq!(mean, 3.0);
        assert_close(margin, 2.776445 * 0.5_f64.sqrt(), 1e-5);
    }

    #[test]
    fn the_skewed_end_is_that_of_a_poisson_count() {
        // The exact 95% interval for a count of 4 ends at 10.24.
        let confidence = Confidence::for_replications(100_000);
        assert_close(confidence.skewed_upper_end(4.0, 1.96 * 2.0), 10.24, 1e-3);
    }
}
