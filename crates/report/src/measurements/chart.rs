//! The chart of each kind of curve.

use burstlab_numeric::units::{format_number, format_time};
use burstlab_study::curves::{Curve, CurveKind};

use crate::view::{Axis, Chart, Series, Style, TRACE};

/// A chart with the measured series, which `label` names. Add models with [`model_series`].
pub fn curve_chart(measured: &Curve, label: &str) -> Chart {
    let mut chart = empty_chart(measured.kind);
    let dots = Series::line(TRACE, label, measured.points.clone()).styled(Style::Dots);
    chart.series.push(dots);
    if let Some(estimator) = measured.kind.hurst_estimator()
        && let Some(line) = estimator.line(&measured.points)
    {
        let label = format!("H = {}", format_number(line.hurst));
        (chart.series).push(Series::line(TRACE, &label, line.ends).styled(Style::Dashed));
    }
    chart
}

/// Its label says if it comes from a sample.
pub fn model_series(key: &str, title: &str, curve: &Curve) -> Series {
    let remark = if curve.is_sampled { " (sampled)" } else { "" };
    Series::line(key, &format!("{title}{remark}"), curve.points.clone())
}

fn empty_chart(kind: CurveKind) -> Chart {
    let chart = |id, title, axes, caption: &str| Chart::new(id, title, caption, axes, Vec::new());
    let by_gap = |y| [Axis::log("Gap x", "s"), y];
    let by_window = |y| [Axis::log("Window", "s"), y];
    match kind {
        CurveKind::GapSurvival => chart(
            "gaps",
            "Gap distribution",
            by_gap(Axis::log("P(gap > x)", "")),
            "The share of gaps between arrivals that are longer than each length.",
        ),
        CurveKind::GapAutocorrelation => chart(
            "autocorrelation",
            "Autocorrelation of gaps",
            [
                Axis::log("Lag", "arrivals"),
                Axis::linear("Correlation", ""),
            ],
            "How alike gaps are, so many arrivals apart. Even a little, if it lasts, makes queues long.",
        ),
        CurveKind::FirstLocalCorrelation => chart(
            "local-1",
            "First local correlation",
            by_gap(Axis::linear("ρ₁(x)", "")),
            "How strongly a gap of at most x predicts that the next is too. Independent gaps have 0.",
        ),
        CurveKind::SecondLocalCorrelation => chart(
            "local-2",
            "Second local correlation",
            by_gap(Axis::linear("ρ₂(x)", "")),
            "The same for the gap after the next.",
        ),
        CurveKind::ShortTriples => chart(
            "triples",
            "Three short gaps in a row",
            by_gap(Axis::linear("h(x)", "")),
            "The probability that three gaps in a row are all at most x.",
        ),
        CurveKind::IntervalDispersion => chart(
            "idi",
            "Index of dispersion for intervals",
            [Axis::log("Gaps summed, k", ""), Axis::log("IDI", "")],
            "The variance of a sum of k gaps, over k squared mean gaps. It is level for independent gaps.",
        ),
        CurveKind::CountDispersion => chart(
            "idc",
            "Index of dispersion for counts",
            by_window(Axis::log("IDC", "")),
            "The variance of the count in a window over its mean. Poisson has 1; a rise shows bursts of that length.",
        ),
        CurveKind::CountSkewness => chart(
            "count-skew",
            "Third moment of counts",
            by_window(Axis::linear("Skewness", "")),
            "The third central moment over the variance to the power 1.5. Above 0, rushes stand out; below 0, lulls do.",
        ),
        CurveKind::RateDistribution { interval } => chart(
            "rate-distribution",
            "Distribution of the rate",
            [
                Axis::linear("Rate r", "1/s"),
                Axis::linear("P(rate ≤ r)", ""),
            ],
            &format!(
                "The share of intervals of {} with at most each rate.",
                format_time(interval)
            ),
        ),
        CurveKind::RateAutocorrelation { interval } => chart(
            "rate-autocorrelation",
            "Autocorrelation of the rate",
            [Axis::log("Lag", "s"), Axis::linear("Correlation", "")],
            &format!(
                "How alike the counts in intervals of {} are, so long apart.",
                format_time(interval)
            ),
        ),
        CurveKind::Peakedness => chart(
            "peakedness",
            "Peakedness",
            [
                Axis::log("Mean holding time", "s"),
                Axis::log("Peakedness", ""),
            ],
            "The variance over the mean of the jobs present, were each served at once for an exponential time. Poisson has 1.",
        ),
        CurveKind::VarianceTime => chart(
            "hurst-variance",
            "Hurst parameter: variance against time",
            by_window(Axis::log("Rate's variance / mean²", "")),
            "The slope is 2H − 2. Traffic that forgets has H = 0.5; self-similar traffic keeps to a straight line with more.",
        ),
        CurveKind::WaveletEnergy => chart(
            "hurst-wavelet",
            "Hurst parameter: wavelet energy",
            by_window(Axis::log("Haar energy / mean count", "")),
            "The slope is 2H − 1. It compares neighbouring windows only, so a slow trend misleads it less.",
        ),
    }
}
