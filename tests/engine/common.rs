use std::path::{Path, PathBuf};

use burstlab_model::{DistributionSpec, Model, Ssmp};
pub use burstlab_numeric::assert_close;
use burstlab_queue::{ExtraMetrics, Provenance, QueueResult, QueueSpec, Solver, solve};
use burstlab_report::Report;
use burstlab_study::{Session, Study, Views};
use burstlab_trace::{Reading, Trace};
use burstlab_work::SILENT;

pub fn at_waits(waits: &[f64]) -> ExtraMetrics {
    ExtraMetrics {
        waits: waits.to_vec(),
        ..ExtraMetrics::default()
    }
}

#[track_caller]
pub fn solved(
    model: &Model,
    queue: impl Into<QueueSpec>,
    extras: &ExtraMetrics,
    solver: Solver,
) -> QueueResult {
    let result = solve(model, &queue.into(), extras, solver, 0, SILENT).unwrap();
    assert_eq!(result.method, Provenance::Solved, "{:?}", result.warnings);
    result
}

pub fn poisson(rate: f64) -> Model {
    Ssmp::renewal(DistributionSpec::Exponential { mean: rate.recip() }, None)
        .unwrap()
        .into()
}

/// The folder of public traces, for tests that are marked `needs_data`.
pub fn public_traces() -> PathBuf {
    Path::new(&std::env::var_os("BURSTLAB_DATA").unwrap()).join("traces")
}

pub fn studied(trace: Trace, study: Study, views: Views) -> Report {
    let mut session = Session::default();
    session.set_trace(Reading {
        trace,
        notes: Default::default(),
    });
    session.set_study(study, views).unwrap();
    session.scheduler().finish(1, &|_, _| {});
    Report::of(session.figures())
}
