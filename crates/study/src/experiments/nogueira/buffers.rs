//! Figs. 2 and 3: loss and mean wait against buffer size, for merged IPP sources and their fits.

use super::link;
use crate::experiments::run::Run;
use crate::experiments::{Outcome, Preset};
use crate::view::{Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table};
use burstlab_fit::{Method, fit};
use burstlab_model::{Map, Mmpp2, Model};
use burstlab_numeric::parameter::{Kind, Parameter};
use burstlab_numeric::units::{format_count, format_number, format_time};
use burstlab_queue::{Estimate, Extras, QueueResult, Stop};
use burstlab_work::SILENT;

const SOURCES: [u32; 2] = [0, 1000];
const METHODS: [Method; 2] = [Method::MmppCdf, Method::MmppMoments];
/// Up to this many like sources are solved as one MMPP; more are simulated.
const MAX_SOLVED: usize = 150;
/// As shares of the largest.
const BUFFER_SIZES: [f64; 6] = [0.02, 0.1, 0.25, 0.5, 0.75, 1.0];

pub const BUFFERS: Preset = Preset {
    key: "nogueira-buffers",
    title: "Nogueira, Figs. 2 and 3: loss and wait against buffer size",
    description: "Merged on-off sources on an ATM link, beside the MMPP(2) fits by distribution and by moments.",
    parameters: &[
        Parameter::count("alike", "Type 1 sources in scenario 1", 120, [1, 1000])
            .helped("On for 350 ms with a cell every 12 ms, off for 650 ms, all on average."),
        Parameter::count("type1", "Type 1 sources in scenario 2", 80, SOURCES),
        Parameter::count("type2", "Type 2 sources in scenario 2", 10, SOURCES)
            .helped("On for 350 ms with a cell every 1.2 ms, off for 5.8 s, all on average."),
        Parameter::number("link", "Link rate", 1.5e6, [1e4, 1e9]).of(Kind::BitRate),
        Parameter::count("buffer", "Largest buffer in cells", 1000, [50, 100_000]),
        Parameter::count(
            "arrivals",
            "Cells to fit to",
            4_000_000,
            [10_000, 20_000_000],
        ),
        Parameter::count(
            "simulated",
            "Cells simulated for each buffer",
            8_000_000,
            [100_000, 1_000_000_000],
        ),
    ],
    run: buffers,
};

fn buffers(run: &Run) -> Outcome {
    let ipp = |spacing: f64, off: f64| Mmpp2 {
        rates: [1.0 / spacing, 0.0],
        switch_rates: [1.0 / 0.35, 1.0 / off],
    };
    let (steady, bursty) = (ipp(0.012, 0.65), ipp(0.0012, 5.8));
    let alike = match run["alike"] as usize {
        count @ ..=MAX_SOLVED => counting_those_on(steady, count)?,
        count => Model::superposition(vec![(count as u32, steady.model()?)])?,
    };
    let mixed = Model::superposition(vec![
        (run["type1"] as u32, steady.model()?),
        (run["type2"] as u32, bursty.model()?),
    ])?;
    run.plan(2 * (1 + BUFFER_SIZES.len() * (1 + METHODS.len())));
    Ok(vec![
        scenario(
            run,
            &alike,
            2,
            "both fits near the original, with losses a little above it and waits at most 20% below",
        )?,
        scenario(
            run,
            &mixed,
            3,
            "both fits above the original in loss and in wait, and further from it than in Fig. 2",
        )?,
    ])
}

/// So many like IPPs are exactly an MMPP whose state is the number that are on. At the paper's
/// load of 0.989 solving it is far quicker than a simulation long enough to trust.
fn counting_those_on(ipp: Mmpp2, count: usize) -> Outcome<Model> {
    let mut generator = vec![vec![0.0; count + 1]; count + 1];
    for on in 0..count {
        let (starting, stopping) = (
            (count - on) as f64 * ipp.switch_rates[1],
            (on + 1) as f64 * ipp.switch_rates[0],
        );
        (generator[on][on + 1], generator[on + 1][on]) = (starting, stopping);
        generator[on][on] -= starting;
        generator[on + 1][on + 1] -= stopping;
    }
    let rates = (0..=count).map(|on| on as f64 * ipp.rates[0]).collect();
    Ok(Map::mmpp(generator, rates)?.into())
}

