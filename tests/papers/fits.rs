use burstlab_fit::{FitOptions, Method, fit, fit_with};
use burstlab_model::{DistributionSpec, Map, Model, Ssmp};
use burstlab_queue::{ExtraMetrics, Service, Solver, solve};
use burstlab_stats::Measurements;
use burstlab_trace::Trace;
use burstlab_work::SILENT;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::assert_close;

const METHODS: [Method; 5] = [
    Method::Gusella,
    Method::HeffesLucantoni,
    Method::MmppCdf,
    Method::MmppMoments,
    Method::Cmpp,
];

fn sample(model: &Model, arrivals: usize, seed: u64) -> Measurements {
    Measurements::new(model.generate(arrivals, seed).unwrap())
}

fn two_state() -> Model {
    Map::two_state([2.0, 0.25], [0.1, 0.05]).unwrap().into()
}

fn three_states() -> Model {
    let generator = vec![
        vec![-0.5, 0.4, 0.1],
        vec![1.0, -3.0, 2.0],
        vec![2.0, 6.0, -8.0],
    ];
    Map::mmpp(generator, vec![200.0, 1500.0, 5000.0])
        .unwrap()
        .into()
}

/// The exact mean and standard deviation of a MAP's rate, counted over an interval.
fn rate_of(model: &Model, interval: f64) -> (f64, f64) {
    let counts = model.as_map().unwrap().count_moments(&[interval])[0];
    (counts.mean / interval, counts.variance.sqrt() / interval)
}

#[test]
fn each_mmpp_fit_predicts_the_mean_wait_from_a_million_samples() {
    for seed in 0..3 {
        let measurements = sample(&two_state(), 1_000_000, seed);
        for method in &METHODS[..4] {
            let model = fit(*method, &measurements, SILENT).unwrap();
            for (service, truth) in [
                (Service::Exponential(0.8), 10.7959717),
                (Service::Constant(0.8), 9.72708),
            ] {
                let solved = solve(
                    &model,
                    &service.into(),
                    &ExtraMetrics::default(),
                    Solver::Auto,
                    0,
                    SILENT,
                );
                let wait = solved.unwrap().mean_wait;
                println!(
                    "{method:?}, seed {seed}: {:+.1}%",
                    100.0 * (wait / truth - 1.0)
                );
                assert_close(wait, truth, 0.1);
            }
        }
    }
}

#[test]
fn a_cmpp_keeps_the_rate_of_an_mmpp_of_three_states() {
    let measurements = sample(&three_states(), 500_000, 1);
    let measured = measurements.rate().unwrap();
    for (cmpp_states, exponentials) in [(100, 2), (100, 4), (36, 2)] {
        let options = FitOptions {
            cmpp_states,
            exponentials,
            ..FitOptions::default()
        };
        let model = fit_with(Method::Cmpp, &measurements, &options, 0, SILENT).unwrap();
        assert_eq!(model.state_count(), cmpp_states);
        let (mean, deviation) = rate_of(&model, measured.interval);
        let lags: Vec<usize> = (1..(5.0 / measured.interval) as usize).collect();
        let modelled = model
            .as_map()
            .unwrap()
            .count_autocorrelation(measured.interval, &lags);
        let pairs = modelled.iter().zip(&measured.autocorrelation[1..]);
        let worst = pairs.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        println!(
            "{cmpp_states} states, {exponentials} exponentials: mean {:+.2}%, deviation {:+.2}%, correlation {worst:.3}",
            100.0 * (mean / measured.mean - 1.0),
            100.0 * (deviation / measured.deviation - 1.0)
        );
        assert_close(mean, measured.mean, 0.02);
        assert_close(deviation, measured.deviation, 0.1);
        assert!(worst < 0.05, "{worst}");
    }
}

