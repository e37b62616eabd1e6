//! Figs. 4 and 5 of Ding and Decker, "Waiting Time Distribution of a Discrete SSMP/G/1 Queue and
//! its Implications in ATM Systems".

use super::run::{Run, figure};
use super::{Outcome, Preset};
use crate::view::{Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table};
use burstlab_model::{DistributionSpec, Model, Ssmp};
use burstlab_numeric::parameter::Parameter;
use burstlab_numeric::units::format_number;
use burstlab_queue::{Extras, Iteration, Service};

const LOADS: [f64; 2] = [0.01, 0.99];
/// The steps that are drawn, and those that are only listed, in multiples of the first.
const DRAWN: [u32; 4] = [1, 2, 3, 4];
const LISTED: [u32; 4] = [8, 16, 32, 64];
const KAPPAS: [f64; 12] = [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99];

pub(super) const BOUNDS: Preset = Preset {
    key: "ding-decker-bounds",
    title: "Ding and Decker, Fig. 4: bounds that close on M/M/1",
    description: "The iteration starts from an empty and from a full queue, and both near the exact waits.",
    parameters: &[
        Parameter::number("load", "Load", 0.7, LOADS),
        Parameter::count("steps", "Steps between curves", 10, [1, 500]),
        Parameter::count("slots", "Slots in a mean service time", 16, [2, 64]),
        Parameter::count("cut-off", "Cut-off K", 30, [2, 500])
            .helped("The wait at which the upper start lies, in mean service times."),
    ],
    run: bounds,
};

pub(super) const CORRELATION: Preset = Preset {
    key: "ding-decker-correlation",
    title: "Ding and Decker, Fig. 5: what correlation costs",
    description: "The mean wait as gaps become more correlated while their distribution stays the same.",
    parameters: &[
        Parameter::number("lowest", "Lowest load", 0.3, LOADS),
        Parameter::number("highest", "Highest load", 0.9, LOADS),
        Parameter::count("loads", "Number of loads", 4, [1, 10]),
        Parameter::number(
            "share",
            "Share of the geometric state (P₁)",
            0.9,
            [0.01, 0.99],
        ),
        Parameter::count(
            "longest",
            "Longest gap of the binomial state (ε)",
            32,
            [1, 1000],
        )
        .helped("It must be at least that state's mean gap, 1 / (2 × load × (1 − P₁))."),
    ],
    run: correlation,
};

fn bounds(run: &Run) -> Outcome {
    let load = run["load"];
    let poisson = Model::from(Ssmp::renewal(
        DistributionSpec::Exponential { mean: 1.0 / load },
        None,
    )?);
    let queue = Service::Exponential(1.0).into();
    let mut iteration = Iteration::new(&poisson, &queue, run["slots"], Some(run["cut-off"]))?;
    let slot = iteration.slot();
    // Waits are rounded to the nearest slot, so "more than k slots" is "more than k + ½".
    let curve = |tail: &[f64]| -> Vec<[f64; 2]> {
        let points = tail.iter().enumerate().step_by(tail.len() / 200 + 1);
        let points = points.map(|(slots, &share)| [(slots as f64 + 0.5) * slot, share]);
        points.filter(|point| point[1] > 1e-6).collect()
    };
    let exact = (0..=100).map(|step| run["cut-off"] * f64::from(step) / 100.0);
    let exact = exact
        .map(|wait| [wait, load * ((load - 1.0) * wait).exp()])
        .filter(|point| point[1] > 1e-6);
    let mut series = vec![Series::line(TRACE, "Exact", exact)];
    let (mut rows, mut done) = (Vec::new(), 0);
    run.plan(DRAWN.len() + LISTED.len());
    for multiple in DRAWN.into_iter().chain(LISTED) {
        let steps = multiple * run["steps"] as u32;
        run.step(|_, _| (done..steps).for_each(|_| iteration.step()));
        done = steps;
        let tails = iteration.tails();
        let means = tails
            .iter()
            .map(|tail| Cell::number(tail.iter().sum::<f64>() * slot));
        rows.push(Row::new(
            [Cell::text(steps.to_string())].into_iter().chain(means),
        ));
        if DRAWN.contains(&multiple) {
            let key = format!("step-{multiple}");
            series.push(Series::line(
                &key,
                &format!("{steps} steps from below"),
                curve(&tails[0]),
            ));
            series.push(
                Series::line(&key, &format!("{steps} steps from above"), curve(&tails[1]))
                    .styled(Style::Dashed),
            );
        }
    }
    let mean_wait = Cell::number(load / (1.0 - load));
    rows.push(Row::new([
        Cell::text("Exact"),
        mean_wait.clone(),
        mean_wait,
    ]));
    let setting = format!(
        "Times are mean service times. The iterates bound the queue that is rounded to slots of {} and cut off at {}, \
         beyond which the exact queue has a probability of {}. The paper gives neither its slot nor its cut-off, and prints no figures.",
        format_number(slot),
        run["cut-off"],
        format_number(load * ((load - 1.0) * run["cut-off"]).exp())
    );
    let axes = [
        Axis::linear("Wait x", "service times"),
        Axis::log("P(W > x)", ""),
    ];
    let caption = "Solid lines rise from an empty queue and dashed ones fall from a full one, towards the exact line.";
    let columns = ["Steps", "From below", "From above"].map(|title| (title, ""));
    let blocks = vec![
        Block::Text(setting),
        Block::Chart(Chart::new(
            "bounds-tails",
            "The iterates",
            caption,
            axes,
            series,
        )),
        Block::Table(Table::new(
            "bounds-means",
            "Mean wait of each iterate",
            &columns,
            rows,
        )),
    ];
    Ok(vec![Section::new(
        "ding-decker-fig-4",
        "Ding and Decker, Fig. 4",
        blocks,
    )])
}

