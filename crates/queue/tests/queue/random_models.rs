//! The direct solver on random models, against a plain dense solve and against simulation.

use burstlab_model::{DistributionSpec, JobSpec, Map, MapSpec, Model, Ssmp, SsmpSpec, StateSpec};
use burstlab_numeric::markov::stationary;
use burstlab_queue::{Buffer, Estimate, ExtraMetrics, QueueResult, QueueSpec, Service, Solver};
use burstlab_trace::SizeKind;
use nalgebra::DMatrix;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::common::*;

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    }
}

fn normalised(weights: &[f64]) -> Vec<f64> {
    weights
        .iter()
        .map(|weight| weight / weights.iter().sum::<f64>())
        .collect()
}

/// Many entries are zero, so that zero gaps and holes come and go.
fn pmf(length: usize) -> impl Strategy<Value = Vec<f64>> {
    (
        prop::collection::vec(prop_oneof![Just(0.0), 0.05..1.0], length),
        1..length,
    )
        .prop_map(|(mut weights, sure)| {
            weights[sure] += 0.3;
            normalised(&weights)
        })
}

/// A ring (periodic on its own), with or without sticky states and shortcuts, and with or without
/// a first state that is never returned to.
fn transitions(states: usize) -> impl Strategy<Value = Vec<Vec<f64>>> {
    let stickiness = prop_oneof![Just(0.0), Just(1.0), Just(30.0)];
    (
        prop::collection::vec(0.0..1.0, states * states),
        stickiness,
        any::<bool>(),
    )
        .prop_map(move |(noise, stickiness, transient)| {
            let first = usize::from(transient && states > 1);
            let row = |from: usize| {
                let mut row = vec![0.0; states];
                row[if from + 1 == states { first } else { from + 1 }] = 1.0;
                for to in first..states {
                    let noise: f64 = noise[from * states + to];
                    row[to] += if to == from {
                        stickiness * noise
                    } else {
                        (noise - 0.7).max(0.0) * stickiness.min(1.0)
                    };
                }
                normalised(&row)
            };
            (0..states).map(row).collect()
        })
}

/// For each state, two equally likely kinds of job: the pmf of its size and of the gap after it.
type Jobs = Vec<[(Vec<f64>, Vec<f64>); 2]>;

fn slotted_parts() -> impl Strategy<Value = (Vec<Vec<f64>>, Jobs)> {
    let job = || (pmf(4), pmf(7));
    (1..=4_usize).prop_flat_map(move |states| {
        (
            transitions(states),
            prop::collection::vec([job(), job()], states),
        )
    })
}

fn sized_model(transitions: &[Vec<f64>], states: Vec<StateSpec>, slot: Option<f64>) -> Model {
    Ssmp::new(SsmpSpec {
        slot,
        size_unit: Some(SizeKind::Seconds),
        transitions: transitions.to_vec(),
        states,
    })
    .unwrap()
    .into()
}

/// Mean wait, P(W>0) and loss from the whole chain of (work, state), written out.
fn dense_solve(transitions: &[Vec<f64>], jobs: &Jobs, buffer: usize) -> Option<[f64; 3]> {
    let states = jobs.len();
    let mut chain = DMatrix::zeros((buffer + 1) * states, (buffer + 1) * states);
    let mut admitted = vec![0.0; chain.nrows()];
    for from in 0..chain.nrows() {
        let work = from / states;
        for (sizes, gaps) in &jobs[from % states] {
            for (size, size_share) in sizes.iter().enumerate() {
                let fits = work + size <= buffer;
                admitted[from] += 0.5 * size_share * f64::from(fits);
                for (gap, gap_share) in gaps.iter().enumerate() {
                    let left = (work + if fits { size } else { 0 }).saturating_sub(gap);
                    for (next, share) in transitions[from % states].iter().enumerate() {
                        chain[(from, left * states + next)] += 0.5 * size_share * gap_share * share;
                    }
                }
            }
        }
    }
    let shares = stationary(&chain).ok()?;
    let sum = |of: &dyn Fn(usize, f64) -> f64| {
        (0..chain.nrows())
            .map(|at| shares[at] * of(at / states, admitted[at]))
            .sum::<f64>()
    };
    let total = sum(&|_, admitted| admitted);
    Some([
        sum(&|work, admitted| admitted * work as f64) / total,
        sum(&|work, admitted| admitted * f64::from(work > 0)) / total,
        sum(&|_, admitted| (1.0 - admitted) * f64::from(admitted < 1.0 - 1e-12)),
    ])
}

