//! Section 5 of Ding: three slotted sources superposed, and four fits to their sum.

use burstlab_fit::{Method, fit};
use burstlab_model::{DistributionSpec, Model, Ssmp};
use burstlab_queue::{QueueResult, Service, Solver, replay};
use burstlab_stats::Measurements;
use burstlab_trace::Trace;
use burstlab_work::SILENT;

use crate::common::*;

fn superposition(seconds: i64) -> Trace {
    let geometric = |q: f64| DistributionSpec::Geometric {
        mean: q / (1.0 - q),
    };
    let bursty = Ssmp::two_state(0.4, 0.7, [geometric(0.8), geometric(0.5)], Some(1.0)).unwrap();
    let steady = Ssmp::renewal(geometric(0.925), Some(1.0)).unwrap();
    let mut times = Vec::new();
    for (seed, source) in (1..).zip([bursty, steady.clone(), steady].map(Model::from)) {
        times.extend(
            source
                .timed_arrivals(seed)
                .map(|(time, _)| time)
                .take_while(|&time| time < seconds * 1_000_000_000),
        );
    }
    times.sort();
    Trace::new(times, None).unwrap()
}

/// The reference had 18 million arrivals and this has 6, so the far tail may differ by 12%.
#[track_caller]
fn assert_row(result: &QueueResult, row: [f64; 4]) {
    let figures = [
        result.mean_wait,
        result.p_wait,
        result.p_wait_over[0].estimate.value,
        result.p_wait_over[1].estimate.value,
    ];

    for ((estimate, expected), tolerance) in
        figures.into_iter().zip(row).zip([0.02, 0.005, 0.05, 0.12])
    {
        assert!(
            (estimate / expected - 1.0).abs() < tolerance,
            "{figures:?} against {row:?}"
        );
    }
}

#[test]
fn the_superposition_and_its_four_fits_give_the_table() {
    let (service, extras) = (Service::Constant(1.0), at_waits(&[10.0, 20.0]));
    let measurements = Measurements::new(superposition(10_000_000));
    assert_row(
        &replay(measurements.trace(), &service.clone().into(), &extras, 0).unwrap(),
        [2.78, 0.665, 0.0479, 0.0038],
    );
    for (method, row) in [
        (Method::Geo, [1.61, 0.617, 0.00495, 4.0e-5]),
        (Method::Renewal, [1.70, 0.630, 0.00617, 6.0e-5]),
        (Method::DingGeo, [2.89, 0.692, 0.0491, 0.0038]),
        (Method::Ding, [2.67, 0.665, 0.0419, 0.0029]),
    ] {
        let model = fit(method, &measurements, SILENT).unwrap();
        assert_row(
            &solved(&model, service.clone(), &extras, Solver::Iteration),
            row,
        );
    }
}
