//! Queues where rounding, a cut-off or a short run could give a plausible wrong number.

use burstlab_model::{DistributionSpec, JobSpec, Map, Model, Ssmp, SsmpSpec, StateSpec};
use burstlab_queue::{
    Buffer, ExtraMetrics, Provenance, QueueResult, QueueSpec, Service, Simulation, Solver, replay,
    simulate, solve,
};
use burstlab_trace::{SizeKind, Trace};
use burstlab_work::SILENT;

use crate::common::*;

#[test]
fn a_service_just_longer_than_a_constant_gap_loses_every_other_job() {
    let model = Ssmp::renewal(DistributionSpec::Constant(1.0), None)
        .unwrap()
        .into();
    let queue = QueueSpec::from(Service::Constant(1.00001)).with_capacity(1);
    let result = solve(
        &model,
        &queue,
        &ExtraMetrics::default(),
        Solver::Auto,
        0,
        SILENT,
    )
    .unwrap();
    assert_eq!((result.loss, result.method), (0.5, Provenance::Simulated));
}

#[test]
fn the_margin_of_a_tail_covers_its_steps() {
    let gaps = DistributionSpec::Table {
        values: vec![0.0, 1.0, 2.0, 5.0],
        probabilities: vec![0.2, 0.4, 0.2, 0.2],
    };
    let (model, extras) = (
        Ssmp::renewal(gaps, None).unwrap().into(),
        at_waits(&[0.0, 0.3, 1.28, 1.29, 2.6]),
    );
    let sampled = simulated(&model, Service::Load(0.713), &extras, 2_000_000);
    for solver in [Solver::Auto, Solver::Iteration] {
        for (point, truth) in solved(&model, Service::Load(0.713), &extras, solver)
            .p_wait_over
            .iter()
            .zip(&sampled.p_wait_over)
        {
            assert!(
                point.estimate.low <= truth.estimate.high
                    && truth.estimate.low <= point.estimate.high,
                "{solver:?}: {point:?} against {truth:?}"
            );
        }
    }
}

#[test]
fn the_margin_of_a_loss_covers_steps_near_the_end_of_a_large_buffer() {
    let gaps = DistributionSpec::Table {
        values: vec![0.0, 1.0, 2.0, 5.0],
        probabilities: vec![0.2, 0.4, 0.2, 0.2],
    };
    let model = Ssmp::renewal(gaps, None).unwrap().into();
    for service in [1.4999, 1.5001, 2.001] {
        let queue = QueueSpec::from(Service::Constant(service)).with_capacity(12);
        let (solved, sampled) = (
            solved(
                &model,
                queue.clone(),
                &ExtraMetrics::default(),
                Solver::Auto,
            ),
            simulated(&model, queue, &ExtraMetrics::default(), 2_000_000),
        );
        assert!(
            solved.loss_estimate().contains(sampled.loss),
            "{:?} against {}",
            solved.loss_estimate(),
            sampled.loss
        );
        assert!(
            solved.mean_wait_estimate().contains(sampled.mean_wait),
            "{:?} against {}",
            solved.mean_wait_estimate(),
            sampled.mean_wait
        );
    }
}

#[test]
fn jobs_found_are_not_guessed_for_a_buffer_that_is_no_whole_number_of_them() {
    let queue = QueueSpec {
        buffer: Some(Buffer::Seconds(2.5)),
        ..Service::Constant(1.0).into()
    };
    let result = solved(
        &poisson(1.0),
        queue,
        &ExtraMetrics {
            jobs_found: vec![3],
            ..ExtraMetrics::default()
        },
        Solver::Auto,
    );
    assert!(result.p_found.is_empty() && result.warnings[0].contains("simulate"));
}

#[test]
fn a_recorded_duration_that_equals_the_gap_makes_nobody_wait() {
    let trace = Trace::new(
        (0..500).map(|tenth| tenth * 100_000_000).collect(),
        Some((SizeKind::Seconds, vec![0.1; 500])),
    )
    .unwrap();
    assert_eq!(
        replay(
            &trace,
            &QueueSpec::from(Service::Speed(1.0)).with_capacity(1),
            &ExtraMetrics::default(),
            0
        )
        .unwrap()
        .loss,
        0.0
    );
}