#[test]
fn a_prime_number_of_states_gives_up_an_exponential_rather_than_the_variance() {
    let measurements = sample(&three_states(), 500_000, 1);
    let options = FitOptions {
        cmpp_states: 101,
        ..FitOptions::default()
    };
    let model = fit_with(Method::Cmpp, &measurements, &options, 0, SILENT).unwrap();
    let measured = measurements.rate().unwrap();
    assert_close(
        rate_of(&model, measured.interval).1,
        measured.deviation,
        0.1,
    );
}

#[test]
fn refusals_name_the_statistic_and_its_value() {
    let renewal = |law| Model::from(Ssmp::renewal(law, None).unwrap());
    let refusal =
        |method, measurements: &Measurements| fit(method, measurements, SILENT).unwrap_err().0;
    let smooth = sample(
        &renewal(DistributionSpec::Gamma {
            shape: 4.0,
            mean: 1.0,
        }),
        50_000,
        1,
    );
    let poisson = sample(
        &renewal(DistributionSpec::Exponential { mean: 1.0 }),
        50_000,
        1,
    );
    let tiny = sample(&two_state(), 20, 1);
    for method in METHODS {
        let reason = refusal(method, &smooth);
        assert!(
            reason.contains("SCV is 0.2") || reason.contains("(IDC) levels off at 0.2"),
            "{reason}"
        );
        assert!(refusal(method, &poisson).contains("no more than Poisson's"));
        assert!(refusal(method, &tiny).contains("the trace has 20"));
    }
    let independent = sample(
        &renewal(DistributionSpec::Weibull {
            shape: 0.5,
            mean: 1.0,
        }),
        50_000,
        1,
    );
    assert!(refusal(Method::MmppCdf, &independent).contains("no positive correlation"));
}

#[test]
fn any_windows_give_a_valid_model_or_a_reason() {
    let measurements = sample(&two_state(), 50_000, 1);
    let windows = [-1.0, f64::NAN, 1e-9, 0.01, 5.0, 300.0, 5000.0, 1e9].map(Some);
    let mut fitted = 0;
    for (first, second) in windows.iter().flat_map(|a| windows.map(|b| (*a, b))) {
        let options = FitOptions {
            t0: first,
            t1: first,
            t2: second,
            rate_interval: first,
            cmpp_states: 12,
            ..FitOptions::default()
        };
        for method in [Method::Gusella, Method::HeffesLucantoni, Method::Cmpp] {
            match fit_with(method, &measurements, &options, 0, SILENT) {
                Ok(model) => {
                    assert_close(model.mean_gap(), measurements.summary().mean_gap, 1e-6);
                    fitted += 1;
                }
                Err(refusal) => assert!(
                    !refusal.0.contains("not a valid model"),
                    "{options:?}: {refusal}"
                ),
            }
        }
    }
    assert!(fitted >= 20, "{fitted}");
}

/// Runs of equal gaps, from ties to days: bursts, batches, clocks and outages.
pub fn awkward_traces() -> impl Strategy<Value = Trace> {
    let gap = prop_oneof![
        Just(0.0),
        Just(1e-9),
        Just(1.0),
        (-9.0..5.0).prop_map(|power| 10_f64.powf(power))
    ];
    let runs = prop::collection::vec((gap, prop_oneof![1..4_usize, 1..300_usize]), 1..30);
    (runs, prop_oneof![Just(1), 1..20_usize]).prop_filter_map("no duration", |(runs, repeats)| {
        let once: Vec<f64> = runs
            .into_iter()
            .flat_map(|(gap, count)| vec![gap; count])
            .collect();
        Trace::from_gaps(once.repeat(repeats)).ok()
    })
}

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_trace_gets_its_own_mean_gap_or_a_reason(trace in awkward_traces()) {
        let measurements = Measurements::new(trace);
        for method in METHODS {
            match fit(method, &measurements, SILENT) {
                Ok(model) => assert_close(model.mean_gap(), measurements.summary().mean_gap, 1e-6),
                Err(refusal) => prop_assert!(
                    !refusal.0.contains("NaN") && !refusal.0.contains("not a valid model"),
                    "{method:?}: {refusal}"
                ),
            }
        }
    }
}
