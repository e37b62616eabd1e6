//! Prints the tables of docs/accuracy.md: `cargo run --release --example accuracy -- FOLDER`,
//! where the folder holds the public traces named below.
//!
//! Every figure comes from the full solver and the exact replay, not from the sketches that the
//! fits and the ranking use.

use std::error::Error;
use std::fs::File;
use std::path::Path;

use burstlab_export::model_file;
use burstlab_fit::{ErrorFactor, SCORED_LOADS, sized_service};
use burstlab_model::Model;
use burstlab_queue::{
    CoarseResult, Demand, Extras, QueueResult, QueueSpec, Service, Solver, replay, solve,
};
use burstlab_study::{Goal, Report, Scope, Session, Study, Target, Unknown};
use burstlab_trace::{ReadOptions, Reading, Trace, Unit, read};
use burstlab_work::SILENT;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const TRACES: [(&str, Option<Unit>); 7] = [
    ("bellcore-pAug89-100k.TL", None),
    ("bellcore-pAug89-gaps.txt.gz", None),
    ("azure-llm-2023-conv.csv", None),
    ("azure-llm-2023-code.csv", None),
    ("mooncake-conversation.jsonl.gz", Some(Unit::Ms)),
    ("nasa-http-1995.tsv", None),
    ("disk-websearch.trace", Some(Unit::Ns)),
];

/// Neither the fit nor the choice of model looks at these.
const UNSEEN_LOADS: [f64; 6] = [0.25, 0.35, 0.58, 0.67, 0.76, 0.85];
const SIZED_LOADS: [f64; 3] = [0.25, 0.45, 0.65];
/// Each sizing target is the replay's 99th percentile at one of these loads.
const TARGET_LOADS: [f64; 3] = [0.4, 0.6, 0.75];

/// The model's result and the trace's.
fn both(model: &Model, trace: &Trace, queue: &QueueSpec) -> Outcome<[QueueResult; 2]> {
    let extras = Extras::default();
    Ok([
        solve(model, queue, &extras, Solver::Auto, 0, SILENT)?,
        replay(trace, queue, &extras, 0)?,
    ])
}

fn miss(
    model: &Model,
    trace: &Trace,
    services: impl IntoIterator<Item = Service>,
) -> Outcome<String> {
    let in_services = |result: QueueResult| CoarseResult {
        mean: result.mean_wait / result.mean_service,
        quantiles: [result.p99_wait / result.mean_service; 3],
        loss: result.loss,
    };
    let pairs = services
        .into_iter()
        .map(|service| Ok(both(model, trace, &service.into())?.map(in_services)));
    let pairs: Vec<[CoarseResult; 2]> = pairs.collect::<Outcome<_>>()?;
    let ErrorFactor { typical, worst } =
        ErrorFactor::between(pairs.iter().map(|[model, trace]| (model, trace)));
    Ok(if pairs.is_empty() {
        "no sizes".to_owned()
    } else {
        format!("{typical:.2} ({worst:.2})")
    })
}

fn run(session: &mut Session, target: Option<Target>) -> Outcome<Report> {
    session.set_study(Study {
        target,
        ..Study::default()
    })?;
    session.finish(std::thread::available_parallelism()?.get(), &|_, _| {});
    Ok(session.report())
}

/// The miss of each half, studied as a trace of its own.
fn halves(Reading { trace, notes }: &Reading) -> Outcome<String> {
    let (middle, end) = (trace.arrivals() / 2, trace.arrivals());
    let mut misses = Vec::new();
    for half in [0..middle, middle..end] {
        let (trace, mut session) = (trace.slice(half)?, Session::new(Scope::Model));
        session.set_trace(Reading {
            trace: trace.clone(),
            notes: notes.clone(),
        });
        let report = run(&mut session, None)?;
        let model = report
            .recommended_model()
            .ok_or("no model was recommended")?;
        misses.push(miss(model, &trace, SCORED_LOADS.map(Service::Load))?);
    }
    Ok(misses.join(", "))
}

/// For each target: the replay's 99th percentile at the rate that the model chose, over the target.
fn sizing(session: &mut Session, trace: &Trace) -> Outcome<String> {
    let p99 = |queue: &QueueSpec| {
        replay(trace, queue, &Extras::default(), 0).map(|result| result.p99_wait)
    };
    let mut ratios = Vec::new();
    for load in TARGET_LOADS {
        let wait = p99(&Service::Load(load).into())?;
        let report = run(
            session,
            Some(Target {
                goal: Goal::Percentile {
                    percent: 99.0,
                    wait,
                },
                find: Unknown::Service,
            }),
        )?;
        let sized = report
            .sizing
            .and_then(|sizing| sizing.answers.model)
            .ok_or("the model gave no size")?;
        ratios.push(format!("{:.2}", p99(&sized.queue)? / wait));
    }
    Ok(ratios.join(", "))
}

fn main() -> Outcome {
    let folder = std::env::args()
        .nth(1)
        .ok_or("name the folder that holds the traces")?;
    println!(
        "| trace | recommended | states | file | miss | at unseen loads | each half alone | with sizes | Poisson's miss | sized: achieved / target |"
    );
    println!("|{}", " --- |".repeat(10));
    let mut losses = String::new();
    for (name, unit) in TRACES {
        let reading = read(
            [File::open(Path::new(&folder).join(name))?],
            &ReadOptions {
                unit,
                ..ReadOptions::default()
            },
        )?;
        let (trace, mut session) = (reading.trace.clone(), Session::new(Scope::Sizing));
        session.set_trace(reading.clone());
        let report = run(&mut session, None)?;
        let (model, demand) = (
            report
                .recommended_model()
                .ok_or("no model was recommended")?,
            Demand::from(&trace),
        );
        let poisson = report.models[0]
            .model
            .as_ref()
            .ok_or("Poisson was not fitted")?;
        println!(
            "| {name} | {} | {} | {:.0} kB | {} | {} | {} | {} | {} | {} |",
            report.recommended.as_deref().unwrap_or_default(),
            model.state_count(),
            model_file::write(model).len() as f64 / 1e3,
            miss(model, &trace, SCORED_LOADS.map(Service::Load))?,
            miss(model, &trace, UNSEEN_LOADS.map(Service::Load))?,
            halves(&reading)?,
            miss(
                model,
                &trace,
                SIZED_LOADS.into_iter().filter_map(|load| sized_service(
                    demand.mean_gap,
                    demand.mean_size,
                    load
                ))
            )?,
            miss(poisson, &trace, SCORED_LOADS.map(Service::Load))?,
            sizing(&mut session, &trace)?,
        );
        for (load, capacity) in [(0.5, 20), (0.5, 100), (0.8, 20), (0.8, 100)]
            .into_iter()
            .filter(|_| name == TRACES[1].0)
        {
            let [model, trace] = both(
                model,
                &trace,
                &QueueSpec::from(Service::Load(load)).with_capacity(capacity),
            )?
            .map(|result| result.loss);
            losses += &format!(
                "| {load} | {capacity} | {trace:.4} | {model:.4} | {:.2} |\n",
                model / trace
            );
        }
    }
    println!(
        "\n| load | capacity | replayed loss | model's loss | ratio |\n|{}\n{losses}",
        " --- |".repeat(5)
    );
    Ok(())
}
