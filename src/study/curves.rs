//! Curves measured on a trace, over which each model's own are drawn.

use super::view::{Axis, Chart, Series, Style, TRACE};
use crate::model::Model;
use crate::numeric::log_spaced_integers;
use crate::stats::{Measurements, counts_per_interval};

/// A chart that holds the measured series, and how to get the same curve from a model.
pub(super) struct Curve {
    pub chart: Chart,
    of_model: fn(&Model, &[f64]) -> Vec<f64>,
}

impl Curve {
    /// The model's curve at the measured points.
    pub fn overlay(&self, model: &Model) -> Vec<[f64; 2]> {
        let xs: Vec<f64> = self.chart.series[0]
            .points
            .iter()
            .map(|point| point[0])
            .collect();
        xs.iter()
            .zip((self.of_model)(model, &xs))
            .map(|(&x, y)| [x, y])
            .collect()
    }
}

/// The curves that every user sees. `label` names the measured series.
pub(super) fn main_curves(measurements: &Measurements, label: &str) -> Vec<Curve> {
    vec![
        gap_distribution(measurements, label),
        autocorrelation(measurements, label),
    ]
}

pub(super) fn timeline(measurements: &Measurements, label: &str) -> Chart {
    const MOST_POINTS: usize = 400;
    let summary = measurements.summary();
    let even = summary.duration / (summary.arrivals / 20).clamp(2, MOST_POINTS) as f64;
    // Intervals that are not whole ticks of a coarse clock would show a ripple that is not there.
    let width = measurements
        .bins()
        .slot()
        .map_or(even, |slot| (even / slot).ceil() * slot);
    let counts = counts_per_interval(measurements.trace(), width);
    let points = counts
        .iter()
        .zip(0..)
        .map(|(&count, index)| [(f64::from(index) + 0.5) * width, f64::from(count) / width]);
    let caption = format!(
        "Arrivals per second, counted over intervals of {}.",
        crate::numeric::units::format_time(width)
    );
    let axes = [
        Axis::linear("Time since the first arrival", "s"),
        Axis::linear("Arrival rate", "1/s"),
    ];
    Chart::new(
        "rate",
        "Arrival rate over time",
        caption,
        axes,
        vec![Series::line(TRACE, label, points)],
    )
}

fn gap_distribution(measurements: &Measurements, label: &str) -> Curve {
    let bins = measurements.bins().bins();
    let total = measurements.trace().gaps().len() as f64;
    let mut longer = total;
    let points = bins[..bins.len() - 1].iter().map(|bin| {
        longer -= bin.weight;
        [bin.most, longer / total]
    });
    let series = vec![Series::line(TRACE, label, points).styled(Style::Dots)];
    let caption = "The share of gaps between arrivals that are longer than each length.";
    let axes = [Axis::log("Gap x", "s"), Axis::log("P(gap > x)", "")];
    Curve {
        chart: Chart::new("gaps", "Gap distribution", caption, axes, series),
        of_model: |model, gaps| {
            gaps.iter()
                .map(|gap| model.gap_survival(gap * (1.0 + 1e-9)))
                .collect()
        },
    }
}

fn autocorrelation(measurements: &Measurements, label: &str) -> Curve {
    let measured = measurements.autocorrelation();
    let points = log_spaced_integers(measured.len() - 1, 70)
        .into_iter()
        .map(|lag| [lag as f64, measured[lag]]);
    let series = vec![Series::line(TRACE, label, points).styled(Style::Dots)];
    let caption = "How alike gaps are, so many arrivals apart. Even a little, if it lasts, makes queues long.";
    let axes = [
        Axis::log("Lag", "arrivals"),
        Axis::linear("Correlation", ""),
    ];
    Curve {
        chart: Chart::new(
            "autocorrelation",
            "Autocorrelation of gaps",
            caption,
            axes,
            series,
        ),
        of_model: |model, lags| {
            model.autocorrelation(&lags.iter().map(|&lag| lag as usize).collect::<Vec<_>>())
        },
    }
}
