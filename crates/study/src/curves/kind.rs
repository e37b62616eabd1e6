//! Each kind of curve: how to measure it on a trace, and a model's formula for it.

use burstlab_model::CountMoments;
use burstlab_numeric::log_spaced_integers;
use burstlab_stats::{
    HurstEstimator, LocalCorrelation, Measurements, RateProfile, interval_dispersion,
    model_interval_dispersion,
};
use serde::{Deserialize, Serialize};

use super::model_view::ModelView;

const MAX_SUMMED_GAPS: usize = 8192;
const MAX_THRESHOLDS: usize = 64;
const MAX_RATES: usize = 150;

type Points = Vec<[f64; 2]>;

/// A statistic of arrivals, as a function of one variable. Times are seconds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum CurveKind {
    /// P(gap > x).
    GapSurvival,
    /// Against the lag in arrivals.
    GapAutocorrelation,
    /// Ding's ρ₁(x), ρ₂(x) and h(x): see [`LocalCorrelation`].
    FirstLocalCorrelation,
    SecondLocalCorrelation,
    ShortTriples,
    /// The index of dispersion for intervals, against the number of gaps summed.
    IntervalDispersion,
    /// The index of dispersion for counts, against the window.
    CountDispersion,
    CountSkewness,
    /// P(rate ≤ r), with the rate counted over this interval.
    RateDistribution {
        interval: f64,
    },
    RateAutocorrelation {
        interval: f64,
    },
    /// Against the mean holding time.
    Peakedness,
    /// The plots of the two [`HurstEstimator`]s.
    VarianceTime,
    WaveletEnergy,
}

impl CurveKind {
    /// The curves that every user sees.
    pub const MAIN: [Self; 2] = [Self::GapSurvival, Self::GapAutocorrelation];

    /// The curves for specialists.
    pub(super) fn further(measurements: &Measurements) -> Vec<Self> {
        let mut kinds = vec![
            Self::FirstLocalCorrelation,
            Self::SecondLocalCorrelation,
            Self::ShortTriples,
            Self::IntervalDispersion,
            Self::CountDispersion,
            Self::CountSkewness,
        ];
        if let Some(&RateProfile { interval, .. }) = measurements.rate() {
            kinds.extend([
                Self::RateDistribution { interval },
                Self::RateAutocorrelation { interval },
            ]);
        }
        kinds.extend([Self::Peakedness, Self::VarianceTime, Self::WaveletEnergy]);
        kinds
    }

    /// The estimator whose plot this is.
    pub fn hurst_estimator(self) -> Option<HurstEstimator> {
        match self {
            Self::VarianceTime => Some(HurstEstimator::VarianceTime),
            Self::WaveletEnergy => Some(HurstEstimator::Wavelet),
            _ => None,
        }
    }

    pub(super) fn measure(self, measurements: &Measurements) -> Points {
        let trace = measurements.trace();
        let local = |read: fn(&LocalCorrelation) -> f64| {
            let all = measurements.local_correlations();
            let shown = all.iter().step_by(all.len() / MAX_THRESHOLDS + 1);
            shown.map(|local| [local.threshold, read(local)]).collect()
        };
        let counts = |read: fn(&CountMoments) -> f64| {
            let scales = measurements.scales().iter();
            scales
                .map(|scale| [scale.counts.width, read(&scale.counts)])
                .collect()
        };
        let of_rate = |interval, curve: fn(RateProfile) -> Points| {
            RateProfile::of(trace, interval)
                .map(curve)
                .unwrap_or_default()
        };
        match self {
            Self::GapSurvival => gap_survival(measurements),
            Self::GapAutocorrelation => at_log_spaced_lags(measurements.autocorrelation(), 70, 1.0),
            Self::FirstLocalCorrelation => local(|local| local.first),
            Self::SecondLocalCorrelation => local(|local| local.second),
            Self::ShortTriples => local(|local| local.triple),
            Self::IntervalDispersion => {
                let spans = log_spaced_integers((trace.arrivals() / 10).min(MAX_SUMMED_GAPS), 20);
                let point = |span| [span as f64, interval_dispersion(trace, span)];
                spans.into_iter().map(point).collect()
            }
            Self::CountDispersion => counts(CountMoments::dispersion),
            Self::CountSkewness => counts(skewness),
            Self::RateDistribution { interval } => of_rate(interval, rate_distribution),
            Self::RateAutocorrelation { interval } => of_rate(interval, |rate| {
                at_log_spaced_lags(&rate.autocorrelation, 60, rate.interval)
            }),
            Self::Peakedness => measurements.peakedness().to_vec(),
            Self::VarianceTime => HurstEstimator::VarianceTime.measure(measurements),
            Self::WaveletEnergy => HurstEstimator::Wavelet.measure(measurements),
        }
    }