/// An input's key and title, with its queue at each buffer size.
type Input = (&'static str, &'static str, Vec<QueueResult>);

fn scenario(run: &Run, model: &Model, number: u32, finding: &str) -> Outcome<Section> {
    let sizes = BUFFER_SIZES.map(|share| (share * run["buffer"]).round() as u32);
    let at_each_size = |find: &dyn Fn(&str, u32) -> Outcome<QueueResult>| {
        let at = |&cells: &u32| find(&format!("Fig. {number}, {cells} cells"), cells);
        sizes.iter().map(at).collect::<Outcome<Vec<_>>>()
    };
    let (extras, length) = (Extras::default(), (Stop::Length, run["simulated"] as u64));
    let original = at_each_size(&|name, cells| match model.has_theory() {
        true => run.solve(name, model, &link(run["link"], cells), &extras),
        false => run.simulate(name, model, &link(run["link"], cells), &extras, length),
    })?;
    let mut blocks = vec![Block::Text(format!(
        "The load is {}. The original is {}. The MMPPs are fitted to {} of its cells and solved; \
         their margins leave out that sample's noise. The paper prints curves and no figures. With its parameters it finds {finding}.",
        format_number(original[0].load),
        original[0].provenance().replacen(", ", " (", 1) + ")",
        format_count(run["arrivals"] as u64)
    ))];
    let mut inputs: Vec<Input> = vec![(TRACE, "Original", original)];
    let sample = run.sample(model, run["arrivals"])?;
    for method in METHODS {
        match fit(method, &sample, SILENT) {
            Ok(fitted) => {
                let results = at_each_size(&|name, cells| {
                    run.solve(name, &fitted, &link(run["link"], cells), &extras)
                })?;
                inputs.push((method.key(), method.title(), results));
            }
            Err(refusal) => blocks.push(Block::Warning(format!("{}: {refusal}", method.title()))),
        }
    }
    let (loss, wait) = (
        Axis::log("Cell loss ratio", ""),
        Axis::linear("Mean wait", "s"),
    );
    blocks.extend(shown(
        &format!("loss-{number}"),
        loss,
        &sizes,
        &inputs,
        QueueResult::loss_figure,
        format_number,
    ));
    blocks.extend(shown(
        &format!("wait-{number}"),
        wait,
        &sizes,
        &inputs,
        QueueResult::mean_wait_figure,
        format_time,
    ));
    Ok(Section::new(
        &format!("nogueira-fig-{number}"),
        &format!("Nogueira, Fig. {number}: scenario {}", number - 1),
        blocks,
    ))
}

/// One measure as a chart and a table.
fn shown(
    id: &str,
    y: Axis,
    sizes: &[u32],
    inputs: &[Input],
    read: fn(&QueueResult) -> Estimate,
    format: fn(f64) -> String,
) -> [Block; 2] {
    let title = format!("{} against buffer size", y.label);
    let series = inputs.iter().map(|(key, label, results)| {
        let points = sizes
            .iter()
            .map(|&cells| f64::from(cells))
            .zip(results.iter().map(read));
        Series::banded(key, label, points).styled(if *key == TRACE {
            Style::Dots
        } else {
            Style::Line
        })
    });
    let row = |(index, &cells): (usize, &u32)| {
        let figures = inputs
            .iter()
            .map(|(.., results)| Cell::figure(read(&results[index]), format));
        Row::new(
            [Cell::formatted(cells.into(), |cells| {
                format_count(cells as u64)
            })]
            .into_iter()
            .chain(figures),
        )
    };
    let mut columns = vec![("Buffer", "In cells, counting the one being sent.")];
    columns.extend(inputs.iter().map(|(_, label, _)| (*label, "")));
    let (caption, axes) = (
        "The nearer a line is to the dots, the better the fit.",
        [Axis::linear("Buffer", "cells"), y],
    );
    [
        Block::Chart(Chart::new(
            &format!("{id}-chart"),
            &title,
            caption,
            axes,
            series.collect(),
        )),
        Block::Table(Table::new(
            id,
            title,
            &columns,
            sizes.iter().enumerate().map(row).collect(),
        )),
    ]
}
