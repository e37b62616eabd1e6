//! Section 5 of Ding, "A Unified Correlated Input Process Model for Telecommunication Networks".

use super::run::{Run, figure};
use super::{Outcome, Preset};
use crate::view::{Axis, Block, Cell, Chart, Row, Section, Series, Style, TRACE, Table};
use burstlab_fit::{Method, fit};
use burstlab_model::{DistributionSpec, Model, Ssmp};
use burstlab_numeric::parameter::Parameter;
use burstlab_numeric::units::{format_count, format_number};
use burstlab_queue::{Extras, QueueResult, Service, Stop};
use burstlab_work::SILENT;

const DECAY: [f64; 2] = [0.01, 0.999];
const DECAY_HELP: &str = "A gap is k slots with probability (1 − q) qᵏ.";
const LEAVING: [f64; 2] = [0.001, 1.0];
/// The paper's lowest level for LRE.
const LOWEST_LEVEL: f64 = 1e-3;

pub(super) const SUPERPOSITION: Preset = Preset {
    key: "ding-superposition",
    title: "Ding, Fig. 4: a superposition and four approximations",
    description: "One correlated and two geometric sources share a slotted queue. Which fit predicts its waits?",
    parameters: &[
        Parameter::number("q1", "Decay q₁ in state 1", 0.8, DECAY).helped(DECAY_HELP),
        Parameter::number("q2", "Decay q₂ in state 2", 0.5, DECAY),
        Parameter::number("p12", "Probability of leaving state 1", 0.18, LEAVING),
        Parameter::number("p21", "Probability of leaving state 2", 0.12, LEAVING),
        Parameter::count("others", "Geometric sources", 2, [0, 100]),
        Parameter::number("q", "Their decay q", 0.925, DECAY),
        Parameter::count("arrivals", "Arrivals to fit to", 4_000_000, [10_000, 20_000_000]),
        Parameter::number("error", "Relative error", 0.02, [0.002, 0.5])
            .helped("The simulation runs until LRE gives this for tail probabilities from 0.001 up. The paper has 0.05."),
    ],
    run: superposition,
};

const METHODS: [Method; 4] = [Method::Geo, Method::Renewal, Method::DingGeo, Method::Ding];

fn superposition(run: &Run) -> Outcome {
    let geometric = |key: &str| DistributionSpec::Geometric {
        mean: run[key] / (1.0 - run[key]),
    };
    let transitions = vec![
        vec![1.0 - run["p12"], run["p12"]],
        vec![run["p21"], 1.0 - run["p21"]],
    ];
    let correlated = Ssmp::from_gaps(
        transitions,
        vec![geometric("q1"), geometric("q2")],
        Some(1.0),
    )?;
    let other = Ssmp::renewal(geometric("q"), Some(1.0))?;
    let mix = Model::superposition(vec![
        (1, correlated.into()),
        (run["others"] as u32, other.into()),
    ])?;

    run.plan(2 + METHODS.len());
    let queue = Service::Constant(1.0).into();
    let extras = Extras {
        waits: vec![10.0, 20.0],
        ..Extras::default()
    };
    let stop = Stop::Lre {
        relative_error: run["error"],
        down_to: LOWEST_LEVEL,
    };
    let name = "The superposition";
    let simulated = run.simulate(name, &mix, &queue, &extras, (stop, 1_000_000_000))?;
    let mut rows = vec![row(TRACE, name, &simulated)];
    let mut series = vec![tail(TRACE, name, &simulated).styled(Style::Dots)];
    let sample = run.sample(&mix, run["arrivals"])?;
    for method in METHODS {
        let (key, title) = (method.key(), method.title());
        match fit(method, &sample, SILENT) {
            Ok(model) => {
                let result = run.solve(title, &model, &queue, &extras)?;
                rows.push(row(key, title, &result));
                series.push(tail(key, title, &result));
            }
            Err(refusal) => rows.push(Row::keyed(key, [Cell::text(title), Cell::text(refusal.0)])),
        }
    }
    let setting = format!(
        "Service takes one slot, and the load is {}. Each model is fitted to {} arrivals of the superposition; \
         a solved margin leaves out that sample's own noise. The paper prints curves and no figures. With its \
         parameters it finds SSMP(GI,GI) very accurate, GEO and GI too low, and SSMP(GEO,GEO) slightly too high.",
        format_number(simulated.load),
        format_count(run["arrivals"] as u64)
    );
    let columns = [
        "Input",
        "Mean wait",
        "P(W > 0)",
        "P(W > 10)",
        "P(W > 20)",
        "Obtained",
    ]
    .map(|title| (title, ""));
    let axes = [Axis::linear("Wait x", "slots"), Axis::log("P(W > x)", "")];
    let caption = "The nearer a model's line is to the dots, the better it predicts the queue.";
    let blocks = vec![
        Block::Text(setting),
        Block::Chart(Chart::new(
            "ding-tails",
            "Waiting time distributions",
            caption,
            axes,
            series,
        )),
        Block::Table(Table::new("ding-waits", "Waits, in slots", &columns, rows)),
    ];
    Ok(vec![Section::new("ding-fig-4", "Ding, Fig. 4", blocks)])
}

fn row(key: &str, title: &str, result: &QueueResult) -> Row {
    let mut cells = vec![
        Cell::text(title),
        figure(result.mean_wait_figure()),
        figure(result.p_wait_figure()),
    ];
    cells.extend(result.p_wait_over.iter().map(|point| figure(point.figure)));
    cells.push(Cell::text(result.provenance()));
    Row::keyed(key, cells)
}

/// At whole slots, between which the tail is level.
fn tail(key: &str, title: &str, result: &QueueResult) -> Series {
    let shown = result
        .tail
        .iter()
        .filter(|point| point.figure.value >= LOWEST_LEVEL / 100.0);
    let mut points: Vec<_> = shown
        .map(|point| ((point.at + 1e-9).floor(), point.figure))
        .collect();
    points.dedup_by_key(|point| point.0);
    Series::banded(key, title, points)
}
