//! Helpers that the workspace's own tests use too.

use burstlab_model::{DistributionSpec, Model, Ssmp};
use burstlab_queue::{ExtraMetrics, Provenance, QueueResult, QueueSpec, Solver, solve};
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