    /// A model's values at `xs`, where it has a formula for them.
    pub(super) fn formula(self, view: &ModelView, xs: &[f64]) -> Option<Vec<f64>> {
        let model = view.model;
        let local = |read: fn(&LocalCorrelation) -> f64| {
            Some(view.local(&just_above(xs))?.iter().map(read).collect())
        };
        let counts = |read: fn(&CountMoments) -> f64| {
            let points = view
                .counts()?
                .iter()
                .map(|counts| [counts.width, read(counts)]);
            Some(values_at(points.collect(), xs))
        };
        match self {
            Self::GapSurvival => Some(model.gap_survivals(&just_above(xs))),
            Self::GapAutocorrelation => Some(model.autocorrelation(&in_steps(xs, 1.0))),
            Self::FirstLocalCorrelation => local(|local| local.first),
            Self::SecondLocalCorrelation => local(|local| local.second),
            Self::ShortTriples => local(|local| local.triple),
            Self::IntervalDispersion => (model.has_exact_statistics() && view.is_small())
                .then(|| model_interval_dispersion(model, &in_steps(xs, 1.0))),
            Self::CountDispersion => counts(CountMoments::dispersion),
            Self::CountSkewness => counts(skewness),
            Self::RateDistribution { .. } => None,
            Self::RateAutocorrelation { interval } => Some(
                view.map()?
                    .count_autocorrelation(interval, &in_steps(xs, interval)),
            ),
            Self::Peakedness => {
                let map = view.map()?;
                Some(xs.iter().map(|&holding| map.peakedness(holding)).collect())
            }
            Self::VarianceTime | Self::WaveletEnergy => Some(values_at(
                self.hurst_estimator()?.of_counts(view.counts()?),
                xs,
            )),
        }
    }
}

fn gap_survival(measurements: &Measurements) -> Points {
    let bins = measurements.bins().bins();
    let total = measurements.trace().gaps().len() as f64;
    let mut longer = total;
    let points = bins[..bins.len() - 1].iter().map(|bin| {
        longer -= bin.weight;
        [bin.max, longer / total]
    });
    points.collect()
}

fn rate_distribution(rate: RateProfile) -> Points {
    let mut below = 0.0;
    let point = |group: &[(f64, f64)]| {
        below += group.iter().map(|(_, share)| share).sum::<f64>();
        [group[group.len() - 1].0, below]
    };
    let rates = rate.distribution;
    rates
        .chunks(rates.len() / MAX_RATES + 1)
        .map(point)
        .collect()
}

fn skewness(counts: &CountMoments) -> f64 {
    counts.third / counts.variance.powf(1.5)
}

/// Up to `count` points of an autocorrelation whose lags are `step` apart.
fn at_log_spaced_lags(correlations: &[f64], count: usize, step: f64) -> Points {
    let lags = log_spaced_integers(correlations.len() - 1, count).into_iter();
    lags.map(|lag| [lag as f64 * step, correlations[lag]])
        .collect()
}

/// Coordinates that are whole multiples of `step`, as those multiples.
fn in_steps(xs: &[f64], step: f64) -> Vec<usize> {
    xs.iter().map(|x| (x / step).round() as usize).collect()
}

/// So that rounding cannot put a gap of exactly x on the wrong side.
fn just_above(gaps: &[f64]) -> Vec<f64> {
    gaps.iter().map(|gap| gap * (1.0 + 1e-9)).collect()
}

/// NaN where there is no point, which leaves that x out of the curve.
fn values_at(points: Points, xs: &[f64]) -> Vec<f64> {
    let value =
        |&x: &f64| (points.iter().find(|point| point[0] == x)).map_or(f64::NAN, |point| point[1]);
    xs.iter().map(value).collect()
}
