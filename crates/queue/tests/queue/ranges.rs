//! Stated ranges hold the truth: on a small sweep, and on one case of each kind that is hard.

use crate::common::*;
use crate::sweep::cases::{FAMILIES, case};
use crate::sweep::tally::{extras, figures};
use burstlab_model::{DistributionSpec, Model, Ssmp};
use burstlab_queue::{ExtraMetrics, QueueSpec, Service, Simulation, Solver, Stop, simulate};
use burstlab_work::SILENT;

fn renewal(rows: &[(f64, f64)]) -> Model {
    let (values, probabilities) = rows.iter().copied().unzip();
    let gap = DistributionSpec::Table {
        values,
        probabilities,
    };
    Ssmp::renewal(gap, None).unwrap().into()
}

#[test]
fn every_solved_range_holds_and_nine_in_ten_intervals_do() {
    let (mut sampled, mut covered) = (0, 0);
    for (family, (name, _)) in FAMILIES.iter().enumerate() {
        for case in (1..).filter_map(|number| case(family, number)).take(3) {
            let (queue, extras) = (case.queue.clone(), extras(&case));
            let result = solved(&case.model, queue.clone(), &extras, Solver::Auto);
            for figure in figures(&case, &result) {
                assert!(figure.holds, "{name}, {queue}: {figure}");
            }
            let figures = figures(&case, &simulated(&case.model, queue, &extras, 100_000));
            sampled += figures.len();
            covered += figures.iter().filter(|figure| figure.holds).count();
        }
    }
    assert!(
        sampled > 400 && 10 * covered >= 9 * sampled,
        "{covered} of {sampled}"
    );
}

#[test]
fn tails_near_the_times_of_a_service_table() {
    // By the M/G/1 series.
    for (rows, time, truth) in [
        ([(0.018, 0.99), (0.18, 0.01)], 0.18, 5.009e-6),
        ([(0.018, 0.99), (0.18, 0.01)], 0.188, 2.615e-6),
        ([(0.01, 0.5), (0.03, 0.5)], 0.03, 1.4016e-4),
    ] {
        let service = Service::Table(rows.into());
        let result = solved(&poisson(1.0), service, &at_waits(&[time]), Solver::Auto);
        assert_holds(result.p_wait_over[0].estimate, truth, 0.25);
        assert_close(result.p_wait_over[0].estimate.value, truth, 0.03);
    }
}

#[test]
fn walks_whose_steps_are_longer_than_the_slot() {
    // Each step is one up or one down, so the tail is geometric.
    for (gaps, service, time, truth) in [
        (
            [(0.001, 0.49), (0.005, 0.51)],
            0.003,
            0.2,
            (49.0_f64 / 51.0).powi(101),
        ),
        (
            [(0.001, 0.4), (0.101, 0.6)],
            0.051,
            1.0,
            (2.0_f64 / 3.0).powi(21),
        ),
    ] {
        let service = Service::Constant(service);
        let result = solved(&renewal(&gaps), service, &at_waits(&[time]), Solver::Auto);
        assert_holds(result.p_wait_over[0].estimate, truth, 1e-6);
    }

    // These two are from the chain on a lattice of 1 ms.
    let (model, extras) = (
        renewal(&[(0.0, 0.26), (1.0, 0.42), (3.0, 0.32)]),
        ExtraMetrics::default(),
    );
    let result = solved(&model, Service::Constant(0.691), &extras, Solver::Auto);
    assert_close(result.mean_wait, 0.40884, 2e-5);
    let gaps = [2.0, 0.0].map(DistributionSpec::Constant).into();
    let model = Ssmp::from_gaps(vec![vec![0.36, 0.64], vec![0.41, 0.59]], gaps, None);
    let queue = QueueSpec::from(Service::Constant(0.235)).with_capacity(25);
    let result = solved(&model.unwrap().into(), queue, &extras, Solver::Auto);
    assert_close(result.loss, 2.328e-6, 3e-4);
}

#[test]
fn long_steps_among_geometric_ones_are_solved_level_by_level() {
    // The same gaps as a formula and as a table.
    let geometric = DistributionSpec::Geometric { mean: 30.0 };
    let pmf = (0..1200).map(|slots| (30.0_f64 / 31.0).powi(slots) / 31.0);
    let [formula, table] = [geometric, DistributionSpec::Pmf(pmf.collect())].map(|off| {
        let gaps = [DistributionSpec::Constant(1.0), off];
        let model = Ssmp::two_state(0.7, 0.3, gaps, Some(1.0)).unwrap().into();
        solved(
            &model,
            Service::Constant(5.0),
            &at_waits(&[23.0]),
            Solver::Auto,
        )
    });
    let truth = table.p_wait_over[0].estimate.value;
    assert_holds(formula.p_wait_over[0].estimate, truth, 1e-6);
}

#[test]
fn a_simulated_wait_that_equals_the_time_asked_does_not_exceed_it() {
    let model = renewal(&[(0.1, 0.4), (0.5, 0.6)]);
    let result = simulated(&model, Service::Constant(0.3), &at_waits(&[0.2]), 400_000);
    assert_sampled(result.p_wait_over[0].estimate, 4.0 / 9.0);
}

#[test]
fn a_run_that_is_short_for_a_percentile_is_lengthened_or_says_so() {
    let extras = ExtraMetrics {
        percentiles: vec![99.99],
        ..ExtraMetrics::default()
    };
    let run = |extras: &ExtraMetrics, plan| {
        let queue = Service::Exponential(0.9).into();
        simulate(&poisson(1.0), &queue, extras, plan, SILENT).unwrap()
    };
    let truth = 9.0 * 9000.0_f64.ln();
    let short = (0..20).map(|seed| run(&extras, Simulation::of_length(200_000, seed)));
    let covers = |result: &burstlab_queue::QueueResult| {
        assert!(result.warnings.concat().contains("too few for percentile"));
        result.percentiles[0].estimate.contains(truth)
    };
    assert!(short.filter(covers).count() >= 18);

    let plan = Simulation {
        stop: Stop::Precision(0.05),
        ..Simulation::seeded(0)
    };
    let long = run(&extras, plan);
    assert_ne!(long.how, run(&ExtraMetrics::default(), plan).how);
    assert_eq!(long.warnings, [""; 0]);
    assert_holds(long.percentiles[0].estimate, truth, 0.25);
}