#[test]
fn sizes_that_barely_have_a_variance_meet_pollaczek_khinchine() {
    let job = JobSpec {
        gap: DistributionSpec::Exponential { mean: 1.0 },
        size: Some(DistributionSpec::Pareto {
            shape: 2.2,
            mean: 0.5,
        }),
    };
    let spec = SsmpSpec {
        slot: None,
        size_unit: Some(SizeKind::Seconds),
        transitions: vec![vec![1.0]],
        states: vec![StateSpec::Single(job)],
    };
    let model: Model = Ssmp::new(spec).unwrap().into();
    assert_holds(
        solved(
            &model,
            Service::Speed(1.0),
            &ExtraMetrics::default(),
            Solver::Auto,
        )
        .mean_wait_estimate(),
        9.0 / 11.0,
        0.03,
    );
    assert!(
        simulated(
            &model,
            Service::Speed(1.0),
            &ExtraMetrics::default(),
            100_000
        )
        .warnings[0]
            .contains("no variance")
    );
}

#[test]
fn the_iteration_bounds_a_percentile_beyond_its_cut_off() {
    let extras = ExtraMetrics {
        percentiles: vec![99.999_999_999],
        ..ExtraMetrics::default()
    };
    let [bounds, direct] = [Solver::Iteration, Solver::Auto].map(|solver| {
        solved(
            &ding_decker(0.3, 0.0),
            Service::Constant(1.0),
            &extras,
            solver,
        )
        .percentiles[0]
            .estimate
    });
    assert!(
        bounds.contains(direct.value),
        "{bounds:?} against {direct:?}"
    );
}

#[test]
fn an_overloaded_queue_has_the_tail_of_its_erlang_mixture() {
    let queue = QueueSpec::from(Service::Exponential(2.0)).with_capacity(1000);
    assert_close(
        solved(&poisson(1.0), queue, &at_waits(&[2200.0]), Solver::Auto).p_wait_over[0]
            .estimate
            .value,
        8.664e-4,
        1e-4,
    );
}

#[test]
fn a_simulation_does_not_stop_while_its_queue_is_still_growing() {
    let model = Map::two_state([2.0, 0.0], [1e-6, 1e-6]).unwrap().into();
    let plan = Simulation {
        max_arrivals: 4_000_000,
        ..Simulation::seeded(0)
    };
    let result = simulate(
        &model,
        &Service::Load(0.7).into(),
        &ExtraMetrics::default(),
        plan,
        SILENT,
    )
    .unwrap();
    assert!(matches!(
        result.how,
        burstlab_queue::Algorithm::Simulation {
            arrivals: 4_000_000,
            ..
        }
    ));
    assert!(
        result
            .warnings
            .iter()
            .any(|warning| warning.contains("too short"))
    );
}

#[test]
fn a_rare_gap_as_long_as_the_service_leaves_the_truth_in_range() {
    let gaps = DistributionSpec::Mixture {
        probabilities: vec![0.1, 0.1, 0.8],
        of: vec![
            DistributionSpec::Constant(1.0),
            DistributionSpec::Constant(0.0),
            DistributionSpec::Exponential { mean: 3.5 },
        ],
    };
    let (model, extras) = (
        Ssmp::renewal(gaps, None).unwrap().into(),
        at_waits(&[0.0, 0.99]),
    );
    for service in [0.99999, 1.000001, 1.005, 1.1, 2.00001] {
        for capacity in [None, Some(1), Some(2), Some(4)] {
            let queue = QueueSpec {
                capacity,
                ..Service::Constant(service).into()
            };
            let found = solve(&model, &queue, &extras, Solver::Auto, 0, SILENT).unwrap();
            let truth = simulated(&model, queue.clone(), &extras, 1_000_000);
            let figures = |result: &QueueResult| {
                let [waiting, long] = [0, 1].map(|index| result.p_wait_over[index].estimate);
                [
                    waiting,
                    long,
                    result.loss_estimate(),
                    result.mean_wait_estimate(),
                ]
            };
            for (found, truth) in figures(&found).into_iter().zip(figures(&truth)) {
                let allowed = found.margin() + 2.0 * truth.margin();
                assert!(
                    (found.value - truth.value).abs() <= allowed,
                    "{found:?} against {truth:?} for {queue:?}"
                );
            }
        }
    }
}

#[test]
fn merged_sources_whose_sizes_have_no_variance_get_no_mean_wait() {
    let job = JobSpec {
        gap: DistributionSpec::Exponential { mean: 1.0 },
        size: Some(DistributionSpec::Pareto {
            shape: 1.8,
            mean: 0.2,
        }),
    };
    let spec = SsmpSpec {
        slot: None,
        size_unit: Some(SizeKind::Seconds),
        transitions: vec![vec![1.0]],
        states: vec![StateSpec::Single(job)],
    };
    let model = Model::superposition(vec![(2, Ssmp::new(spec).unwrap().into())]).unwrap();
    let result = solve(
        &model,
        &Service::Speed(1.0).into(),
        &ExtraMetrics::default(),
        Solver::Auto,
        0,
        SILENT,
    );
    assert_eq!(result, Err(burstlab_queue::QueueError::InfiniteMeanWait));
}
