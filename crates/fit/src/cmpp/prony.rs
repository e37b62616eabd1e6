//! Step (i): the rate's autocovariance as a sum of decaying exponentials.

use nalgebra::{DMatrix, DVector};

use burstlab_numeric::least_squares::{linear, minimise, non_negative};
use burstlab_numeric::search::bisect;
use burstlab_numeric::{log_spaced, log_spaced_integers};

/// Per interval. Anything faster is averaged away within one.
const MAX_DECAY: f64 = 4.0;
/// Decays nearer than this ratio are one exponential.
const DISTINCT: f64 = 1.05;

/// One term Ψ e^(−decay τ) of the rate's autocovariance (eq. 13).
#[derive(Clone, Copy, Debug)]
pub(super) struct Exponential {
    /// Per interval.
    pub decay: f64,
    /// Ψ, in squared mean rates.
    pub power: f64,
}

/// Up to `max_terms` exponentials with positive power, the slowest first.
pub(super) fn exponentials(covariances: &[f64], max_terms: usize) -> Vec<Exponential> {
    let curve = Curve::new(covariances);
    let strides = log_spaced_integers(covariances.len() / (2 * max_terms + 1), 8).into_iter();
    let mut starts: Vec<Vec<f64>> = strides
        .map(|stride| curve.prony(covariances, max_terms, stride))
        .filter(|decays| !decays.is_empty())
        .collect();
    // Prony's roots may be complex and its powers negative. As in the paper, non-negative least
    // squares then chooses among interpolated decays.
    let mut chosen =
        curve.with_powers(&log_spaced(curve.slowest, MAX_DECAY, 16).collect::<Vec<_>>());
    while chosen.len() > max_terms {
        merge_nearest(&mut chosen);
    }
    starts.extend((!chosen.is_empty()).then(|| chosen.iter().map(|one| one.decay).collect()));

    let decays_at = |point: &[f64]| -> Vec<f64> {
        point
            .iter()
            .map(|log| log.exp().clamp(curve.slowest, MAX_DECAY))
            .collect()
    };
    let residuals = |point: &[f64]| {
        let columns = curve.columns(&decays_at(point));
        let fitted = &columns * non_negative(&columns, &curve.values);
        (fitted - &curve.values).as_slice().to_vec()
    };
    let logs = |decays: Vec<f64>| decays.into_iter().map(f64::ln).collect();
    let mut decays = decays_at(&minimise(
        starts.into_iter().map(logs).collect(),
        &residuals,
    ));
    decays.sort_by(f64::total_cmp);
    decays.dedup_by(|later, earlier| *later < DISTINCT * *earlier);
    curve.with_powers(&decays)
}

/// Joins the two neighbours whose joining changes the curve least.
fn merge_nearest(terms: &mut Vec<Exponential>) {
    let distortion = |&index: &usize| {
        let (slow, fast) = (terms[index], terms[index + 1]);
        (fast.decay / slow.decay).ln().powi(2) / (slow.power.recip() + fast.power.recip())
    };
    let nearest = (0..terms.len() - 1).min_by(|a, b| distortion(a).total_cmp(&distortion(b)));
    if let Some(index) = nearest {
        let fast = terms.remove(index + 1);
        let slow = &mut terms[index];
        slow.power += fast.power;
        slow.decay *= (fast.decay / slow.decay).powf(fast.power / slow.power);
    }
}

/// The autocovariance at lag 0 and at log-spaced lags, so that each time scale counts alike.
struct Curve {
    lags: Vec<usize>,
    values: DVector<f64>,
    slowest: f64,
}

impl Curve {
    fn new(covariances: &[f64]) -> Self {
        let mut lags = log_spaced_integers(covariances.len() - 1, 60);
        lags.insert(0, 0);
        Self {
            values: DVector::from_iterator(lags.len(), lags.iter().map(|&lag| covariances[lag])),
            lags,
            slowest: 0.5 / covariances.len() as f64,
        }
    }

    /// The covariance of interval averages of a rate whose own is e^(−decay τ), for each decay.
    fn columns(&self, decays: &[f64]) -> DMatrix<f64> {
        DMatrix::from_fn(self.lags.len(), decays.len(), |row, column| {
            let decay = decays[column];
            let lost = (-decay).exp_m1();
            match self.lags[row] {
                0 => 2.0 * (decay + lost) / (decay * decay),
                lag => (lost / decay).powi(2) * (-decay * (lag - 1) as f64).exp(),
            }
        })
    }

    /// Those of the decays that get a positive power.
    fn with_powers(&self, decays: &[f64]) -> Vec<Exponential> {
        let powers = non_negative(&self.columns(decays), &self.values);
        let terms = decays
            .iter()
            .zip(&powers)
            .map(|(&decay, &power)| Exponential { decay, power });
        terms
            .filter(|term| term.power > 1e-6 * powers.sum())
            .collect()
    }

    /// Prony's method: each value is predicted from `order` earlier ones, `stride` lags apart.
    /// The real roots of the predictor's polynomial are the decays.
    fn prony(&self, covariances: &[f64], order: usize, stride: usize) -> Vec<f64> {
        let values = &covariances[1..];
        let rows = values.len().saturating_sub(order * stride);
        if rows < order {
            return Vec::new();
        }
        let earlier = DMatrix::from_fn(rows, order, |row, step| values[row + step * stride]);
        let later = DVector::from_column_slice(&values[order * stride..]);
        let Some(predictor) = linear(&earlier, &later) else {
            return Vec::new();
        };
        let is_above = |decay: f64| {
            let root = (-decay * stride as f64).exp();
            predictor
                .iter()
                .rev()
                .fold(1.0, |sum, weight| sum * root - weight)
                > 0.0
        };
        let grid: Vec<f64> = log_spaced(self.slowest, MAX_DECAY, 100).collect();
        grid.windows(2)
            .filter(|ends| is_above(ends[0]) != is_above(ends[1]))
            .map(|ends| {
                bisect(ends[0], ends[1], 1e-12, |decay| {
                    is_above(decay) == is_above(ends[1])
                })
            })
            .take(order)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstlab_numeric::assert_close;

    #[test]
    fn recovers_three_exponentials() {
        let truth = [(0.004, 0.3), (0.05, 0.1), (0.7, 0.5)];
        // The covariance of two unit intervals, as the second difference of the integral's
        // variance.
        let spread = |time: f64| -> f64 {
            let term = |&(decay, power): &(f64, f64)| {
                power * (decay * time + (-decay * time).exp_m1()) / (decay * decay)
            };
            truth.iter().map(term).sum()
        };
        let covariances: Vec<f64> = (0..1000)
            .map(f64::from)
            .map(|lag| spread(lag + 1.0) - 2.0 * spread(lag) + spread((lag - 1.0).abs()))
            .collect();
        let roots = Curve::new(&covariances).prony(&covariances, 3, 5);
        let found = exponentials(&covariances, 3);
        assert_eq!((roots.len(), found.len()), (3, 3));
        for ((root, found), (decay, power)) in roots.into_iter().zip(found).zip(truth) {
            assert_close(root, decay, 1e-5);
            assert_close(found.decay, decay, 1e-6);
            assert_close(found.power, power, 1e-6);
        }
    }
}
