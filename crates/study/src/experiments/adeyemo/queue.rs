//! Table 5.4: the queue of a superposition, and of the two MMPPs fitted to it.

use super::printed::QUEUES;
use super::{METHODS, SHAPE, fitted, superposition};
use crate::experiments::run::{Run, figure};
use crate::experiments::{Outcome, Preset};
use crate::view::{Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table};
use burstlab_numeric::parameter::Parameter;
use burstlab_queue::{Estimate, Extras, QueueResult, Service, Stop};

const LOADS: [f64; 2] = [0.05, 0.95];

pub const QUEUE: Preset = Preset {
    key: "adeyemo-queue",
    title: "Adeyemo, Table 5.4: a superposition against two MMPP fits",
    description: "Up to 150 merged Weibull sources at an exponential server, beside Heffes and Lucantoni's and Gusella's fits.",
    parameters: &[
        Parameter::number("low", "First load (lambda)", 0.4, LOADS),
        Parameter::number("high", "Second load", 0.8, LOADS),
        SHAPE,
        Parameter::count("sources", "Most sources", 150, [1, 500])
            .helped("The rows are 1, 10, 20, … up to this."),
        Parameter::count(
            "arrivals",
            "Arrivals to fit to",
            400_000,
            [10_000, 20_000_000],
        ),
        Parameter::number("precision", "Precision", 0.03, [0.002, 0.5])
            .helped("Each simulation runs until its mean wait is known to this share, at 95%."),
    ],
    run: queue,
};

/// For so many sources: the superposition's queue, then that of each fit that applies.
type Results = (u32, [Option<QueueResult>; 3]);

fn queue(run: &Run) -> Outcome {
    let counts = (0..=run["sources"] as u32 / 10).map(|tens| (10 * tens).max(1));
    run.plan(2 * 4 * counts.clone().count());
    let mut blocks = vec![Block::Text(
        "Service is exponential with mean 1. The superposition is simulated, with 95% intervals. The MMPPs are solved; their \
         margins leave out the noise of the sample that they were fitted to. What the thesis calls P_delay is the probability \
         that an arrival finds two or more in the system. Its figures are shown where the parameters are its own."
            .to_owned(),
    )];
    for (key, table) in ["low", "high"].into_iter().zip(&QUEUES) {
        let results = counts
            .clone()
            .map(|sources| compare(run, sources, run[key]));
        let results: Vec<Results> = results.collect::<Outcome<_>>()?;
        let theirs = if run.is_as_printed(&[key, "shape"]) {
            &table[..]
        } else {
            &[]
        };
        let title = |measure| format!("{measure} at load {}", run[key]);
        let wait = |result: &QueueResult| Some(result.mean_wait_figure());
        let found = |result: &QueueResult| Some(result.p_found.first()?.figure);
        blocks.extend(shown(
            &format!("wait-{key}"),
            &title("Mean wait"),
            &results,
            wait,
            (theirs, 0),
        ));
        blocks.extend(shown(
            &format!("found-{key}"),
            &title("P(finding two or more)"),
            &results,
            found,
            (theirs, 1),
        ));
    }
    Ok(vec![Section::new(
        "adeyemo-queue",
        "Adeyemo, Table 5.4",
        blocks,
    )])
}

fn compare(run: &Run, sources: u32, load: f64) -> Outcome<Results> {
    let (model, name) = (
        superposition(run, sources, load)?,
        format!("Load {load}, n = {sources}"),
    );
    let queue = Service::Exponential(1.0).into();
    let extras = Extras {
        jobs_found: vec![2],
        ..Extras::default()
    };
    let exact = run.simulate(
        &name,
        &model,
        &queue,
        &extras,
        (Stop::Precision(run["precision"]), 2_000_000_000),
    )?;
    let sample = run.sample(&model, run["arrivals"])?;
    let [first, second] = METHODS.map(|method| {
        let model = fitted(run, method, &sample, sources);
        model
            .map(|model| run.solve(&name, &model, &queue, &extras))
            .transpose()
    });
    Ok((sources, [Some(exact), first?, second?]))
}

/// One measure as a chart and a table. The thesis has it in every other column from `first`.
fn shown(
    id: &str,
    title: &str,
    results: &[Results],
    read: fn(&QueueResult) -> Option<Estimate>,
    (theirs, first): (&[[f64; 6]], usize),
) -> [Block; 2] {
    let names = [
        (TRACE, "Exact"),
        (METHODS[0].key(), "Heffes-Lucantoni"),
        (METHODS[1].key(), "Gusella"),
    ];
    let mut rows: Vec<Row> = results
        .iter()
        .map(|(sources, _)| Row::new([Cell::number(f64::from(*sources))]))
        .collect();
    let (mut columns, mut series) = (vec![("Sources", "")], Vec::new());
    for (input, (key, name)) in names.into_iter().enumerate() {
        let (mut our_points, mut their_points) = (Vec::new(), Vec::new());
        for (index, ((sources, results), row)) in results.iter().zip(&mut rows).enumerate() {
            let ours = results[input].as_ref().and_then(read);
            let theirs = theirs.get(index).map(|row| row[first + 2 * input]);
            row.cells
                .extend([ours.map_or(Cell::text("–"), figure), Cell::optional(theirs)]);
            our_points.extend(ours.map(|ours| (f64::from(*sources), ours)));
            their_points.extend(theirs.map(|theirs| [f64::from(*sources), theirs]));
        }
        columns.extend([
            (name, ""),
            ("Thesis", "The thesis's figure for the column before."),
        ]);
        series.push(Series::banded(key, name, our_points));
        series
            .push(Series::line(key, &format!("{name}, thesis"), their_points).styled(Style::Dots));
    }
    series.retain(|series| !series.points.is_empty());
    let axes = [Axis::linear("Sources", ""), Axis::linear(title, "")];
    let caption = "Lines are ours, and dots the thesis's.";
    [
        Block::Chart(Chart::new(
            &format!("{id}-chart"),
            title,
            caption,
            axes,
            series,
        )),
        Block::Table(Table::new(id, title, &columns, rows)),
    ]
}
