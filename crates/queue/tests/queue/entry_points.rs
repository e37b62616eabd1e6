//! Each entry point gives the same figures whichever method it chooses.

use burstlab_model::Model;
use burstlab_queue::{
    Algorithm, Buffer, ExtraMetrics, Provenance, QueueError, QueueSpec, Service, Simulation,
    can_solve_coarsely, replay, replay_each, simulate, solve_coarsely, solve_or_simulate,
};
use burstlab_trace::Trace;
use burstlab_work::SILENT;

use crate::common::*;

fn with_buffer(spec: QueueSpec, seconds: f64) -> QueueSpec {
    QueueSpec {
        buffer: Some(Buffer::Seconds(seconds)),
        ..spec
    }
}

#[test]
fn a_pool_with_a_buffer_is_replayed_exactly() {
    // Five jobs of 1 s, 0.25 s apart. The third waits 0.5 s, the fourth would make 2.75 s of work,
    // and the fifth comes as the first leaves, with the third taking that server.
    let trace = Trace::from_gaps([0.25; 4]).unwrap();
    let spec = with_buffer(pool(2, Service::Constant(1.0)), 2.5);
    let result = replay(&trace, &spec, &ExtraMetrics::default(), 0).unwrap();
    assert_eq!(
        [result.loss, result.mean_wait, result.p99_wait],
        [0.2, 0.1875, 0.5]
    );
}

#[test]
fn a_buffer_that_never_fills_leaves_a_pools_simulation_as_it_was() {
    // The buffer sends the same jobs to the event simulator in place of the recursion.
    let spec = pool(100, Service::Exponential(1.0)).with_capacity(105);
    let extras = ExtraMetrics {
        jobs_found: vec![102],
        ..ExtraMetrics::default()
    };
    let [plain, buffered] = [spec.clone(), with_buffer(spec, 1e6)]
        .map(|spec| simulated(&poisson(100.0), spec, &extras, 100_000));
    assert!(plain.loss > 0.01);
    assert_eq!(
        (buffered.loss, &buffered.p_found),
        (plain.loss, &plain.p_found)
    );
    assert_close(buffered.mean_wait, plain.mean_wait, 1e-12);
}

#[test]
fn a_buffer_that_holds_no_job_is_refused() {
    let (model, extras) = (poisson(1.0), ExtraMetrics::default());
    for servers in [1, 100] {
        let spec = with_buffer(pool(servers, Service::Constant(0.5)), 0.4);
        for refusal in [
            replay(&model.generate(100, 0).unwrap(), &spec, &extras, 0),
            simulate(
                &model,
                &spec,
                &extras,
                Simulation::of_length(1000, 0),
                SILENT,
            ),
        ] {
            assert_eq!(refusal, Err(QueueError::NothingFits(0.4)));
        }
    }
}

#[test]
fn a_search_trial_follows_its_plan_only_where_no_solver_applies() {
    let trial = |model: &Model, spec: QueueSpec| {
        let plan = Simulation::of_length(2000, 0);
        solve_or_simulate(model, &spec, &ExtraMetrics::default(), plan, SILENT).unwrap()
    };
    let (model, service) = (poisson(0.5), Service::Exponential(1.0));
    assert_eq!(
        trial(&model, service.clone().into()).method,
        Provenance::Solved
    );
    let merged = Model::superposition(vec![(2, ding_decker(0.3, 0.5))]).unwrap();
    for result in [
        trial(&model, pool(2, Service::Gamma { mean: 1.0, cv: 2.0 })),
        trial(&merged, service.into()),
    ] {
        assert!(matches!(
            result.how,
            Algorithm::Simulation { arrivals: 2000, .. }
        ));
    }
    let table = Service::Table(vec![(0.5, 0.5), (1.5, 0.5)]);
    let limited = trial(&model, QueueSpec::from(table).with_capacity(2));
    assert!(limited.warnings[0].contains("a limit on jobs"));
    assert!(limited.loss_estimate().margin() <= 0.01 * limited.loss);
}

#[test]
fn the_coarse_solver_takes_the_queues_that_it_claims() {
    let table = Service::Table(vec![(0.5, 0.5), (1.5, 0.5)]);
    for service in [Service::Load(0.5), Service::Exponential(1.0), table] {
        for one in [pool(1, service.clone()), pool(2, service)] {
            let limited = one.clone().with_capacity(20);
            assert_eq!(with_buffer(limited.clone(), 9.0).without_limits(), one);
            for spec in [
                with_buffer(one.clone(), 9.0),
                with_buffer(limited.clone(), 9.0),
                limited,
                one,
            ] {
                assert_eq!(
                    can_solve_coarsely(&spec),
                    solve_coarsely(&poisson(0.5), &spec).is_ok(),
                    "{spec}"
                );
            }
        }
    }
    for service in [
        Service::Rate(1.0),
        Service::Speed(1.0),
        Service::Pmf(vec![0.0, 1.0]),
    ] {
        assert!(can_solve_coarsely(&service.into()));
    }
}

#[test]
fn replaying_several_queues_gives_the_figures_of_each() {
    let trace = ding_decker(0.7, 0.5).generate(5000, 0).unwrap();
    let swept = [Service::Load(0.5), Service::Pmf(vec![0.0, 1.0])]
        .map(QueueSpec::from)
        .to_vec();
    let mixed = [
        swept.clone(),
        vec![pool(2, Service::Exponential(2.0)).with_capacity(4)],
    ]
    .concat();
    let extras = ExtraMetrics::default();
    for specs in [swept, mixed] {
        let results: Vec<_> = replay_each(&trace, &specs, 3).collect();
        assert_eq!(results.len(), specs.len());
        for (spec, coarse) in specs.iter().zip(results) {
            let (coarse, full) = (coarse.unwrap(), replay(&trace, spec, &extras, 3).unwrap());
            assert_eq!(coarse.loss, full.loss);
            assert_close(coarse.mean * full.mean_service, full.mean_wait, 1e-9);
            assert_close(coarse.p99() * full.mean_service, full.p99_wait, 1e-6);
        }
    }
}
