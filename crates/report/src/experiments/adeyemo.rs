//! Adeyemo's Tables 5.1, 5.2 and 5.4.

use burstlab_papers::adeyemo::{Delays, Dispersion, METHODS, QueueRow, ROWS_PER_TABLE, windows};
use burstlab_queue::Estimate;

use crate::view::{Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table};

pub fn dispersion(cases: &[Dispersion]) -> Section {
    let setting = "Our figures are simulated, with 95% intervals from 10 runs. The thesis's are shown where the parameters are its own. \
         Both MMPPs are fitted to the first run, and their curves are exact.";
    let mut blocks = vec![Block::Text(setting.to_owned())];
    blocks.extend(cases.iter().map(dispersion_chart).map(Block::Chart));
    let row = |(index, window): (usize, f64)| {
        let pairs = cases.iter().flat_map(|case| {
            let printed = case.printed.as_ref().map(|printed| printed[index]);
            [
                Cell::estimated_number(case.simulated[index]),
                Cell::optional(printed),
            ]
        });
        let window = Cell::formatted(window, |window| window.to_string());
        Row::new([window].into_iter().chain(pairs))
    };
    let rows: Vec<Row> = windows().into_iter().enumerate().map(row).collect();
    let columns = [
        "Window", "n = 1", "Thesis", "n = 10", "Thesis", "n = 100", "Thesis",
    ]
    .map(|title| (title, ""));
    for (rows, number) in rows.chunks(ROWS_PER_TABLE).zip(1..) {
        let id = format!("table-5-{number}");
        let caption = format!("Table 5.{number}: the IDC of n sources");
        blocks.push(Block::Table(Table::new(
            &id,
            caption,
            &columns,
            rows.to_vec(),
        )));
    }
    Section::new("adeyemo-dispersion", "Adeyemo, Tables 5.1 and 5.2", blocks)
}

fn dispersion_chart(case: &Dispersion) -> Chart {
    let line = |key, label, values: &[f64]| {
        Series::line(key, label, by_window(values).map(<[f64; 2]>::from))
    };
    let mut series = vec![Series::banded(
        TRACE,
        "The superposition",
        by_window(&case.simulated),
    )];
    series.extend(
        (case.printed.as_ref())
            .map(|values| line("paper", "The thesis", values).styled(Style::Dots)),
    );
    series.extend(
        (case.fits.iter()).map(|(method, values)| {
            line(method.key(), method.title(), values).styled(Style::Dashed)
        }),
    );
    let id = format!("dispersion-{}", case.sources);
    let title = format!("IDC for n = {}", case.sources);
    let caption =
        "The variance of the count in a window over its mean. Its limit is the SCV of one source.";
    let axes = [Axis::log("Window", ""), Axis::linear("IDC", "")];
    Chart::new(&id, &title, caption, axes, series)
}

/// In rising order, each window once: the two tables overlap.
fn by_window<T: Copy>(values: &[T]) -> impl Iterator<Item = (f64, T)> {
    let mut reached = 0.0;
    (windows().into_iter().zip(values.iter().copied())).filter(move |&(window, _)| {
        let is_new = window > reached;
        reached = window.max(reached);
        is_new
    })
}

pub fn queue(rows: &[QueueRow]) -> Section {
    let setting = "Service is exponential with mean 1. The superposition is simulated, with 95% intervals. The MMPPs are solved; their \
         margins leave out the noise of the sample that they were fitted to. What the thesis calls P_delay is the probability \
         that an arrival finds two or more in the system. Its figures are shown where the parameters are its own.";
    let mut blocks = vec![Block::Text(setting.to_owned())];
    for (rows, key) in rows.chunks(rows.len() / 2).zip(["low", "high"]) {
        let mut add = |id: &str, measure: &str, read| {
            let title = format!("{measure} at load {}", rows[0].load);
            blocks.extend(chart_and_table(&format!("{id}-{key}"), &title, rows, read));
        };
        add("wait", "Mean wait", |delays| Some(delays.mean_wait));
        add("found", "P(finding two or more)", |delays| {
            delays.finding_two
        });
    }
    Section::new("adeyemo-queue", "Adeyemo, Table 5.4", blocks)
}

fn chart_and_table(
    id: &str,
    title: &str,
    cases: &[QueueRow],
    read: fn(Delays) -> Option<Estimate>,
) -> [Block; 2] {
    let names = [
        (TRACE, "Exact"),
        (METHODS[0].key(), "Heffes-Lucantoni"),
        (METHODS[1].key(), "Gusella"),
    ];
    let mut rows: Vec<Row> = (cases.iter())
        .map(|case| Row::new([Cell::number(case.sources.into())]))
        .collect();
    let (mut columns, mut series) = (vec![("Sources", "")], Vec::new());
    for (input, (key, name)) in names.into_iter().enumerate() {
        let (mut our_points, mut their_points) = (Vec::new(), Vec::new());
        for (case, row) in cases.iter().zip(&mut rows) {
            let sources = f64::from(case.sources);
            let ours = case.ours[input].and_then(read);
            let theirs = (case.printed).and_then(|printed| Some(read(printed[input])?.value));
            row.cells
                .push(ours.map_or(Cell::dash(), Cell::estimated_number));
            row.cells.push(Cell::optional(theirs));
            our_points.extend(ours.map(|ours| (sources, ours)));
            their_points.extend(theirs.map(|theirs| [sources, theirs]));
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
    let chart = Chart::new(&format!("{id}-chart"), title, caption, axes, series);
    [
        Block::Chart(chart),
        Block::Table(Table::new(id, title, &columns, rows)),
    ]
}