fn continuous_gaps() -> impl Strategy<Value = DistributionSpec> {
    (0..6, 0.2..3.0_f64, 0.5..3.0_f64).prop_map(|(kind, mean, shape)| match kind {
        0 => DistributionSpec::Exponential { mean },
        1 => DistributionSpec::Weibull { shape, mean },
        2 => DistributionSpec::Pareto {
            shape: 2.0 + shape,
            mean,
        },
        3 => DistributionSpec::Constant(mean),
        4 => DistributionSpec::Table {
            values: vec![0.0, mean * shape],
            probabilities: vec![0.6, 0.4],
        },
        _ => DistributionSpec::Quantiles {
            p: vec![0.0, 0.3, 0.9, 1.0],
            x: vec![0.0, 0.0, mean, mean * (1.0 + shape)],
        },
    })
}

fn continuous_model() -> impl Strategy<Value = Model> {
    let ssmp = |states: usize| {
        let job = (continuous_gaps(), 0.3..2.0_f64).prop_map(|(gap, size)| {
            StateSpec::Single(JobSpec {
                gap,
                size: Some(DistributionSpec::Quantiles {
                    p: vec![0.0, 0.5, 1.0],
                    x: vec![0.2 * size, size, size],
                }),
            })
        });
        (transitions(states), prop::collection::vec(job, states))
            .prop_map(|(transitions, states)| sized_model(&transitions, states, None))
    };
    let map = |states: usize| {
        (
            transitions(states),
            prop::collection::vec(0.1..4.0_f64, states),
        )
            .prop_map(move |(moves, rates)| {
                let d1 = (0..states)
                    .map(|from| {
                        moves[from]
                            .iter()
                            .map(|share| share * rates[from])
                            .collect()
                    })
                    .collect();
                let silent = |from: usize, to: usize| {
                    0.05 * (f64::from(to == (from + 1) % states) - f64::from(to == from))
                        - f64::from(to == from) * rates[from]
                };
                let d0 = (0..states)
                    .map(|from| (0..states).map(|to| silent(from, to)).collect())
                    .collect();
                Map::new(MapSpec::General { d0, d1 }).unwrap().into()
            })
    };
    prop_oneof![3 => (1..=5_usize).prop_flat_map(ssmp), 1 => (20..=30_usize).prop_flat_map(ssmp), 1 => (1..=4_usize).prop_flat_map(map)]
}

fn queue_for(model: &Model, service: u8, limit: u8, load: f64) -> QueueSpec {
    let mean = model.mean_gap() * load * if limit == 0 { 1.0 } else { 1.5 };
    let mut queue = QueueSpec::from(match (service, model.mean_size()) {
        (0, Some((_, size))) => Service::Speed(size / mean),
        (1, _) => Service::Exponential(mean),
        (2, _) => Service::Table(vec![(0.5 * mean, 0.75), (2.5 * mean, 0.25)]),
        _ => Service::Constant(mean),
    });
    match (limit, &queue.service) {
        (0, _) => {}
        (1, Service::Constant(_) | Service::Exponential(_)) => queue.capacity = Some(6),
        _ => queue.buffer = Some(Buffer::Seconds(7.3 * mean)),
    }
    queue
}

