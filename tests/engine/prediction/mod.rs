//! The fits that are scored by their queues (maximum likelihood and multiscale), and model selection.

use burstlab_export::model_file;
use burstlab_fit::{Method, ReplayBaseline, SCORED_LOADS, fit, sized_service};
use burstlab_model::{DistributionSpec, Map, Model, Ssmp};
use burstlab_queue::{
    ExtraMetrics, QueueSpec, Service, Solver, TrafficSummary, replay, solve_coarsely, sweep,
};
use burstlab_stats::Measurements;
use burstlab_study::{Study, Views};
use burstlab_trace::{SizeKind, Trace};
use burstlab_work::SILENT;

use crate::common::*;

mod pools;
mod public_traces;

fn two_state() -> Model {
    let gaps = [
        DistributionSpec::Gamma {
            shape: 2.0,
            mean: 0.4,
        },
        DistributionSpec::Weibull {
            shape: 0.8,
            mean: 2.0,
        },
    ];
    Ssmp::two_state(0.65, 0.95, gaps, None).unwrap().into()
}

fn three_rates() -> Model {
    let generator = vec![
        vec![-0.02, 0.015, 0.005],
        vec![0.03, -0.05, 0.02],
        vec![0.05, 0.1, -0.15],
    ];
    Map::mmpp(generator, vec![0.5, 2.0, 6.0]).unwrap().into()
}

/// Busy periods bring large jobs, so that sizes matter as much as gaps do.
fn sized_trace() -> Trace {
    let times = two_state().generate(40_000, 4).unwrap().times().to_vec();
    let size = |index: usize| {
        if times[(index + 8).min(times.len() - 1)] - times[index] < 4_000_000_000 {
            1500.0
        } else {
            64.0
        }
    };
    let sizes = (0..times.len()).map(size).collect();
    Trace::new(times, Some((SizeKind::Bytes, sizes))).unwrap()
}

#[test]
fn a_sweep_and_a_coarse_solution_agree_with_the_replay_and_the_solver() {
    let (trace, extras) = (sized_trace(), ExtraMetrics::default());
    let mut queues: Vec<QueueSpec> = (1..=8)
        .map(|tenth| Service::Load(f64::from(tenth) / 10.0).into())
        .collect();
    queues.extend([
        QueueSpec::from(Service::Load(1.2)).with_capacity(7),
        Service::Rate(12e3).into(),
    ]);
    for (queue, swept) in queues.iter().zip(sweep(&trace, &queues).unwrap()) {
        let plain = replay(&trace, queue, &extras, 0).unwrap();
        assert_close(swept.mean * plain.mean_service, plain.mean_wait, 1e-7);
        assert_eq!(swept.loss, plain.loss);
        if queue.capacity.is_none() {
            assert_close(swept.p99() * plain.mean_service, plain.p99_wait, 1e-6);
        }
    }
    for queue in &queues[1..9] {
        let (coarse, full) = (
            solve_coarsely(&three_rates(), queue).unwrap(),
            solved(&three_rates(), queue.clone(), &extras, Solver::Auto),
        );
        assert_close(coarse.mean * full.mean_service, full.mean_wait, 0.02);
        assert_close(coarse.p99() * full.mean_service, full.p99_wait, 0.02);
        assert_close(coarse.loss, full.loss, 0.02);
    }
}

#[test]
fn likelihood_recovers_two_states_in_order_and_repeats_itself() {
    let measurements = Measurements::new(two_state().generate(100_000, 1).unwrap());
    let model = fit(Method::Em, &measurements, SILENT).unwrap();
    let ssmp = model.as_ssmp().unwrap();
    assert_eq!(ssmp.states().len(), 2);
    assert_close(ssmp.transitions().trace() - 1.0, 0.95, 0.005);
    assert_close(ssmp.states()[0].gap().mean(), 0.4, 0.02);
    assert_close(ssmp.states()[1].gap().mean(), 2.0, 0.02);
    assert_close(model.mean_gap(), measurements.summary().mean_gap, 1e-5);
    assert_eq!(model, fit(Method::Em, &measurements, SILENT).unwrap());
}

#[test]
fn a_small_model_is_recommended_for_a_small_truth_and_sees_its_far_tail() {
    let extras = ExtraMetrics {
        percentiles: vec![99.999_999],
        ..ExtraMetrics::default()
    };
    for truth in [two_state(), three_rates()] {
        let report = studied(
            truth.generate(1_000_000, 2).unwrap(),
            Study::default(),
            Views::RECOMMENDATION,
        );
        let model = report.recommended_model().unwrap();
        assert!(
            model.state_count() <= 4,
            "{:?} has {} states",
            report.recommended,
            model.state_count()
        );
        for load in [0.3, 0.5, 0.8] {
            let service = Service::Constant(load * truth.mean_gap());
            let [fitted, exact] = [model, &truth].map(|model| {
                solved(model, service.clone(), &extras, Solver::Auto).percentiles[0]
                    .estimate
                    .value
            });
            assert_close(fitted, exact, 0.15);
        }
    }
}

