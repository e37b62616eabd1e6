//! The two MMPP(2) fits in section 2 of Nogueira, Salvador and Valadas, "Fitting Algorithms for
//! MMPP ATM Traffic Models". Each finds the gaps' two exponentials, then their autocovariance's
//! decay.

use crate::dispersion::variable_gaps;
use crate::refusal::Refusal;
use burstlab_model::{Mmpp2, Ssmp2};
use burstlab_numeric::least_squares::minimise;
use burstlab_numeric::units::format_number;
use burstlab_stats::Measurements;

/// Standard errors from 0 at which correlation counts. It is high as many spans of lags are tried.
const SIGNIFICANT: f64 = 4.0;

/// Section 2.1.
pub(super) fn by_distribution(measurements: &Measurements) -> Result<Mmpp2, Refusal> {
    variable_gaps(measurements)?;
    let mean = measurements.summary().mean_gap;
    // A gap of at most k slots stands for one below k + ½.
    let shift = measurements.bins().slot().unwrap_or(0.0) / 2.0;
    let tail: Vec<[f64; 2]> = measurements
        .local_correlations()
        .iter()
        .map(|point| [(point.threshold + shift) / mean, 1.0 - point.share])
        .collect();
    with_correlation(Hyperexponential::nearest(&tail), measurements)
}

/// Section 2.2.
pub(super) fn by_moments(measurements: &Measurements) -> Result<Mmpp2, Refusal> {
    let scv = variable_gaps(measurements)?;
    let third = measurements.gap_moment(3) / measurements.summary().mean_gap.powi(3);
    with_correlation(
        Hyperexponential::of_moments(1.0 + scv, third)?,
        measurements,
    )
}

/// Eq. 2, in units of the mean gap: two exponentials, one this far below 1 and one this far above.
#[derive(Clone, Copy, Debug)]
struct Hyperexponential {
    below: f64,
    above: f64,
}

impl Hyperexponential {
    /// The least-squares fit to points (x, P(gap > x)), each weighed by its sampling error.
    /// Unweighted, it can hide part of the mean in rare gaps far longer than any that was seen.
    fn nearest(tail: &[[f64; 2]]) -> Self {
        let longest = tail.last().map_or(1.0, |point| point[0]).max(1.0).ln();
        // The bounds keep the model usable where ties pull one exponential's mean to 0.
        let at = |point: &[f64]| Self {
            below: 1.0 / (1.0 + (-point[0].clamp(-9.0, 9.0)).exp()),
            above: point[1].clamp(-9.0, longest).exp(),
        };
        let residuals = |point: &[f64]| {
            let gaps = at(point);
            tail.iter()
                .map(|&[x, share]| (gaps.survival(x) - share) / (share * (1.0 - share)).sqrt())
                .collect()
        };
        let steps = || (-3..=5).map(f64::from);
        let starts = steps().flat_map(|first| steps().map(move |second| vec![first, second]));
        at(&minimise(starts.collect(), &residuals))
    }

    /// Eq. 10, from the second and third moments.
    fn of_moments(second: f64, third: f64) -> Result<Self, Refusal> {
        let (r, k) = (second / 2.0, third / 6.0);
        if k <= r * r * (1.0 + 1e-9) {
            return Err(Refusal(format!(
                "the gaps' third moment is {} times their cubed mean, and with their variance an MMPP(2) needs over {}",
                format_number(third),
                format_number(6.0 * r * r)
            )));
        }
        let asymmetry = (k - 3.0 * r + 2.0) / (r - 1.0);
        let above = 0.5 * (asymmetry + (asymmetry * asymmetry + 4.0 * (r - 1.0)).sqrt());
        Ok(Self {
            below: (r - 1.0) / above,
            above,
        })
    }

    fn short_share(self) -> f64 {
        self.above / (self.above + self.below)
    }

    fn survival(self, x: f64) -> f64 {
        let short = self.short_share();
        short * (-x / (1.0 - self.below)).exp() + (1.0 - short) * (-x / (1.0 + self.above)).exp()
    }

    /// The MMPP with these gaps whose autocovariance A σᵏ (eq. 5) is nearest `covariances`, which
    /// start at lag 1 and are in squared mean gaps. Eq. 7 is Ding's conversion from an SSMP(2).
    fn correlated(self, mean_gap: f64, covariances: &[f64]) -> Result<Mmpp2, Refusal> {
        let decay = |point: &[f64]| (-point[0].clamp(-16.0, 3.0).exp()).exp();
        let residuals = |point: &[f64]| {
            let (decay, mut expected) = (decay(point), self.below * self.above);
            let residual = |measured: &f64| {
                // Stopping at 0 keeps clear of subnormal numbers, which are slow.
                expected = if expected > 1e-100 {
                    expected * decay
                } else {
                    0.0
                };
                expected - measured
            };
            covariances.iter().map(residual).collect()
        };
        let starts = (-14..=2).map(|power| vec![f64::from(power)]).collect();
        let ssmp = Ssmp2 {
            rates: [1.0 - self.below, 1.0 + self.above].map(|mean| 1.0 / (mean * mean_gap)),
            first_share: self.short_share(),
            correlation: decay(&minimise(starts, &residuals)),
        };
        Ok(ssmp.to_mmpp()?)
    }
}

fn with_correlation(gaps: Hyperexponential, measurements: &Measurements) -> Result<Mmpp2, Refusal> {
    let summary = measurements.summary();
    let correlations = &measurements.autocorrelation()[1..];
    let mut sum = 0.0;
    let is_positive = correlations.iter().zip(1..).any(|(correlation, lags)| {
        sum += correlation;
        sum > SIGNIFICANT * (f64::from(lags) / summary.arrivals as f64).sqrt()
    });
    if !is_positive {
        return Err(Refusal(format!(
            "the gaps show no positive correlation: it is {} at lag 1, and no more than chance over longer lags",
            format_number(summary.lag1)
        )));
    }
    let covariances: Vec<f64> = correlations.iter().map(|one| one * summary.scv).collect();
    gaps.correlated(summary.mean_gap, &covariances)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dispersion::reference::assert_recovered;
    use burstlab_model::{Map, Model};

    #[test]
    fn exact_statistics_give_the_true_parameters() {
        let covariances: Vec<f64> = (0..200)
            .map(|lag| 0.111474435196195 / 0.25 * 0.8620689655172413_f64.powi(lag))
            .collect();
        let truth = Model::from(Map::two_state([5.0, 1.0], [0.3, 0.1]).unwrap());
        let tail: Vec<[f64; 2]> = (1..60)
            .map(|step| f64::from(step) / 5.0)
            .map(|x| [x, truth.gap_survival(0.5 * x)])
            .collect();
        let moments =
            Hyperexponential::of_moments(0.7586206896551726 / 0.25, 1.9940546967895365 / 0.125);
        for gaps in [Hyperexponential::nearest(&tail), moments.unwrap()] {
            assert_recovered(gaps.correlated(0.5, &covariances).unwrap());
        }
    }
}
