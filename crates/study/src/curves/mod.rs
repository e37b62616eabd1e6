//! Curves measured on a trace, over which each model's own are drawn.

mod counts;
mod gaps;
mod section;
mod subject;

pub(super) use section::further_section;
pub use section::{Compared, all_measurements};

use super::view::{Axis, Chart, Series, Style, TRACE};
use burstlab_model::Model;
use burstlab_stats::{Measurements, counts_per_interval};
use subject::Subject;

type Points = Vec<[f64; 2]>;
type Measure = dyn Fn(&Measurements) -> Points + Send + Sync;
/// A model's values at the measured x, where it has a formula for them.
type Theory = dyn Fn(&Subject, &[f64]) -> Option<Vec<f64>> + Send + Sync;

/// A chart that holds the measured series, and how to get the same curve from a model.
pub(super) struct Curve {
    pub chart: Chart,
    measure: Box<Measure>,
    theory: Box<Theory>,
}

impl Curve {
    /// `chart` has no series yet.
    fn new(
        (measurements, label): (&Measurements, &str),
        mut chart: Chart,
        measure: impl Fn(&Measurements) -> Points + Send + Sync + 'static,
        theory: impl Fn(&Subject, &[f64]) -> Option<Vec<f64>> + Send + Sync + 'static,
    ) -> Self {
        let measured = Series::line(TRACE, label, measure(measurements));
        chart.series.push(measured.styled(Style::Dots));
        Self {
            chart,
            measure: Box::new(measure),
            theory: Box::new(theory),
        }
    }

    /// The model's curve over the measured range. [`Model::has_theory`] says whether the main
    /// curves are exact for it or come from a sample.
    pub fn overlay(&self, model: &Model) -> Points {
        self.series("", "", &Subject::new(model)).points
    }

    /// The model's series, whose label says if it comes from a sample.
    fn series(&self, key: &str, title: &str, subject: &Subject) -> Series {
        let xs: Vec<f64> = self.chart.series[0]
            .points
            .iter()
            .map(|point| point[0])
            .collect();
        let (points, is_exact) = match (self.theory)(subject, &xs) {
            Some(ys) => (
                xs.iter().zip(ys).map(|(&x, y)| [x, y]).collect(),
                subject.model.has_theory(),
            ),
            None => {
                // A sample's own scales lie a little off the trace's.
                let reach = 1.2 * xs.last().unwrap_or(&0.0);
                let mut points = subject.sample().map(&self.measure).unwrap_or_default();
                points.retain(|point| {
                    point[0] <= reach || self.chart.id == counts::RATE_DISTRIBUTION
                });
                (points, false)
            }
        };
        match is_exact {
            true => Series::line(key, title, points),
            false => Series::line(key, &format!("{title} (sampled)"), points),
        }
    }
}

/// The curves for specialists, less any that the trace is too short for.
pub(super) fn further_curves(measurements: &Measurements, label: &str) -> Vec<Curve> {
    let measured = (measurements, label);
    let mut curves = gaps::local_correlations(measured);
    curves.push(gaps::interval_index(measured));
    curves.extend(counts::curves(measured));
    curves.retain(|curve| curve.chart.series[0].points.len() > 1);
    curves
}

/// Whole numbers that were kept as coordinates.
fn whole(xs: &[f64]) -> Vec<usize> {
    xs.iter().map(|x| x.round() as usize).collect()
}

/// The curves that every user sees. `label` names the measured series.
pub(super) fn main_curves(measurements: &Measurements, label: &str) -> Vec<Curve> {
    vec![
        gaps::distribution((measurements, label)),
        gaps::autocorrelation((measurements, label)),
    ]
}

pub(super) fn timeline(measurements: &Measurements, label: &str) -> Chart {
    const MAX_POINTS: usize = 400;
    let summary = measurements.summary();
    let even = summary.duration / (summary.arrivals / 20).clamp(2, MAX_POINTS) as f64;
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
        burstlab_numeric::units::format_time(width)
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
