//! Queues whose answer is a formula.

use burstlab_model::{DistributionSpec, Map, Model, Ssmp};
use burstlab_queue::{
    Algorithm, Estimate, ExtraMetrics, QueueError, QueueSpec, Service, Simulation, Solver, Stop,
    replay, simulate, solve,
};
use burstlab_trace::Trace;
use burstlab_work::SILENT;

use crate::common::*;

/// Poisson arrivals as an SSMP and as an MMPP, which the solver treats differently.
fn both_poissons(rate: f64) -> [Model; 2] {
    [
        poisson(rate),
        Map::mmpp(vec![vec![0.0]], vec![rate]).unwrap().into(),
    ]
}

/// Erlang's formula for P(W > x) with a service of 1.
fn md1_tail(load: f64, x: f64) -> f64 {
    let term = |k: i32| {
        let factorial: f64 = (1..=k).map(f64::from).product();
        (load * (f64::from(k) - x)).powi(k) / factorial * (load * (x - f64::from(k))).exp()
    };
    1.0 - (1.0 - load) * (0..=x as i32).map(term).sum::<f64>()
}

#[test]
fn mm1_by_each_method() {
    let (load, service) = (0.7, Service::Exponential(1.0));
    let tail = |x: f64| load * (-(1.0 - load) * x).exp();
    let check = |result: burstlab_queue::QueueResult, assert: &dyn Fn(Estimate, f64)| {
        assert(result.mean_wait_estimate(), load / (1.0 - load));
        assert(result.p_wait_estimate(), load);
        assert(
            result.p99_wait_estimate(),
            (100.0 * load).ln() / (1.0 - load),
        );
        assert(result.mean_sojourn_estimate(), 1.0 / (1.0 - load));
        assert(result.p99_sojourn_estimate(), 100_f64.ln() / (1.0 - load));
        result
            .p_wait_over
            .iter()
            .for_each(|point| assert(point.estimate, tail(point.at)));
    };
    for model in both_poissons(load) {
        check(
            solved(
                &model,
                service.clone(),
                &at_waits(&[3.0, 67.0]),
                Solver::Auto,
            ),
            &|estimate, truth| {
                assert_holds(estimate, truth, 1e-6);
                assert_close(estimate.value, truth, 1e-9);
            },
        );
        check(
            simulated(&model, service.clone(), &at_waits(&[3.0]), 2_000_000),
            &assert_sampled,
        );
    }
    check(
        solved(
            &poisson(load),
            service,
            &at_waits(&[3.0, 20.0]),
            Solver::Iteration,
        ),
        &|estimate, truth| assert_holds(estimate, truth, 0.01),
    );
}

#[test]
fn md1_by_each_method() {
    for load in [0.2, 0.7] {
        let extras = at_waits(&[0.0, 0.5, 2.3]);
        let check = |result: burstlab_queue::QueueResult, assert: &dyn Fn(Estimate, f64)| {
            assert(result.mean_wait_estimate(), load / (2.0 * (1.0 - load)));
            result
                .p_wait_over
                .iter()
                .for_each(|point| assert(point.estimate, md1_tail(load, point.at)));
        };
        for model in both_poissons(load) {
            check(
                solved(&model, Service::Constant(1.0), &extras, Solver::Auto),
                &|estimate, truth| assert_holds(estimate, truth, 2e-3),
            );
        }
        check(
            solved(
                &poisson(load),
                Service::Constant(1.0),
                &extras,
                Solver::Iteration,
            ),
            &|estimate, truth| assert_holds(estimate, truth, 0.02),
        );
        check(
            simulated(&poisson(load), Service::Constant(1.0), &extras, 4_000_000),
            &assert_sampled,
        );
    }
}

#[test]
fn pollaczek_khinchine_up_to_load_0_999() {
    let table = vec![(0.3, 0.7), (1.1, 0.2), (5.7, 0.1)];
    let second_moment: f64 = table.iter().map(|(time, share)| time * time * share).sum();
    for load in [0.05, 0.5, 0.99, 0.999] {
        for model in both_poissons(load) {
            let result = solved(
                &model,
                Service::Table(table.clone()),
                &ExtraMetrics::default(),
                Solver::Auto,
            );
            assert_holds(
                result.mean_wait_estimate(),
                load * second_moment / (2.0 * (1.0 - load)),
                1e-3,
            );
            assert_holds(result.p_wait_estimate(), load, 1e-3);
        }
    }
}

#[test]
fn mm1k_below_at_and_above_saturation() {
    for (load, capacity) in [(0.5_f64, 1), (0.5, 30), (1.0, 200), (1.5, 10), (1.5, 5000)] {
        let weights: Vec<f64> = (0..=capacity)
            .map(|jobs| load.powi(jobs - if load > 1.0 { capacity } else { 0 }))
            .collect();
        let (full, admitted) = weights.split_last().unwrap();
        let found: f64 = admitted
            .iter()
            .zip(0..)
            .map(|(weight, jobs)| weight * f64::from(jobs))
            .sum();
        for model in both_poissons(load) {
            let queue = QueueSpec::from(Service::Exponential(1.0)).with_capacity(capacity as u32);
            let result = solved(&model, queue, &ExtraMetrics::default(), Solver::Auto);
            assert_holds(
                result.loss_estimate(),
                full / weights.iter().sum::<f64>(),
                1e-6,
            );
            assert_holds(
                result.mean_wait_estimate(),
                found / admitted.iter().sum::<f64>(),
                1e-6,
            );
        }
    }
}

