//! The measurements of a trace with those of some models, ready to show.

use super::counts::{PEAKEDNESS, hurst_id};
use super::subject::{SAMPLE_ARRIVALS, Subject};
use super::{Curve, further_curves, main_curves};
use crate::Staged;
use crate::view::{Block, Cell, Chart, Row, Section, Series, TRACE, Table};
use burstlab_model::Model;
use burstlab_numeric::units::format_count;
use burstlab_stats::{HurstEstimator, Measurements};
use burstlab_work::Progress;

/// The table gives the peakedness at a holding time of this many mean gaps.
const HOLDING_GAPS: f64 = 32.0;
const HURST_HELP: &str =
    "Read from the plot below, over the same windows for all. 0.5 means no memory.";
const COLUMNS: [(&str, &str); 9] = [
    ("Traffic", ""),
    ("Mean gap", ""),
    (
        "SCV",
        "The gaps' variance over their squared mean. Poisson has 1.",
    ),
    (
        "Third moment",
        "The mean cubed gap over the cubed mean gap. Poisson has 6.",
    ),
    (
        "Lag-1 correlation",
        "Of each gap with the next. Poisson has 0.",
    ),
    (
        "Peakedness",
        "For a mean holding time of 32 mean gaps. Poisson has 1.",
    ),
    ("Hurst, variance", HURST_HELP),
    ("Hurst, wavelet", HURST_HELP),
    ("Obtained", ""),
];

/// A model to set beside the trace, with the key of its colour and its name.
#[derive(Clone, Copy, Debug)]
pub struct Compared<'a> {
    pub key: &'a str,
    pub title: &'a str,
    pub model: &'a Model,
}

/// The table of moments, peakedness and Hurst estimates, and all curves with each model drawn over
/// them. `label` names the measured series. Each model is sampled once at most.
pub fn all_measurements(
    measurements: &Measurements,
    label: &str,
    models: &[Compared],
    progress: Progress,
) -> Section {
    let mut curves = main_curves(measurements, label);
    curves.extend(further_curves(measurements, label));
    let mut comparison = Comparison::new(curves, measurements, label);
    for (index, &model) in models.iter().enumerate() {
        comparison.add(model);
        progress((index + 1) as f64 / models.len() as f64);
    }
    comparison.into_section()
}

/// The same without the main curves, for models with their keys and names. It pauses before each.
pub(crate) fn further_section(
    measurements: &Measurements,
    label: &str,
    models: Vec<(&'static str, &'static str, Model)>,
) -> Staged<'static, Section> {
    let curves = further_curves(measurements, label);
    let mut work = Staged::Finished(Comparison::new(curves, measurements, label));
    let steps = (models.len() + 1) as f64;
    for (done, (key, title, model)) in (1..).zip(models) {
        let add = move |mut comparison: Comparison| {
            let model = &model;
            comparison.add(Compared { key, title, model });
            comparison
        };
        work = work.and_then(move |so_far| Staged::pause(so_far, f64::from(done) / steps).map(add));
    }
    work.map(|comparison| Section {
        folded: true,
        ..comparison.into_section()
    })
}

struct Comparison {
    curves: Vec<Curve>,
    charts: Vec<Chart>,
    rows: Vec<Row>,
    holding: f64,
}

impl Comparison {
    fn new(curves: Vec<Curve>, measurements: &Measurements, label: &str) -> Self {
        let summary = measurements.summary();
        let charts: Vec<Chart> = curves.iter().map(|curve| curve.chart.clone()).collect();
        let holding = HOLDING_GAPS * summary.mean_gap;
        let mut cells = vec![Cell::text(label)];
        cells.extend(moment_cells(
            summary.mean_gap,
            summary.scv,
            measurements.gap_moment(3),
            summary.lag1,
        ));
        cells.extend(plot_cells(&charts, |chart| chart.series.first(), holding));
        cells.push(Cell::text("measured"));
        Self {
            curves,
            charts,
            rows: vec![Row::keyed(TRACE, cells)],
            holding,
        }
    }

    fn add(&mut self, Compared { key, title, model }: Compared) {
        let subject = Subject::new(model);
        for (chart, curve) in self.charts.iter_mut().zip(&self.curves) {
            chart.series.push(curve.series(key, title, &subject));
        }
        let mean = model.mean_gap();
        let scv = model.gap_variance() / model.gap_moment(1).powi(2);
        let mut cells = vec![Cell::text(title)];
        cells.extend(moment_cells(
            mean,
            scv,
            model.gap_moment(3),
            model.autocorrelation(&[1])[0],
        ));
        cells.extend(plot_cells(
            &self.charts,
            |chart| chart.series.last(),
            self.holding,
        ));
        cells.push(Cell::text(match (model.has_theory(), subject.map()) {
            (true, Some(_)) => "exact",
            (true, None) => "exact; peakedness and Hurst sampled",
            (false, _) => "sampled",
        }));
        self.rows.push(Row::keyed(key, cells));
    }

    fn into_section(self) -> Section {
        let has_models = self.rows.len() > 1;
        let table = Table::new(
            "moments",
            "Moments, peakedness and Hurst parameter",
            &COLUMNS,
            self.rows,
        );
        let mut blocks = vec![Block::Table(table)];
        if has_models {
            blocks.push(Block::Text(format!(
                "A model's figures are exact unless marked as sampled: those are measured on up to {} of its arrivals, and so have noise of their own.",
                format_count(SAMPLE_ARRIVALS as u64)
            )));
        }
        blocks.extend(self.charts.into_iter().map(Block::Chart));
        Section::new("measurements", "Further measurements", blocks)
    }
}

fn moment_cells(mean: f64, scv: f64, third: f64, lag1: f64) -> [Cell; 4] {
    // What is left of an exact 0 after rounding is not worth printing.
    let rounded = |value: f64| Cell::number(if value.abs() < 1e-12 { 0.0 } else { value });
    let number = |value| Cell::unless_infinite(value, rounded);
    [
        Cell::time(mean),
        number(scv),
        number(third / mean.powi(3)),
        number(lag1),
    ]
}

/// The figures that are read from the plots; a dash where the trace is too short for one.
fn plot_cells(
    charts: &[Chart],
    series_of: fn(&Chart) -> Option<&Series>,
    holding: f64,
) -> [Cell; 3] {
    let points = |id: &str| Some(&series_of(charts.iter().find(|chart| chart.id == id)?)?.points);
    let is_near = |point: &&[f64; 2]| (point[0] / holding).log2().abs() < 0.5;
    let peakedness = points(PEAKEDNESS).and_then(|points| Some(points.iter().find(is_near)?[1]));
    let [variance, wavelet] = HurstEstimator::ALL
        .map(|estimator| Some(estimator.line(points(hurst_id(estimator))?)?.hurst));
    [peakedness, variance, wavelet].map(Cell::optional)
}