#[test]
fn poisson_is_recommended_for_poisson_arrivals() {
    let report = studied(
        poisson(50.0).generate(50_000, 3).unwrap(),
        Study::default(),
        Views::RECOMMENDATION,
    );
    assert_eq!(report.recommended.as_deref(), Some("poisson"));
}

#[test]
fn multiscale_keeps_the_gaps_and_follows_the_sizes() {
    let measurements = Measurements::new(sized_trace());
    let (trace, model) = (
        measurements.trace(),
        fit(Method::Multiscale, &measurements, SILENT).unwrap(),
    );
    let demand = TrafficSummary::from(trace);
    assert_close(model.mean_gap(), demand.mean_gap, 1e-5);
    assert_close(
        model.mean_size().unwrap().1,
        demand.mean_size.unwrap().1,
        1e-4,
    );
    for gap in [0.05, 0.3, 1.0, 4.0] {
        let share = trace.gaps().filter(|&measured| measured > gap).count() as f64 / 39_999.0;
        assert!((model.gap_survival(gap) - share).abs() < 0.01, "at {gap}");
    }
    let rates = [0.25, 0.65].map(|load| {
        sized_service(demand.mean_gap, demand.mean_size, load)
            .unwrap()
            .into()
    });
    let error = ReplayBaseline::new(trace, rates.into())
        .unwrap()
        .error_factor_of(&model)
        .finish(SILENT)
        .unwrap();
    assert!(error.worst < 1.3, "{error:?}");
    assert!(model.state_count() <= 64 && model_file::write(&model).len() < 32_000);
}

#[test]
fn awkward_traces_get_a_model_that_follows_them() {
    let batches =
        (0..600).flat_map(|batch| std::iter::repeat_n(0.0, 5 + batch * 7 % 6).chain([3.0]));
    let whole_seconds = three_rates()
        .generate(5000, 1)
        .unwrap()
        .times()
        .iter()
        .map(|time| time - time % 1_000_000_000)
        .collect();
    let smooth = Model::from(
        Ssmp::renewal(
            DistributionSpec::Gamma {
                shape: 8.0,
                mean: 0.01,
            },
            None,
        )
        .unwrap(),
    );
    let traces = [
        Trace::from_gaps(batches),
        Trace::new(whole_seconds, None),
        smooth.generate(5000, 1),
        two_state().generate(300, 1),
        Trace::from_gaps([0.25; 500]),
    ];
    for trace in traces.map(Result::unwrap) {
        let report = studied(trace.clone(), Study::default(), Views::RECOMMENDATION);
        let error = ReplayBaseline::at_loads(&trace, &SCORED_LOADS)
            .unwrap()
            .error_factor_of(report.recommended_model().unwrap())
            .finish(SILENT)
            .unwrap();
        assert!(
            error.typical < 1.4,
            "{error:?} for {} arrivals",
            trace.arrivals()
        );
    }
}

#[test]
fn multiscale_follows_timed_batches_over_steady_traffic() {
    const SECOND: i64 = 1_000_000_000;
    let poisson =
        |mean| Model::from(Ssmp::renewal(DistributionSpec::Exponential { mean }, None).unwrap());
    let [steady, busy] =
        [(1.8, 1), (0.05, 2)].map(|(mean, seed)| poisson(mean).generate(24_000, seed).unwrap());
    // Every two seconds of the busy stream start a minute.
    let batches =
        (busy.times().iter()).map(|time| time / (2 * SECOND) * 60 * SECOND + time % (2 * SECOND));
    let mut times: Vec<i64> = batches.collect();
    let end = times[times.len() - 1];
    times.extend(steady.times().iter().filter(|&&time| time < end));
    times.sort_unstable();
    let measurements = Measurements::new(Trace::new(times, None).unwrap());
    let model = fit(Method::Multiscale, &measurements, SILENT).unwrap();
    let error = ReplayBaseline::at_loads(measurements.trace(), &[0.25, 0.58, 0.76, 0.85])
        .unwrap()
        .error_factor_of(&model)
        .finish(SILENT)
        .unwrap();
    assert!(error.typical < 1.2 && error.worst < 1.75, "{error:?}");
    assert!(model.state_count() <= 64 && model_file::write(&model).len() < 32_000);
}
