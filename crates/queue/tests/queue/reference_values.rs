//! Values found independently, by direct sparse solves and matrix-analytic methods.

use burstlab_model::{DistributionSpec, Map, Model, Ssmp, SsmpSpec};
use burstlab_queue::{ErrorKind, Estimate, ExtraMetrics, QueueResult, QueueSpec, Service, Solver};

use crate::common::*;

/// Load, κ, then the mean wait, P(W>0) and P(W>20) for Fig. 5 of Ding and Decker.
const FIGURE_5: [(f64, f64, [f64; 3]); 7] = [
    (0.3, 0.0, [0.795484453, 0.443047252, 3.76227895e-8]),
    (0.5, 0.5, [2.65189138, 0.69923825, 0.00153466298]),
    (0.7, 0.0, [3.99175041, 0.799669471, 0.00914367626]),
    (0.7, 0.5, [7.24967825, 0.850552175, 0.0701041481]),
    (0.7, 0.9, [30.183207, 0.908959449, 0.493115127]),
    (0.9, 0.9, [151.980476, 0.971505568, 0.85452798]),
    (0.9, 0.99, [1529.78491, 0.975249427, 0.962836789]),
];

fn three_figures(result: &QueueResult) -> [Estimate; 3] {
    [
        result.mean_wait_estimate(),
        result.p_wait_estimate(),
        result.p_wait_over[0].estimate,
    ]
}

/// As [`assert_holds`], for a truth that is known only to a share `rounding` of itself.
#[track_caller]
fn assert_holds_rounded(estimate: Estimate, truth: f64, rounding: f64, tolerance: f64) {
    assert!(
        estimate.margin() <= tolerance * truth,
        "{estimate:?} is wider than {tolerance:e}"
    );
    assert!(
        estimate.low <= truth * (1.0 + rounding) && truth * (1.0 - rounding) <= estimate.high,
        "{truth} is outside {estimate:?}"
    );
}

#[test]
fn the_iteration_brackets_figure_5() {
    for (load, correlation, truths) in &FIGURE_5[..5] {
        let result = solved(
            &ding_decker(*load, *correlation),
            Service::Constant(1.0),
            &at_waits(&[20.0]),
            Solver::Iteration,
        );
        assert_eq!(result.error.kind, ErrorKind::Bounds);
        for (estimate, truth) in three_figures(&result).into_iter().zip(truths) {
            assert_holds_rounded(
                estimate,
                *truth,
                2e-8,
                if *truth > 1e-6 { 1e-3 } else { 0.05 },
            );
        }
    }
}

#[test]
fn the_direct_solver_meets_figure_5() {
    for (load, correlation, truths) in FIGURE_5 {
        let result = solved(
            &ding_decker(load, correlation),
            Service::Constant(1.0),
            &at_waits(&[20.0]),
            Solver::Auto,
        );
        for (estimate, truth) in three_figures(&result).into_iter().zip(truths) {
            assert_holds_rounded(estimate, truth, 2e-8, 1e-6);
        }
    }
}

#[test]
fn both_solvers_meet_an_ssmp_with_random_service() {
    let gaps = vec![
        DistributionSpec::Pmf(vec![0.0, 0.6, 0.3, 0.1]),
        DistributionSpec::Pmf(vec![0.0, 0.0, 0.0, 0.1, 0.2, 0.3, 0.4]),
    ];
    let model = Ssmp::from_gaps(vec![vec![0.9, 0.1], vec![0.2, 0.8]], gaps, Some(1.0))
        .unwrap()
        .into();
    for (solver, tolerance) in [(Solver::Iteration, 1e-3), (Solver::Auto, 1e-6)] {
        let result = solved(
            &model,
            Service::Pmf(vec![0.0, 0.5, 0.2, 0.3]),
            &at_waits(&[10.0]),
            solver,
        );
        for (estimate, truth) in
            three_figures(&result)
                .into_iter()
                .zip([3.38578025, 1.0 - 0.39995463, 0.08342847])
        {
            assert_holds_rounded(estimate, truth, 7e-8, tolerance);
        }
    }
}

#[test]
fn many_states_that_lump_into_two_give_the_same_queue_out_to_the_far_tail() {
    let two = ding_decker(0.9, 0.99);
    let spec = two.as_ssmp().unwrap().spec();
    let extras = ExtraMetrics {
        waits: vec![20.0, 5000.0, 30_000.0, 35_000.0],
        percentiles: vec![99.9999],
        ..ExtraMetrics::default()
    };
    let truth = solved(&two, Service::Constant(1.0), &extras, Solver::Auto);
    assert!(truth.p_wait_over[3].estimate.value < 1e-9);
    for states in [10, 20, 64] {
        // Each state becomes a ring of copies.
        let copies = states / 2;
        let entry = |from: usize, to: usize| {
            spec.transitions[from % 2][to % 2] * f64::from(to / 2 == (from / 2 + 1) % copies)
        };
        let many = SsmpSpec {
            transitions: (0..states)
                .map(|from| (0..states).map(|to| entry(from, to)).collect())
                .collect(),
            states: (0..states)
                .map(|state| spec.states[state % 2].clone())
                .collect(),
            ..spec.clone()
        };
        let result = solved(
            &Ssmp::new(many).unwrap().into(),
            Service::Constant(1.0),
            &extras,
            Solver::Auto,
        );
        assert_holds(result.mean_wait_estimate(), 1529.78491, 0.01);
        for (point, truth) in result
            .p_wait_over
            .iter()
            .chain(&result.percentiles)
            .zip(truth.p_wait_over.iter().chain(&truth.percentiles))
        {
            assert!(
                point.estimate.contains(truth.estimate.value),
                "{states} states: {point:?} against {truth:?}"
            );
            assert_close(point.estimate.value, truth.estimate.value, 0.005);
        }
    }
}

#[test]
fn an_mmpp_meets_its_waits_and_losses() {
    let model: Model = Map::two_state([2.0, 0.25], [0.1, 0.05]).unwrap().into();
    let solve = |queue: QueueSpec| solved(&model, queue, &ExtraMetrics::default(), Solver::Auto);
    assert_holds_rounded(
        solve(Service::Exponential(0.8).into()).mean_wait_estimate(),
        10.7959717,
        1e-8,
        1e-6,
    );
    let constant = QueueSpec::from(Service::Constant(0.8));
    assert_holds_rounded(
        solve(constant.clone()).mean_wait_estimate(),
        9.72708,
        1e-6,
        1e-3,
    );
    for (capacity, loss) in [(5, 0.225451), (20, 0.059829), (50, 0.006416)] {
        assert_holds_rounded(
            solve(constant.clone().with_capacity(capacity)).loss_estimate(),
            loss,
            5e-7 / loss,
            1e-3,
        );
    }
}