fn correlation(run: &Run) -> Outcome {
    let count = run["loads"] as usize;
    let step = (run["highest"] - run["lowest"]) / (count - 1).max(1) as f64;
    let mut rows = KAPPAS.map(|kappa| Row::new([Cell::number(kappa)]));
    let (mut series, queue) = (Vec::new(), Service::Constant(1.0).into());
    run.plan(count * KAPPAS.len());
    for index in 0..count {
        let load = run["lowest"] + step * index as f64;
        let title = format!("Load {}", format_number(load));
        // Eq. 32: each state fills half the time.
        let [first, second] = [run["share"], 1.0 - run["share"]].map(|share| 0.5 / (load * share));
        Parameter::number(
            "longest",
            "",
            0.0,
            [(second - 1e-9).ceil(), f64::max(second, 1000.0).ceil()],
        )
        .check(run["longest"])?;
        let binomial =
            DistributionSpec::binomial(run["longest"] as u32, (second / run["longest"]).min(1.0))?;
        let gaps = [DistributionSpec::Geometric { mean: first }, binomial];
        let mut waits = Vec::new();
        for (kappa, row) in KAPPAS.into_iter().zip(&mut rows) {
            let model = Ssmp::two_state(run["share"], kappa, gaps.clone(), Some(1.0))?.into();
            let wait = run
                .solve(&title, &model, &queue, &Extras::default())?
                .mean_wait_figure();
            row.cells.push(figure(wait));
            waits.push((kappa, wait));
        }
        series.push(Series::banded(&format!("load-{index}"), &title, waits));
    }
    let mut columns = vec![(
        "κ",
        "The correlation of the two-state chain from one arrival to the next.",
    )];
    columns.extend(series.iter().map(|series| (&*series.label, "")));
    let table = Table::new(
        "correlation-waits",
        "Mean wait in slots (solved)",
        &columns,
        rows.into(),
    );
    let setting = "Service takes one slot. Gaps are geometric in one state and binomial in the other, and only κ changes \
        along a curve. The paper prints no figures; it finds that correlation lengthens waits, the more so at high load.";
    let axes = [
        Axis::linear("Correlation κ", ""),
        Axis::log("Mean wait", "slots"),
    ];
    let caption = "A model with independent gaps would predict each curve's left end.";
    let blocks = vec![
        Block::Text(setting.to_owned()),
        Block::Chart(Chart::new(
            "correlation",
            "Mean wait against correlation",
            caption,
            axes,
            series,
        )),
        Block::Table(table),
    ];
    Ok(vec![Section::new(
        "ding-decker-fig-5",
        "Ding and Decker, Fig. 5",
        blocks,
    )])
}
