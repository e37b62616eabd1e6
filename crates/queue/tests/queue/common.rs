use burstlab_model::{DistributionSpec, Model, Ssmp};
use burstlab_queue::{
    Estimate, ExtraMetrics, QueueResult, QueueSpec, Service, Simulation, simulate,
};
use burstlab_work::SILENT;

pub use crate::solving::{at_waits, poisson, solved};
pub use burstlab_numeric::assert_close;

/// The truth lies in the estimate's range, and the range is no wider than `tolerance` either way.
#[track_caller]
pub fn assert_holds(estimate: Estimate, truth: f64, tolerance: f64) {
    assert!(estimate.contains(truth), "{truth} is outside {estimate:?}");
    assert!(
        estimate.margin() <= tolerance * truth,
        "{estimate:?} is wider than {tolerance:e}"
    );
}

/// Within twice the 95% interval, which is itself narrow.
#[track_caller]
pub fn assert_sampled(estimate: Estimate, truth: f64) {
    assert!(
        (estimate.value - truth).abs() <= 2.0 * estimate.margin()
            && estimate.margin() < 0.05 * truth,
        "{estimate:?} against {truth}"
    );
}

pub fn pool(servers: u32, service: Service) -> QueueSpec {
    QueueSpec {
        servers,
        ..service.into()
    }
}

pub fn simulated(
    model: &Model,
    queue: impl Into<QueueSpec>,
    extras: &ExtraMetrics,
    arrivals: u64,
) -> QueueResult {
    simulate(
        model,
        &queue.into(),
        extras,
        Simulation::of_length(arrivals, 1),
        SILENT,
    )
    .unwrap()
}

/// The geometric and binomial states in section 6 of Ding and Decker, for a service of 1.
pub fn ding_decker(load: f64, correlation: f64) -> Model {
    let success = 1.0 / (2.0 * load * 0.1 * 32.0);
    let mut binomial = vec![(1.0 - success).powi(32)];
    for k in 0..32 {
        binomial.push(binomial[k] * (32 - k) as f64 / (k + 1) as f64 * success / (1.0 - success));
    }
    let gaps = [
        DistributionSpec::Geometric {
            mean: 1.0 / (2.0 * load * 0.9),
        },
        DistributionSpec::Pmf(binomial),
    ];
    Ssmp::two_state(0.9, correlation, gaps, Some(1.0))
        .unwrap()
        .into()
}
