//! Curves of the number of arrivals in windows of time.

use super::subject::Subject;
use super::{Curve, Points, whole};
use crate::view::{Axis, Chart, Series, Style, TRACE};
use burstlab_model::CountMoments;
use burstlab_numeric::log_spaced_integers;
use burstlab_numeric::units::{format_number, format_time};
use burstlab_stats::{HurstEstimator, Measurements, RateProfile};

pub(super) const RATE_DISTRIBUTION: &str = "rate-distribution";
pub(super) const PEAKEDNESS: &str = "peakedness";
const MAX_RATES: usize = 150;

pub(super) fn curves(measured: (&Measurements, &str)) -> Vec<Curve> {
    let mut curves = vec![
        of_counts(
            measured,
            ["idc", "Index of dispersion for counts"],
            "The variance of the count in a window over its mean. Poisson has 1; a rise shows bursts of that length.",
            Axis::log("IDC", ""),
            CountMoments::dispersion,
        ),
        of_counts(
            measured,
            ["count-skew", "Third moment of counts"],
            "The third central moment over the variance to the power 1.5. Above 0, rushes stand out; below 0, lulls do.",
            Axis::linear("Skewness", ""),
            |counts| counts.third / counts.variance.powf(1.5),
        ),
    ];
    if let Some(profile) = measured.0.rate() {
        curves.push(rate_distribution(measured, profile.interval));
        curves.push(rate_autocorrelation(measured, profile.interval));
    }
    curves.push(peakedness(measured));
    curves.extend(HurstEstimator::ALL.map(|estimator| hurst(measured, estimator)));
    curves
}

/// The trace's windows, and one more for the wavelet's last pair.
fn widths(measurements: &Measurements) -> Vec<f64> {
    let mut widths: Vec<f64> = measurements
        .scales()
        .iter()
        .map(|scale| scale.counts.width)
        .collect();
    widths.extend(widths.last().map(|longest| 2.0 * longest));
    widths
}

/// The heights of a model's points at those of its windows that the trace has a point for.
fn heights_at(points: Points, windows: &[f64]) -> Vec<f64> {
    let height = |window: &f64| {
        points
            .iter()
            .find(|point| point[0] == *window)
            .map_or(f64::NAN, |point| point[1])
    };
    windows.iter().map(height).collect()
}

fn of_counts(
    measured: (&Measurements, &str),
    [id, title]: [&str; 2],
    caption: &str,
    y: Axis,
    read: fn(&CountMoments) -> f64,
) -> Curve {
    let widths = widths(measured.0);
    let point = move |counts: &CountMoments| [counts.width, read(counts)];
    let measure = move |measurements: &Measurements| {
        measurements
            .scales()
            .iter()
            .map(|scale| point(&scale.counts))
            .collect()
    };
    let theory = move |subject: &Subject, windows: &[f64]| {
        Some(heights_at(
            subject.counts(&widths)?.iter().map(point).collect(),
            windows,
        ))
    };
    let chart = Chart::new(
        id,
        title,
        caption,
        [Axis::log("Window", "s"), y],
        Vec::new(),
    );
    Curve::new(measured, chart, measure, theory)
}

fn rate_distribution(measured: (&Measurements, &str), interval: f64) -> Curve {
    let caption = format!(
        "The share of intervals of {} with at most each rate.",
        format_time(interval)
    );
    let measure = move |measurements: &Measurements| {
        let profile = RateProfile::of(measurements.trace(), interval);
        let rates = profile
            .map(|profile| profile.distribution)
            .unwrap_or_default();
        let mut below = 0.0;
        let point = |group: &[(f64, f64)]| {
            below += group.iter().map(|(_, share)| share).sum::<f64>();
            [group[group.len() - 1].0, below]
        };
        rates
            .chunks(rates.len() / MAX_RATES + 1)
            .map(point)
            .collect()
    };
    let axes = [
        Axis::linear("Rate r", "1/s"),
        Axis::linear("P(rate ≤ r)", ""),
    ];
    let chart = Chart::new(
        RATE_DISTRIBUTION,
        "Distribution of the rate",
        caption,
        axes,
        Vec::new(),
    );
    Curve::new(measured, chart, measure, |_, _| None)
}

