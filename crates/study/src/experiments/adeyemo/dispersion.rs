//! Tables 5.1 and 5.2: the index of dispersion for counts of 1, 10 and 100 sources.

use super::printed::DISPERSIONS;
use super::{METHODS, SHAPE, fitted, superposition};
use crate::experiments::run::{Run, figure};
use crate::experiments::{Outcome, Preset};
use crate::view::{Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table};
use burstlab_numeric::interval::Confidence;
use burstlab_numeric::parameter::Parameter;
use burstlab_queue::Estimate;
use burstlab_stats::Scale;

const SOURCES: [u32; 3] = [1, 10, 100];
const REPLICATIONS: usize = 10;
/// The step between the windows of each table.
const STEPS: [f64; 2] = [10.0, 100.0];
const ROWS: usize = 20;

pub const DISPERSION: Preset = Preset {
    key: "adeyemo-dispersion",
    title: "Adeyemo, Tables 5.1 and 5.2: dispersion of a superposition",
    description: "Many merged Weibull sources look like Poisson over short windows, and as bursty as one over long windows.",
    parameters: &[
        Parameter::number("rate", "Total rate (lambda)", 0.6, [0.01, 4.0]),
        SHAPE,
        Parameter::count(
            "arrivals",
            "Arrivals in each of 10 runs",
            500_000,
            [100_000, 20_000_000],
        ),
    ],
    run: dispersion,
};

/// The windows of both tables, one after the other.
fn windows() -> Vec<f64> {
    STEPS
        .iter()
        .flat_map(|step| (1..=ROWS).map(move |row| step * row as f64))
        .collect()
}

/// For a chart: in rising order, each window once.
fn in_order<T>(values: impl IntoIterator<Item = T>) -> impl Iterator<Item = (f64, T)> {
    let mut reached = 0.0;
    windows()
        .into_iter()
        .zip(values)
        .filter(move |&(window, _)| {
            let is_new = window > reached;
            reached = window.max(reached);
            is_new
        })
}

fn dispersion(run: &Run) -> Outcome {
    run.plan(SOURCES.len() * REPLICATIONS);
    let as_printed = run.is_as_printed(&["rate", "shape"]);
    let mut rows: Vec<Row> = windows()
        .into_iter()
        .map(|window| Row::new([Cell::formatted(window, |window| window.to_string())]))
        .collect();
    let mut blocks = vec![Block::Text(
        "Our figures are simulated, with 95% intervals from 10 runs. The thesis's are shown where the parameters are its own. \
         Both MMPPs are fitted to the first run, and their curves are exact."
            .to_owned(),
    )];
    for (column, sources) in SOURCES.into_iter().enumerate() {
        let (ours, fits) = measure(run, sources)?;
        let theirs = || DISPERSIONS.as_flattened().iter().map(|row| row[column]);
        for ((row, &ours), theirs) in rows.iter_mut().zip(&ours).zip(theirs()) {
            row.cells
                .extend([figure(ours), Cell::optional(as_printed.then_some(theirs))]);
        }
        let mut series = vec![Series::banded(TRACE, "The superposition", in_order(ours))];
        let thesis = Series::line(
            "paper",
            "The thesis",
            in_order(theirs()).map(<[f64; 2]>::from),
        );
        series.extend(as_printed.then(|| thesis.styled(Style::Dots)));
        series.extend(fits);
        let (id, title) = (
            format!("dispersion-{sources}"),
            format!("IDC for n = {sources}"),
        );
        let caption = "The variance of the count in a window over its mean. Its limit is the SCV of one source.";
        let axes = [Axis::log("Window", ""), Axis::linear("IDC", "")];
        blocks.push(Block::Chart(Chart::new(&id, &title, caption, axes, series)));
    }
    let columns = [
        "Window", "n = 1", "Thesis", "n = 10", "Thesis", "n = 100", "Thesis",
    ]
    .map(|title| (title, ""));
    for (rows, number) in rows.chunks(ROWS).zip(1..) {
        let caption = format!("Table 5.{number}: the IDC of n sources");
        blocks.push(Block::Table(Table::new(
            &format!("table-5-{number}"),
            caption,
            &columns,
            rows.to_vec(),
        )));
    }
    Ok(vec![Section::new(
        "adeyemo-dispersion",
        "Adeyemo, Tables 5.1 and 5.2",
        blocks,
    )])
}

/// The IDC at each window, and the curves of the fits.
fn measure(run: &Run, sources: u32) -> Outcome<(Vec<Estimate>, Vec<Series>)> {
    let (model, windows) = (superposition(run, sources, run["rate"])?, windows());
    let (mut runs, mut fits) = (Vec::<Vec<Option<f64>>>::new(), Vec::new());
    for replication in 0..REPLICATIONS {
        let sample = run.sample(&model, run["arrivals"])?;
        let at = |&window: &f64| Some(Scale::of(sample.trace(), window)?.counts.dispersion());
        runs.push(windows.iter().map(at).collect());
        let curve = |method| {
            let counts = fitted(run, method, &sample, sources)?
                .as_map()?
                .count_moments(&windows);
            let points = in_order(counts).map(|(window, counts)| [window, counts.dispersion()]);
            Some(Series::line(method.key(), method.title(), points).styled(Style::Dashed))
        };
        if replication == 0 {
            fits.extend(METHODS.into_iter().filter_map(curve));
        }
    }
    let over_runs = |index: usize| {
        let values = runs.iter().filter_map(|one| one[index]);
        let (mean, margin) =
            Confidence::for_replications(values.clone().count()).mean_and_margin(values);
        Estimate::around(mean, margin)
    };
    Ok(((0..windows.len()).map(over_runs).collect(), fits))
}