fn figures(result: &QueueResult) -> [Estimate; 6] {
    let [p99_wait, p99_sojourn] = [result.p99_wait_estimate(), result.p99_sojourn_estimate()];
    [
        result.mean_wait_estimate(),
        result.p_wait_estimate(),
        result.loss_estimate(),
        result.mean_sojourn_estimate(),
        p99_wait,
        p99_sojourn,
    ]
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn slotted_models_agree_with_a_dense_solve((transitions, jobs) in slotted_parts(), buffer in 3..90_usize) {
        let job = |(size, gap): &(Vec<f64>, Vec<f64>)| JobSpec { gap: DistributionSpec::Pmf(gap.clone()), size: Some(DistributionSpec::Pmf(size.clone())) };
        let states = jobs.iter().map(|pair| StateSpec::Joint { probabilities: vec![0.5; 2], jobs: pair.iter().map(job).collect() });
        let model = sized_model(&transitions, states.collect(), Some(1.0));
        let truths = dense_solve(&transitions, &jobs, buffer);
        prop_assume!(truths.is_some());
        let queue = QueueSpec { buffer: Some(Buffer::Seconds(buffer as f64)), ..Service::Speed(1.0).into() };
        for (estimate, truth) in figures(&solved(&model, queue, &ExtraMetrics::default(), Solver::Auto)).into_iter().zip(truths.unwrap()) {
            prop_assert!(estimate.contains(truth) && estimate.margin() <= 1e-4 * truth + 1e-11, "{estimate:?} against {truth}");
        }
    }

    #[test]
    fn continuous_models_agree_with_simulation(model in continuous_model(), service in 0..4_u8, limit in 0..3_u8, load in 0.3..0.85) {
        // Stepped waits with so small a buffer are simulated, which hard_cases checks.
        let has_steps = model.as_ssmp().is_some_and(|ssmp| ssmp.average(|state| state.gap().tie_probability()) > 0.02);
        prop_assume!(!(has_steps && limit > 0 && service != 1));
        let queue = queue_for(&model, service, limit, load);
        let solved = solved(&model, queue.clone(), &ExtraMetrics::default(), Solver::Auto);
        let simulated = simulated(&model, queue.clone(), &ExtraMetrics::default(), 1_000_000);
        for (solved, simulated) in figures(&solved).into_iter().zip(figures(&simulated)) {
            let allowed = solved.margin() + 2.0 * simulated.margin() + 1e-9;
            prop_assert!((solved.value - simulated.value).abs() <= allowed, "{solved:?} against {simulated:?} for {queue:?}");
        }
        prop_assert!(solved.mean_wait_estimate().margin() <= 0.01 * solved.mean_wait + 1e-9, "{:?} for {queue:?}", solved.mean_wait_estimate());
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn load_0_99_agrees_with_a_dense_solve((transitions, mut jobs) in slotted_parts().prop_filter("small", |parts| parts.1.len() <= 2)) {
        // Unit jobs, with just enough batches mixed into every gap to make the load 0.99.
        let shares = stationary(&DMatrix::from_fn(jobs.len(), jobs.len(), |from, to| transitions[from][to])).unwrap();
        let mean_of = |gaps: &[f64]| gaps.iter().zip(0..).map(|(share, gap)| share * f64::from(gap)).sum::<f64>();
        let mean: f64 = jobs.iter().zip(&shares).map(|(pair, share)| share * mean_of(&pair[0].1)).sum();
        prop_assume!(mean > 1.02);
        for pair in &mut jobs {
            let mut gaps: Vec<f64> = pair[0].1.iter().map(|share| share / (0.99 * mean)).collect();
            gaps[0] += 1.0 - 1.0 / (0.99 * mean);
            *pair = [(vec![0.0, 1.0], gaps.clone()), (vec![0.0, 1.0], gaps)];
        }
        let gaps = jobs.iter().map(|pair| DistributionSpec::Pmf(pair[0].1.clone())).collect();
        let model = Ssmp::from_gaps(transitions.clone(), gaps, Some(1.0)).unwrap().into();
        let queue = QueueSpec::from(Service::Constant(1.0)).with_capacity(400);
        let result = solved(&model, queue, &ExtraMetrics::default(), Solver::Auto);
        assert_close(result.load, 0.99, 1e-12);
        for (estimate, truth) in figures(&result).into_iter().zip(dense_solve(&transitions, &jobs, 400).unwrap()) {
            prop_assert!(estimate.contains(truth) && estimate.margin() <= 1e-5 * truth, "{estimate:?} against {truth}");
        }
    }
}
