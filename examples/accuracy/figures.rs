//! How the figures of docs/accuracy.md are measured. The tests that hold the product to them share
//! this file.

use std::error::Error;
use std::fs::File;
use std::path::Path;

use burstlab_capacity::{Goal, Target, Unknown};
use burstlab_fit::{ErrorFactor, Method, SCORED_LOADS, fit, sized_service};
use burstlab_model::Model;
use burstlab_queue::{
    CoarseResult, ExtraMetrics, QueueResult, QueueSpec, Service, Solver, replay, solve,
};
use burstlab_report::Report;
use burstlab_stats::Measurements;
use burstlab_study::{Session, Source, Study, Views};
use burstlab_trace::{ReadOptions, Reading, Trace, Unit, read};
use burstlab_work::{SILENT, threads};

pub type Fallible<T = ()> = Result<T, Box<dyn Error>>;

/// A public trace's file, with the unit of its times where the file does not show it.
#[derive(Clone, Copy)]
pub struct PublicTrace {
    pub file: &'static str,
    unit: Option<Unit>,
}

pub const BELLCORE_GAPS: PublicTrace = PublicTrace::new("bellcore-pAug89-gaps.txt.gz", None);
pub const PUBLIC_TRACES: [PublicTrace; 7] = [
    PublicTrace::new("bellcore-pAug89-100k.TL", None),
    BELLCORE_GAPS,
    PublicTrace::new("azure-llm-2023-conv.csv", None),
    PublicTrace::new("azure-llm-2023-code.csv", None),
    PublicTrace::new("mooncake-conversation.jsonl.gz", Some(Unit::Ms)),
    PublicTrace::new("nasa-http-1995.tsv", None),
    PublicTrace::new("disk-websearch.trace", Some(Unit::Ns)),
];

/// Neither the fit nor the model selection looks at these loads and queues.
pub const UNSEEN_LOADS: [f64; 6] = [0.25, 0.35, 0.58, 0.67, 0.76, 0.85];
const SIZED_LOADS: [f64; 3] = [0.25, 0.45, 0.65];
/// A load and a capacity.
pub const LOSS_QUEUES: [(f64, u32); 4] = [(0.5, 20), (0.5, 100), (0.8, 20), (0.8, 100)];
/// Each sizing target is the replay's 99th percentile at one of these loads.
const TARGET_LOADS: [f64; 3] = [0.4, 0.6, 0.75];

impl PublicTrace {
    const fn new(file: &'static str, unit: Option<Unit>) -> Self {
        Self { file, unit }
    }

    pub fn read(self, folder: &Path) -> Fallible<Trace> {
        let options = ReadOptions {
            unit: self.unit,
            ..ReadOptions::default()
        };
        Ok(read([File::open(folder.join(self.file))?], &options)?.trace)
    }
}

fn report(mut session: Session, study: Study, views: Views) -> Fallible<Report> {
    session.set_study(study, views)?;
    session.scheduler().finish(threads::cores(), &|_, _| {});
    Ok(Report::of(session.figures()))
}

/// A study of the trace, run to its end.
pub fn studied(trace: &Trace, study: Study, views: Views) -> Fallible<Report> {
    let mut session = Session::default();
    session.set_trace(Reading {
        trace: trace.clone(),
        notes: Default::default(),
    });
    report(session, study, views)
}

/// The method and the model that are recommended with no settings.
pub fn recommended(trace: &Trace) -> Fallible<(String, Model)> {
    let report = studied(trace, Study::default(), Views::RECOMMENDATION)?;
    let model = report.recommended_model().cloned();
    Ok(report
        .recommended
        .zip(model)
        .ok_or("no model was recommended")?)
}

/// The model's result and the trace's.
fn both(model: &Model, trace: &Trace, queue: &QueueSpec) -> Fallible<[QueueResult; 2]> {
    let extras = ExtraMetrics::default();
    Ok([
        solve(model, queue, &extras, Solver::Auto, 0, SILENT)?,
        replay(trace, queue, &extras, 0)?,
    ])
}

fn error_factor(
    model: &Model,
    trace: &Trace,
    services: impl Iterator<Item = Service>,
) -> Fallible<ErrorFactor> {
    let in_service_times = |result: QueueResult| CoarseResult {
        mean: result.mean_wait / result.mean_service,
        quantiles: [result.p99_wait / result.mean_service; 3],
        loss: result.loss,
    };
    let pairs =
        services.map(|service| Ok(both(model, trace, &service.into())?.map(in_service_times)));
    let pairs: Vec<[CoarseResult; 2]> = pairs.collect::<Fallible<_>>()?;
    Ok(ErrorFactor::between(
        pairs.iter().map(|[model, trace]| (model, trace)),
    ))
}

/// The error factor with constant service.
pub fn at_loads(model: &Model, trace: &Trace, loads: &[f64]) -> Fallible<ErrorFactor> {
    error_factor(model, trace, loads.iter().copied().map(Service::Load))
}

/// The error factor with service that follows the jobs' sizes, if they have any.
pub fn with_sizes(model: &Model, trace: &Trace) -> Fallible<Option<ErrorFactor>> {
    let services = SIZED_LOADS.map(|load| sized_service(trace.mean_gap(), trace.mean_size(), load));
    (trace.mean_size())
        .map(|_| error_factor(model, trace, services.into_iter().flatten()))
        .transpose()
}

/// The model's loss and the trace's, with constant service.
pub fn losses(model: &Model, trace: &Trace, load: f64, capacity: u32) -> Fallible<[f64; 2]> {
    let queue = QueueSpec::from(Service::Load(load)).with_capacity(capacity);
    Ok(both(model, trace, &queue)?.map(|result| result.loss))
}

/// The error factor of each half's own recommended model.
pub fn halves(trace: &Trace) -> Fallible<Vec<ErrorFactor>> {
    let end = trace.arrivals();
    let of_half = |range| {
        let half = trace.slice(range)?;
        at_loads(&recommended(&half)?.1, &half, &SCORED_LOADS)
    };
    [0..end / 2, end / 2..end]
        .into_iter()
        .map(of_half)
        .collect()
}

/// The error factor of Poisson arrivals at the trace's rate.
pub fn of_poisson(trace: &Trace) -> Fallible<ErrorFactor> {
    let poisson = fit(Method::Poisson, &Measurements::new(trace.clone()), SILENT)?;
    at_loads(&poisson, trace, &SCORED_LOADS)
}

/// For each target: the replay's 99th percentile with the service that the model chose, over the
/// target.
pub fn sizing_ratios(model: &Model, trace: &Trace) -> Fallible<Vec<f64>> {
    let p99 =
        |queue: &QueueSpec| replay(trace, queue, &ExtraMetrics::default(), 0).map(|it| it.p99_wait);
    let ratio = |load| {
        let wait = p99(&Service::Load(load).into())?;
        let study = Study {
            source: Source::Model(model.clone()),
            target: Some(Target {
                goal: Goal::Percentile {
                    percent: 99.0,
                    wait,
                },
                find: Unknown::Service,
            }),
            ..Study::default()
        };
        let sizing = report(Session::default(), study, Views::SIZING)?.sizing;
        let sized = sizing.and_then(|it| it.answers.model);
        Ok(p99(&sized.ok_or("the model gave no size")?.queue)? / wait)
    };
    TARGET_LOADS.into_iter().map(ratio).collect()
}
