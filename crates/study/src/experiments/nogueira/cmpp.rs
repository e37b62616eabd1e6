//! Tables 1 and 2: a CMPP fitted to nine kinds of traffic.

use super::link;
use super::traffic::{TRAFFIC, Traffic};
use crate::experiments::run::Run;
use crate::experiments::{Outcome, Preset};
use crate::view::{Block, Cell, Row, Section, Table};
use burstlab_fit::{FitOptions, Method, fit_with};
use burstlab_model::source;
use burstlab_numeric::interval::Confidence;
use burstlab_numeric::parameter::{Kind, Parameter, find, settings};
use burstlab_numeric::units::{format_bit_rate, format_digits, format_number, format_time};
use burstlab_queue::{Extras, replay};
use burstlab_stats::{HurstEstimator, Measurements, RateProfile, peakedness};
use burstlab_work::SILENT;

const CELLS: [u32; 2] = [100_000, 20_000_000];

pub const CMPP: Preset = Preset {
    key: "nogueira-cmpp",
    title: "Nogueira, Tables 1 and 2: a CMPP for nine kinds of traffic",
    description: "A CMPP is fitted to each kind, and replicas of it are compared with the original in rate and in loss.",
    parameters: &[
        Parameter::count("states", "CMPP states", 100, [2, 512]),
        Parameter::count("exponentials", "Exponentials", 2, [1, 6]).helped("The most terms in the rate's autocorrelation."),
        Parameter::number("interval", "Interval", 0.1, [0.005, 0.4])
            .of(Kind::Time)
            .helped("The table's rates are counted over this, which is also the holding time for peakedness."),
        Parameter::count("arrivals", "Cells in the original", 500_000, CELLS),
        Parameter::count("replicas", "Replicas", 10, [2, 100]),
        Parameter::count("replica", "Cells in a replica", 200_000, CELLS),
    ],
    run: cmpp,
};

/// As in [`super::traffic::Figures`]; None where the trace is too short for one.
type Measured = [Option<f64>; 7];

fn cmpp(run: &Run) -> Outcome {
    run.plan(TRAFFIC.len() * (1 + run["replicas"] as usize));
    let (mut statistics, mut losses, mut sources) = (Vec::new(), Vec::new(), Vec::new());
    for traffic in &TRAFFIC {
        let [original, modelled] = compare(run, traffic)?;
        let with_margin = |(&value, &margin)| cell(value).with_detail(format!("± {margin}"));
        let streams = [
            ("original", original),
            ("CMPP", modelled),
            ("paper's original", traffic.original.map(cell).into()),
            (
                "paper's CMPP",
                traffic
                    .modelled
                    .iter()
                    .zip(&traffic.margins)
                    .map(with_margin)
                    .collect(),
            ),
        ];
        let queue = format!(
            "{} cells, {}",
            traffic.buffer,
            format_bit_rate(traffic.link)
        );
        let mut loss_row = Row::new([Cell::text(traffic.title), Cell::text(queue)]);
        for (stream, mut cells) in streams {
            let loss = if cells.len() > 1 { cells.pop() } else { None };
            loss_row.cells.push(loss.unwrap_or(Cell::text("–")));
            statistics.push(Row::new(
                [Cell::text(traffic.title), Cell::text(stream)]
                    .into_iter()
                    .chain(cells),
            ));
        }
        losses.push(loss_row);
        sources.push(Row::new([
            Cell::text(traffic.title),
            Cell::text(described(traffic)?),
        ]));
    }
    let setting = format!(
        "The paper gives neither its sources nor how it counts the rate, so this repeats its method and not its digits: compare \
         each CMPP with its own original. Our originals are single runs, and our CMPPs have 95% intervals from {} replicas. \
         Rates are cells a second over {}. The paper's peakedness is a different measure, which it does not define.",
        run["replicas"],
        format_time(run["interval"])
    );
    let table = |id, caption: &str, titles: &[&str], rows| {
        let columns: Vec<_> = titles.iter().map(|&title| (title, "")).collect();
        Block::Table(Table::new(id, caption, &columns, rows))
    };
    let blocks = vec![
        Block::Text(setting),
        table(
            "table-1",
            "Table 1: statistics of the rate",
            &[
                "Traffic",
                "Stream",
                "Mean",
                "Maximum",
                "Minimum",
                "Deviation",
                "Hurst",
                "Peakedness",
            ],
            statistics,
        ),
        table(
            "table-2",
            "Table 2: cell loss ratio (replayed)",
            &[
                "Traffic",
                "Queue",
                "Original",
                "CMPP",
                "Paper's original",
                "Paper's CMPP",
            ],
            losses,
        ),
        table(
            "sources",
            "The sources that we chose",
            &["Traffic", "Source"],
            sources,
        ),
    ];
    Ok(vec![Section::new(
        "nogueira-cmpp",
        "Nogueira, Tables 1 and 2",
        blocks,
    )])
}

