//! Solved pools against Erlang's formulas, against each other, and against simulation.

use crate::common::*;
use burstlab_model::{DistributionSpec, Map, Model, Ssmp};
use burstlab_queue::erlang::{ErlangA, ErlangC, erlang_b};
use burstlab_queue::{
    Algorithm, Deadline, ExtraMetrics, Patience, Provenance, QueueSpec, Service, Simulation,
    Solver, solving_within,
};
use burstlab_work::SILENT;

/// Exponential gaps that the solver does not know for such, so that it takes them as any SSMP's.
fn disguised(mean: f64) -> DistributionSpec {
    let of = Box::new(DistributionSpec::Exponential { mean });
    DistributionSpec::Shifted { by: 0.0, of }
}

#[test]
fn poisson_arrivals_meet_erlang_b_c_and_a_up_to_10_000_servers() {
    for (servers, rate) in [(2, 0.3), (100, 45.0), (470, 222.0), (10_000, 4950.0)] {
        let (queue, time) = (pool(servers, Service::Exponential(2.0)), 0.05);
        let extras = ExtraMetrics {
            deadline: Some(Deadline::Wait(time)),
            ..at_waits(&[time])
        };
        let solve = |model: &Model, queue| solved(model, queue, &extras, Solver::Auto);
        let as_ssmp = Ssmp::renewal(disguised(1.0 / rate), None).unwrap().into();
        let waits = ErlangC::new(rate, 2.0, servers).unwrap();
        for (model, is_named) in [(poisson(rate), true), (as_ssmp, false)] {
            let result = solve(&model, queue.clone());
            assert_eq!(result.how == Algorithm::ErlangC, is_named);
            assert_holds(result.mean_wait_estimate(), waits.mean_wait(), 1e-6);
            assert_holds(
                result.p_wait_over[0].estimate,
                waits.wait_survival(time),
                1e-6,
            );

            let result = solve(&model, queue.clone().with_capacity(servers));
            assert_eq!(result.how == Algorithm::ErlangB, is_named);
            assert_holds(result.loss_estimate(), erlang_b(servers, 2.0 * rate), 1e-6);
        }
        for rate in [rate, 1.5 * rate] {
            let patience = Some(Patience::Exponential(3.0));
            let result = solve(
                &poisson(rate),
                QueueSpec {
                    patience,
                    ..queue.clone()
                },
            );
            let truth = ErlangA::new(rate, 2.0, servers, 3.0);
            assert_eq!(result.how, Algorithm::ErlangA);
            assert_holds(result.abandoned_estimate(), truth.abandoned(), 1e-6);
            assert_holds(result.mean_wait_estimate(), truth.mean_wait(), 1e-6);
            assert_holds(result.late.unwrap(), truth.late(time), 1e-6);
        }
    }
}

#[test]
fn erlang_b_holds_for_any_service() {
    let queue = pool(3, Service::Lognormal { mean: 1.0, cv: 2.0 }).with_capacity(3);
    let extras = ExtraMetrics::default();
    let result = solved(&poisson(2.0), queue.clone(), &extras, Solver::Auto);
    assert_holds(result.loss_estimate(), 4.0 / 19.0, 1e-8);
    let sampled = simulated(&poisson(2.0), queue, &extras, 400_000);
    assert_close(sampled.loss, result.loss, 0.02);
    assert_close(sampled.p99_sojourn, result.p99_sojourn, 0.02);
}

#[test]
fn both_chains_agree_on_long_bursts_and_idle_spells() {
    // Bursts overload the pool for 10,000 arrivals, and a rare gap lasts 5,000 service times.
    let transitions = vec![
        vec![0.9999, 0.0001, 0.0],
        vec![0.0002, 0.9997, 0.0001],
        vec![0.5, 0.5, 0.0],
    ];
    let means = [0.04, 0.2, 5000.0];
    let extras = ExtraMetrics {
        jobs_found: vec![10, 5000],
        ..at_waits(&[1000.0])
    };
    let [as_map, as_ssmp] = [|mean| DistributionSpec::Exponential { mean }, disguised].map(|gap| {
        let model = Ssmp::from_gaps(transitions.clone(), means.map(gap).into(), None);
        let queue = pool(20, Service::Exponential(1.0));
        solved(&model.unwrap().into(), queue, &extras, Solver::Auto)
    });
    assert_holds(as_ssmp.mean_wait_estimate(), as_map.mean_wait, 1e-6);
    assert_holds(as_ssmp.p99_sojourn_estimate(), as_map.p99_sojourn, 1e-6);
    let [found, truths] = [&as_ssmp, &as_map].map(|it| it.p_found.iter().chain(&it.p_wait_over));
    for (point, truth) in found.zip(truths) {
        assert_holds(point.estimate, truth.estimate.value, 1e-5);
    }
}

#[test]
fn constant_service_agrees_with_simulation() {
    let mmpp: Model = Map::two_state([2.0, 0.25], [0.1, 0.05]).unwrap().into();
    let gaps = [
        DistributionSpec::Weibull {
            shape: 0.6,
            mean: 0.4,
        },
        DistributionSpec::Pareto {
            shape: 2.5,
            mean: 2.0,
        },
    ];
    let ssmp: Model = Ssmp::two_state(0.6, 0.9, gaps, None).unwrap().into();
    for (model, servers, load) in [(&mmpp, 3, 0.6), (&mmpp, 100, 0.8), (&ssmp, 13, 0.6)] {
        let queue = pool(servers, Service::Load(load * f64::from(servers)));
        let extras = ExtraMetrics::default();
        let result = solved(model, queue.clone(), &extras, Solver::Auto);
        let sampled = simulated(model, queue, &extras, 100_000 * u64::from(servers + 20));
        for (value, estimate) in [
            (result.mean_wait, sampled.mean_wait_estimate()),
            (result.p_wait, sampled.p_wait_estimate()),
            (result.p99_wait, sampled.p99_wait_estimate()),
        ] {
            assert_sampled(estimate, value);
        }
    }
}

#[test]
fn what_is_not_solved_is_simulated_and_says_why() {
    let exponential = pool(2, Service::Exponential(1.0));
    let impatient = |patience| QueueSpec {
        patience: Some(patience),
        ..exponential.clone()
    };
    let skewed = pool(2, Service::Gamma { mean: 1.0, cv: 2.0 });
    for (model, queue, reason) in [
        (poisson(1.0), skewed, "exponential or constant service"),
        (
            poisson(1.0),
            pool(2, Service::Constant(1.0)).with_capacity(3),
            "without a limit",
        ),
        (poisson(5.0), impatient(Patience::Constant(1.0)), "patience"),
        (
            ding_decker(0.5, 0.5),
            impatient(Patience::Exponential(1.0)),
            "is a MAP",
        ),
    ] {
        let (extras, plan) = (ExtraMetrics::default(), Simulation::of_length(2000, 0));
        let result = solving_within(&model, &queue, &extras, Solver::Auto, plan).finish(SILENT);
        let result = result.unwrap();
        assert_eq!(result.method, Provenance::Simulated);
        assert!(result.warnings[0].contains(reason), "{:?}", result.warnings);
    }
}
