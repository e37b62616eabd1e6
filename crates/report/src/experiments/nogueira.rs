//! Nogueira, Salvador and Valadas's Figs. 2 and 3, and Tables 1 and 2.

use burstlab_numeric::units::{
    format_bit_rate, format_count, format_digits, format_number, format_time,
};
use burstlab_papers::nogueira::{BufferScenario, CmppComparison, TRAFFIC, TrafficKind};
use burstlab_queue::{Estimate, QueueResult};

use crate::view::{Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table};

/// An input's key and title, with its queue at each buffer size.
type Input<'a> = (&'a str, &'a str, &'a [QueueResult]);

pub fn buffers(scenarios: &[BufferScenario]) -> Vec<Section> {
    scenarios.iter().enumerate().map(scenario).collect()
}

fn scenario((index, figures): (usize, &BufferScenario)) -> Section {
    let (number, original) = (index + 2, &figures.original);
    let mut blocks = vec![Block::Text(format!(
        "The load is {}. The original is {}. The MMPPs are fitted to {} of its cells and solved; \
         their margins leave out that sample's noise. The paper prints curves and no figures.",
        format_number(original[0].load),
        original[0].provenance().replacen(", ", " (", 1) + ")",
        format_count(figures.arrivals)
    ))];
    let mut inputs: Vec<Input> = vec![(TRACE, "Original", original)];
    for (method, results) in &figures.fits {
        match results {
            Ok(results) => inputs.push((method.key(), method.title(), results)),
            Err(refusal) => blocks.push(Block::Warning(format!("{}: {refusal}", method.title()))),
        }
    }
    let mut add = |id: &str, y, read, format| {
        let id = format!("{id}-{number}");
        blocks.extend(chart_and_table(
            &id,
            y,
            &figures.sizes,
            &inputs,
            read,
            format,
        ));
    };
    add(
        "loss",
        Axis::log("Cell loss ratio", ""),
        QueueResult::loss_estimate,
        format_number,
    );
    add(
        "wait",
        Axis::linear("Mean wait", "s"),
        QueueResult::mean_wait_estimate,
        format_time,
    );
    let title = format!("Nogueira, Fig. {number}: scenario {}", index + 1);
    Section::new(&format!("nogueira-fig-{number}"), &title, blocks)
}

fn chart_and_table(
    id: &str,
    y: Axis,
    sizes: &[u32],
    inputs: &[Input],
    read: fn(&QueueResult) -> Estimate,
    format: fn(f64) -> String,
) -> [Block; 2] {
    let title = format!("{} against buffer size", y.label);
    let series = inputs.iter().map(|&(key, label, results)| {
        let points = (sizes.iter().copied().map(f64::from)).zip(results.iter().map(read));
        let style = if key == TRACE {
            Style::Dots
        } else {
            Style::Line
        };
        Series::banded(key, label, points).styled(style)
    });
    let row = |(index, &cells): (usize, &u32)| {
        let estimates =
            (inputs.iter()).map(|(.., results)| Cell::estimate(read(&results[index]), format));
        Row::new([Cell::count(cells.into())].into_iter().chain(estimates))
    };
    let rows = sizes.iter().enumerate().map(row).collect();
    let mut columns = vec![("Buffer", "In cells, counting the one being sent.")];
    columns.extend(inputs.iter().map(|(_, label, _)| (*label, "")));
    let caption = "The nearer a line is to the dots, the better the fit.";
    let axes = [Axis::linear("Buffer", "cells"), y];
    let chart = Chart::new(
        &format!("{id}-chart"),
        &title,
        caption,
        axes,
        series.collect(),
    );
    [
        Block::Chart(chart),
        Block::Table(Table::new(id, title, &columns, rows)),
    ]
}

pub fn cmpp(cases: &[CmppComparison]) -> Section {
    let (mut statistics, mut losses, mut sources) = (Vec::new(), Vec::new(), Vec::new());
    for (traffic, case) in TRAFFIC.iter().zip(cases) {
        let name = Cell::text(traffic.title);
        let queue = format!(
            "{} cells, {}",
            traffic.buffer,
            format_bit_rate(traffic.link)
        );
        let mut loss_row = Row::new([name.clone(), Cell::text(queue)]);
        for (stream, mut cells) in streams(traffic, case) {
            // The loss is the last statistic; a lone cell is the reason for a missing CMPP.
            let loss = if cells.len() > 1 { cells.pop() } else { None };
            loss_row.cells.push(loss.unwrap_or(Cell::dash()));
            statistics.push(Row::new(
                [name.clone(), Cell::text(stream)].into_iter().chain(cells),
            ));
        }
        losses.push(loss_row);
        sources.push(Row::new([name, Cell::text(&case.source)]));
    }
    let setting = format!(
        "The paper gives neither its sources nor how it counts the rate, so this repeats its method and not its digits: compare \
         each CMPP with its own original. Our originals are single runs, and our CMPPs have 95% intervals from {} replicas. \
         Rates are cells a second over {}. The paper's peakedness is a different measure, which it does not define.",
        cases[0].replicas,
        format_time(cases[0].interval)
    );
    let table = |id, caption: &str, titles: &[&str], rows| {
        let columns: Vec<_> = titles.iter().map(|&title| (title, "")).collect();
        Block::Table(Table::new(id, caption, &columns, rows))
    };
    let of_rate = [
        "Traffic",
        "Stream",
        "Mean",
        "Maximum",
        "Minimum",
        "Deviation",
        "Hurst",
        "Peakedness",
    ];
    let of_loss = [
        "Traffic",
        "Queue",
        "Original",
        "CMPP",
        "Paper's original",
        "Paper's CMPP",
    ];
    let blocks = vec![
        Block::Text(setting),
        table(
            "table-1",
            "Table 1: statistics of the rate",
            &of_rate,
            statistics,
        ),
        table(
            "table-2",
            "Table 2: cell loss ratio (replayed)",
            &of_loss,
            losses,
        ),
        table(
            "sources",
            "The sources that we chose",
            &["Traffic", "Source"],
            sources,
        ),
    ];
    Section::new("nogueira-cmpp", "Nogueira, Tables 1 and 2", blocks)
}

/// Our original and CMPP and the paper's, each with its name and statistics.
fn streams(traffic: &TrafficKind, case: &CmppComparison) -> [(&'static str, Vec<Cell>); 4] {
    let cell = |value: f64| {
        Cell::formatted(value, |value| {
            format_digits(value, if value < 1000.0 { 3 } else { 4 })
        })
    };
    let ours = |(mean, margin)| cell(mean).with_detail(format!("± {}", format_number(margin)));
    let theirs = |(mean, margin): (f64, f64)| cell(mean).with_detail(format!("± {margin}"));
    let original = case.original.map(|value| value.map_or(Cell::dash(), cell));
    let modelled = match &case.modelled {
        Ok(values) => values.map(|value| value.map_or(Cell::dash(), ours)).into(),
        Err(refusal) => vec![Cell::text(refusal)],
    };
    let printed = traffic.modelled.into_iter().zip(traffic.margins);
    [
        ("original", original.into()),
        ("CMPP", modelled),
        ("paper's original", traffic.original.map(cell).into()),
        ("paper's CMPP", printed.map(theirs).collect()),
    ]
}
