//! The number of arrivals in a window of time.

use nalgebra::DMatrix;

use crate::map::Map;
use burstlab_numeric::dense::inverse;
use burstlab_numeric::exponential::Series;
use burstlab_numeric::markov::between_powers;

/// The moments of N(t), the number of arrivals in a window that opens at a random instant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CountMoments {
    /// t, in seconds.
    pub width: f64,
    pub mean: f64,
    pub variance: f64,
    /// The third central moment, E (N − E N)³.
    pub third: f64,
}

impl CountMoments {
    /// The index of dispersion for counts (IDC), variance over mean: 1 for Poisson arrivals.
    pub fn dispersion(&self) -> f64 {
        self.variance / self.mean
    }
}

impl Map {
    /// The exact moments for each width. Widths that double cost one squaring each.
    pub fn count_moments(&self, widths: &[f64]) -> Vec<CountMoments> {
        let exponent = self.count_exponent(3);
        let mut last: Option<(f64, Series)> = None;
        let at = |&width: &f64| {
            let series = match &last {
                Some((half, series)) if (2.0 * half / width - 1.0).abs() < 1e-12 => {
                    series.squared()
                }
                _ => exponent.exponential(width),
            };
            let coefficient = |power: usize| self.stationary().dot(&series.0[power].column_sum());
            let moments = CountMoments {
                width,
                mean: width / self.gap_moment(1),
                variance: 2.0 * coefficient(2),
                third: 6.0 * coefficient(3),
            };
            last = Some((width, series));
            moments
        };
        widths.iter().map(at).collect()
    }

    /// The correlation of counts in intervals that lie `lags` apart (rising, from 1).
    pub fn count_autocorrelation(&self, interval: f64, lags: &[usize]) -> Vec<f64> {
        let Series(terms) = self.count_exponent(2).exponential(interval);
        let variance = 2.0 * self.stationary().dot(&terms[2].column_sum());
        let before = terms[1].tr_mul(self.stationary()) / variance;
        between_powers(
            &before,
            &terms[0],
            &terms[1].column_sum(),
            lags.iter().map(|lag| lag - 1),
        )
    }

    /// The variance over the mean of the number of jobs present, were each served at once for an
    /// exponential time with mean `holding`.
    pub fn peakedness(&self, holding: f64) -> f64 {
        let size = self.d0().nrows();
        let leaving = DMatrix::identity(size, size) / holding - self.d0() - self.d1();
        let excess_rates = self
            .d1()
            .column_sum()
            .add_scalar(-self.gap_moment(1).recip());
        let found = inverse(leaving).map(|times| self.after_arrival().dot(&(times * excess_rates)));
        1.0 + found.unwrap_or(f64::NAN)
    }

    /// D₀ + D₁eˢ − λs up to a power of s. Its exponential generates the count's central moments.
    fn count_exponent(&self, order: usize) -> Series {
        let size = self.d0().nrows();
        let drift = DMatrix::identity(size, size) / self.gap_moment(1);
        let mut terms = vec![
            self.d0() + self.d1(),
            self.d1() - drift,
            self.d1() / 2.0,
            self.d1() / 6.0,
        ];
        terms.truncate(order + 1);
        Series(terms)
    }
}
