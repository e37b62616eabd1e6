//! The table of worker pools: the recommended model against the replay, on traces with durations.

use std::fs::File;
use std::path::Path;

use burstlab_capacity::{Goal, Target, Unknown};
use burstlab_fit::Agreement;
use burstlab_model::Model;
use burstlab_queue::{ExtraMetrics, QueueSpec, Service, Simulation, Workload, replay, simulate};
use burstlab_report::{Report, SizingAnswers};
use burstlab_study::{Study, Views};
use burstlab_trace::{ReadOptions, Trace, read};
use burstlab_work::SILENT;

use crate::figures::{Fallible, studied};

const TOKENS: Option<&str> = Some("0.1ms*ContextTokens + 30ms*GeneratedTokens");
/// Each file, with its jobs' durations where it does not show them.
const TRACES: [(&str, Option<&str>); 7] = [
    ("alibaba-genai.csv.gz", None),
    ("bank-calls-1999-01.csv.gz", None),
    ("nyc-taxi-sample.csv.gz", None),
    ("phone-storage.csv.gz", None),
    ("haproxy-8-slots.log.gz", None),
    ("azure-llm-2023-conv.csv", TOKENS),
    ("azure-llm-2023-code.csv", TOKENS),
];
/// Neither the fit nor the study uses this seed.
const CHECK: Simulation = Simulation {
    seed: 77,
    stop: burstlab_queue::Stop::Length,
    max_arrivals: 10_000_000,
};

fn goals(mean_duration: f64) -> [(&'static str, Goal); 3] {
    let percentile = |percent, share: f64| Goal::Percentile {
        percent,
        wait: share * mean_duration,
    };
    [
        ("99% within d/4", percentile(99.0, 0.25)),
        ("95% within d", percentile(95.0, 1.0)),
        ("mean within d/10", Goal::MeanWait(0.1 * mean_duration)),
    ]
}

fn pool(servers: u32) -> QueueSpec {
    QueueSpec {
        servers,
        ..Service::Speed(1.0).into()
    }
}

/// The report of a search for servers, with the counts of the replay, the model and Poisson.
fn sized(trace: &Trace, goal: Goal) -> Fallible<(Report, [u32; 3])> {
    let study = Study {
        queue: pool(1),
        target: Some(Target {
            goal,
            find: Unknown::Servers,
        }),
        ..Study::default()
    };
    let report = studied(trace, study, Views::SIZING)?;
    let sizing = report.sizing.clone().ok_or("nothing was sized")?;
    let SizingAnswers {
        replay,
        model,
        poisson,
        refusals,
    } = sizing.answers;
    let [Some(replay), Some(model), Some(poisson)] = [replay, model, poisson] else {
        return Err(refusals.join("; ").into());
    };
    Ok((
        report,
        [replay, model, poisson].map(|sized| sized.queue.servers),
    ))
}

/// The model's mean wait and 99th percentile over the replay's; None if the pool is unstable.
fn ratios(model: &Model, trace: &Trace, servers: u32) -> Option<[f64; 2]> {
    let (queue, extras) = (pool(servers), ExtraMetrics::default());
    let replayed = replay(trace, &queue, &extras, 0).ok()?;
    let simulated = simulate(model, &queue, &extras, CHECK, SILENT).ok()?;
    let agreement = Agreement::between(&simulated, &replayed, trace.arrivals());
    Some([agreement.mean_wait, agreement.p99_wait])
}

pub fn print(folder: &Path) -> Fallible {
    println!(
        "| trace | target | replay | model | less 0.1% | Poisson | mean, 99th percentile | on one server fewer | recommended |"
    );
    println!("|{}", " --- |".repeat(9));
    let mut errors = Vec::new();
    for (file, duration) in TRACES {
        let options = ReadOptions {
            duration: duration.map(str::to_owned),
            ..ReadOptions::default()
        };
        let logged = read([File::open(folder.join(file))?], &options)?.trace;
        let trace = Workload::new(&logged, &pool(1), 0)?.trace;
        let thinned = trace.filtered(|row| row % 1000 != 500)?;
        for (target, goal) in goals(trace.mean_duration().ok_or("no durations")?) {
            let (report, [replayed, modelled, poisson]) = sized(&trace, goal)?;
            let model = report.recommended_model().ok_or("no model")?;
            let ratios = [replayed, replayed - 1].map(|servers| ratios(model, &trace, servers));
            errors.extend(
                ratios
                    .iter()
                    .flatten()
                    .flatten()
                    .map(|ratio| ratio.ln().abs()),
            );
            let [at, below] = ratios.map(|ratios| {
                ratios.map_or("unstable".to_owned(), |[mean, p99]| {
                    format!("{mean:.2}, {p99:.2}")
                })
            });
            println!(
                "| {} | {target} | {replayed} | {modelled} | {} | {poisson} | {at} | {below} | {}{} |",
                file.split('.').next().unwrap_or(file),
                sized(&thinned, goal)?.1[1],
                report.recommended.unwrap_or_default(),
                if report.trusted == Some(true) {
                    ""
                } else {
                    ", not trusted"
                },
            );
        }
    }
    println!(
        "\nOver all {} ratios the error factor is {:.2} typically and {:.2} at worst.",
        errors.len(),
        (errors.iter().sum::<f64>() / errors.len() as f64).exp(),
        errors.iter().copied().fold(0.0, f64::max).exp()
    );
    Ok(())
}