fn rate_autocorrelation(measured: (&Measurements, &str), interval: f64) -> Curve {
    let caption = format!(
        "How alike the counts in intervals of {} are, so long apart.",
        format_time(interval)
    );
    let measure = move |measurements: &Measurements| {
        let Some(RateProfile {
            autocorrelation, ..
        }) = RateProfile::of(measurements.trace(), interval)
        else {
            return Vec::new();
        };
        let lags = log_spaced_integers(autocorrelation.len() - 1, 60).into_iter();
        lags.map(|lag| [lag as f64 * interval, autocorrelation[lag]])
            .collect()
    };
    let theory = move |subject: &Subject, times: &[f64]| {
        let lags: Vec<f64> = times.iter().map(|time| time / interval).collect();
        Some(
            subject
                .map()?
                .count_autocorrelation(interval, &whole(&lags)),
        )
    };
    let axes = [Axis::log("Lag", "s"), Axis::linear("Correlation", "")];
    let chart = Chart::new(
        "rate-autocorrelation",
        "Autocorrelation of the rate",
        caption,
        axes,
        Vec::new(),
    );
    Curve::new(measured, chart, measure, theory)
}

fn peakedness(measured: (&Measurements, &str)) -> Curve {
    let caption = "The variance over the mean of the jobs present, were each served at once for an exponential time. Poisson has 1.";
    let theory = |subject: &Subject, holdings: &[f64]| {
        let map = subject.map()?;
        Some(
            holdings
                .iter()
                .map(|&holding| map.peakedness(holding))
                .collect(),
        )
    };
    let axes = [
        Axis::log("Mean holding time", "s"),
        Axis::log("Peakedness", ""),
    ];
    let chart = Chart::new(PEAKEDNESS, "Peakedness", caption, axes, Vec::new());
    Curve::new(
        measured,
        chart,
        |measurements| measurements.peakedness().to_vec(),
        theory,
    )
}

pub(super) fn hurst_id(estimator: HurstEstimator) -> &'static str {
    match estimator {
        HurstEstimator::VarianceTime => "hurst-variance",
        HurstEstimator::Wavelet => "hurst-wavelet",
    }
}

fn hurst(measured: (&Measurements, &str), estimator: HurstEstimator) -> Curve {
    let (title, height, caption) = match estimator {
        HurstEstimator::VarianceTime => (
            "Hurst parameter: variance against time",
            "Rate's variance / mean²",
            "The slope is 2H − 2. Traffic that forgets has H = 0.5; self-similar traffic keeps to a straight line with more.",
        ),
        HurstEstimator::Wavelet => (
            "Hurst parameter: wavelet energy",
            "Haar energy / mean count",
            "The slope is 2H − 1. It compares neighbouring windows only, so a slow trend misleads it less.",
        ),
    };
    let widths = widths(measured.0);
    let theory = move |subject: &Subject, windows: &[f64]| {
        Some(heights_at(
            estimator.of_counts(subject.counts(&widths)?),
            windows,
        ))
    };
    let axes = [Axis::log("Window", "s"), Axis::log(height, "")];
    let chart = Chart::new(hurst_id(estimator), title, caption, axes, Vec::new());
    let mut curve = Curve::new(
        measured,
        chart,
        move |measurements| estimator.measure(measurements),
        theory,
    );
    if let Some(line) = estimator.line(&curve.chart.series[0].points) {
        let label = format!("H = {}", format_number(line.hurst));
        curve
            .chart
            .series
            .push(Series::line(TRACE, &label, line.ends).styled(Style::Dashed));
    }
    curve
}