#[test]
fn weibull_arrivals_with_exponential_service() {
    // σ of G/M/1 for Adeyemo's single source, and so the mean wait σ / (1 − σ).
    for (rate, sigma, mean_wait) in [(0.4_f64, 0.699311, 2.325701), (0.8, 0.924159, 12.18548)] {
        let model = Ssmp::renewal(
            DistributionSpec::Weibull {
                shape: 0.5,
                mean: rate.recip(),
            },
            None,
        )
        .unwrap()
        .into();
        let extras = ExtraMetrics {
            jobs_found: vec![2],
            ..ExtraMetrics::default()
        };
        let result = solved(&model, Service::Exponential(1.0), &extras, Solver::Auto);
        assert_close(result.mean_wait, mean_wait, 1e-4);
        assert_close(result.p_wait, sigma, 1e-4);
        assert_close(result.p_found[0].estimate.value, sigma * sigma, 1e-4);
        assert_sampled(
            simulated(&model, Service::Exponential(1.0), &extras, 2_000_000).p_found[0].estimate,
            sigma * sigma,
        );
    }
}

#[test]
fn several_simulated_servers_meet_erlang() {
    let three = QueueSpec {
        servers: 3,
        ..Service::Exponential(1.0).into()
    };
    let result = simulated(
        &poisson(2.0),
        three.clone(),
        &ExtraMetrics::default(),
        4_000_000,
    );
    assert_sampled(result.p_wait_estimate(), 4.0 / 9.0);
    assert_sampled(result.mean_wait_estimate(), 4.0 / 9.0);
    assert_sampled(
        simulated(
            &poisson(2.0),
            three.with_capacity(3),
            &ExtraMetrics::default(),
            400_000,
        )
        .loss_estimate(),
        4.0 / 19.0,
    );
}

#[test]
fn confidence_intervals_cover_the_truth_as_often_as_they_claim() {
    let run = |seed| {
        simulate(
            &poisson(0.6),
            &Service::Exponential(1.0).into(),
            &ExtraMetrics::default(),
            Simulation::of_length(60_000, seed),
            SILENT,
        )
    };
    let covered = (0..100)
        .filter(|&seed| run(seed).unwrap().mean_wait_estimate().contains(1.5))
        .count();
    assert!((88..100).contains(&covered), "{covered} of 100");
}

#[test]
fn lre_stops_sooner_for_a_looser_error() {
    let arrivals_for = |relative_error| {
        let plan = Simulation {
            stop: Stop::Lre {
                relative_error,
                down_to: 1e-3,
            },
            ..Simulation::seeded(0)
        };
        match simulate(
            &poisson(0.7),
            &Service::Exponential(1.0).into(),
            &ExtraMetrics::default(),
            plan,
            SILENT,
        )
        .unwrap()
        .how
        {
            Algorithm::Simulation {
                arrivals,
                lre: Some(reached),
                ..
            } if reached <= relative_error => arrivals,
            how => panic!("{how:?}"),
        }
    };
    assert!(2 * arrivals_for(0.1) < arrivals_for(0.04));
}

#[test]
fn a_replay_is_exact_for_a_trace_worked_by_hand() {
    // With a service of 0.3 s the waits are 0, 0.3, 0.5, 0 and 0: the last arrives as one leaves.
    let trace = Trace::from_gaps([0.0, 0.1, 2.0, 0.3]).unwrap();
    let run = |queue: QueueSpec| replay(&trace, &queue, &at_waits(&[0.3]), 0).unwrap();
    let unlimited = run(Service::Constant(0.3).into());
    assert_close(unlimited.mean_wait, 0.16, 1e-12);
    assert_eq!(
        [
            unlimited.p_wait,
            unlimited.p_wait_over[0].estimate.value,
            unlimited.p99_wait
        ],
        [0.4, 0.2, 0.5]
    );
    assert_eq!(
        run(QueueSpec::from(Service::Constant(0.3)).with_capacity(2)).loss,
        0.2
    );
}

#[test]
fn evenly_spaced_arrivals_never_wait() {
    let model = Ssmp::renewal(DistributionSpec::Constant(1.0), None)
        .unwrap()
        .into();
    for (solver, load) in [
        (Solver::Auto, 0.5),
        (Solver::Auto, 0.987654),
        (Solver::Iteration, 0.5),
    ] {
        let result = solved(
            &model,
            Service::Load(load),
            &ExtraMetrics::default(),
            solver,
        );
        assert!(
            result.mean_wait < 1e-12 && result.p_wait < 1e-12 && result.p99_wait == 0.0,
            "{result:?}"
        );
    }
}

#[test]
fn saturation_with_an_unlimited_buffer_is_explained() {
    let (model, extras) = (poisson(1.0), ExtraMetrics::default());
    for load in [1.0, 1.5] {
        let queue = Service::Load(load).into();
        let refusals = [
            solve(&model, &queue, &extras, Solver::Auto, 0, SILENT),
            solve(&model, &queue, &extras, Solver::Iteration, 0, SILENT),
            simulate(&model, &queue, &extras, Simulation::seeded(0), SILENT),
            replay(&model.generate(100, 0).unwrap(), &queue, &extras, 0),
        ];
        assert!(
            refusals
                .iter()
                .all(|refusal| matches!(refusal, Err(QueueError::Unstable(_))))
        );
    }
}