fn cell(value: f64) -> Cell {
    Cell::formatted(value, |value| {
        format_digits(value, if value < 1000.0 { 3 } else { 4 })
    })
}

/// The original's figures, and the CMPP's or else the reason that there is none.
fn compare(run: &Run, traffic: &Traffic) -> Outcome<[Vec<Cell>; 2]> {
    let model = source(traffic.source)?.build(&settings(traffic.settings))?;
    let sample = run.sample(&model, run["arrivals"])?;
    let original = measure(run, traffic, &sample)?.map(|value| value.map_or(Cell::text("–"), cell));
    let options = FitOptions {
        cmpp_states: run["states"] as usize,
        exponentials: run["exponentials"] as usize,
        ..FitOptions::default()
    };
    let fitted = match fit_with(Method::Cmpp, &sample, &options, 0, SILENT) {
        Ok(fitted) => fitted,
        Err(refusal) => return Ok([original.into(), vec![Cell::text(refusal.0)]]),
    };
    let replica = |_| measure(run, traffic, &run.sample(&fitted, run["replica"])?);
    let replicas: Vec<Measured> = (0..run["replicas"] as usize)
        .map(replica)
        .collect::<Outcome<_>>()?;
    let over_replicas = |index: usize| {
        let values: Vec<f64> = replicas
            .iter()
            .map(|replica| replica[index])
            .collect::<Option<_>>()?;
        let (mean, margin) =
            Confidence::for_replications(values.len()).mean_and_margin(values.into_iter());
        Some(cell(mean).with_detail(format!("± {}", format_number(margin))))
    };
    let modelled = (0..original.len())
        .map(|index| over_replicas(index).unwrap_or(Cell::text("–")))
        .collect();
    Ok([original.into(), modelled])
}

fn measure(run: &Run, traffic: &Traffic, sample: &Measurements) -> Outcome<Measured> {
    let (trace, estimator) = (sample.trace(), HurstEstimator::VarianceTime);
    let profile = RateProfile::of(trace, run["interval"]);
    let of_rate = |read: fn(&RateProfile) -> f64| profile.as_ref().map(read);
    Ok([
        of_rate(|rate| rate.mean),
        of_rate(|rate| rate.distribution[rate.distribution.len() - 1].0),
        of_rate(|rate| rate.distribution[0].0),
        of_rate(|rate| rate.deviation),
        estimator
            .line(&estimator.measure(sample))
            .map(|line| line.hurst),
        peakedness(trace, run["interval"], 1)
            .first()
            .map(|point| point[1]),
        Some(
            replay(
                trace,
                &link(traffic.link, traffic.buffer),
                &Extras::default(),
                0,
            )?
            .loss,
        ),
    ])
}

/// The source as `burstlab source` takes it.
fn described(traffic: &Traffic) -> Outcome<String> {
    let mut words = traffic.source.to_owned();
    for &(key, value) in traffic.settings {
        let value = find(source(traffic.source)?.parameters, key)?.format(value);
        words += &format!(" {key}={}", value.replace(' ', ""));
    }
    Ok(words)
}
