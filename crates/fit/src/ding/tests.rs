use super::*;
use burstlab_model::{DistributionSpec, Model};
use burstlab_numeric::assert_close;
use burstlab_trace::Trace;

const SHORT: [f64; 6] = [0.3, 0.35, 0.2, 0.1, 0.04, 0.01];
const LONG: [f64; 6] = [0.02, 0.08, 0.1, 0.2, 0.3, 0.3];
const MIDDLING: [f64; 6] = [0.01, 0.09, 0.45, 0.35, 0.08, 0.02];
const EXTREME: [f64; 6] = [0.35, 0.1, 0.02, 0.03, 0.15, 0.35];

/// P₁, κ and the two states. The last pair of distribution functions cross.
const CASES: [(f64, f64, [[f64; 6]; 2]); 6] = [
    (0.7, 0.8, [SHORT, LONG]),
    (0.8, 0.5, [LONG, SHORT]),
    (0.5, 0.7, [SHORT, LONG]),
    (0.51, 0.9, [LONG, SHORT]),
    (0.55, -0.6, [SHORT, LONG]),
    (0.7, 0.8, [MIDDLING, EXTREME]),
];

fn model(first_share: f64, correlation: f64, pmfs: [[f64; 6]; 2]) -> Ssmp {
    Ssmp::two_state(
        first_share,
        correlation,
        pmfs.map(|pmf| DistributionSpec::Pmf(pmf.into())),
        Some(1.0),
    )
    .unwrap()
}

/// The largest error in κ, a state's share or a state's probabilities, with the states either way.
fn distance(split: &Split, first_share: f64, correlation: f64, pmfs: [[f64; 6]; 2]) -> f64 {
    let with_first = |first: usize| {
        let states = [
            (first, first_share, pmfs[0]),
            (1 - first, 1.0 - first_share, pmfs[1]),
        ];
        let errors = states.into_iter().flat_map(|(state, share, pmf)| {
            let total: f64 = split.masses[state].iter().sum();
            let errors = split.masses[state]
                .iter()
                .zip(pmf)
                .map(move |(mass, truth)| mass / total - truth);
            errors.chain([total - share])
        });
        errors
            .map(f64::abs)
            .fold((split.correlation - correlation).abs(), f64::max)
    };
    with_first(0).min(with_first(1))
}

#[test]
fn exact_statistics_give_the_model_back() {
    for (first_share, correlation, pmfs) in CASES {
        let truth = model(first_share, correlation, pmfs);
        let measures: Vec<_> = (0..5)
            .map(|x| LocalCorrelation::of_ssmp(&truth, x.into()))
            .collect();
        let split = Split::new(&measures, 1e20).unwrap();
        assert!(
            distance(&split, first_share, correlation, pmfs) < 1e-10,
            "{split:?}"
        );
    }
}

#[test]
fn a_sample_gives_nearly_the_model_and_exactly_its_own_mean() {
    for (first_share, correlation, pmfs) in CASES {
        let trace = Model::from(model(first_share, correlation, pmfs))
            .generate(500_000, 5)
            .unwrap();
        let measurements = Measurements::new(trace);
        let split = Split::measure(&measurements).unwrap();
        assert!(
            distance(&split, first_share, correlation, pmfs) < 0.025,
            "{split:?}"
        );
        for fitted in [
            general_states(&measurements),
            memoryless_states(&measurements),
        ] {
            assert_close(
                fitted.unwrap().gap_moment(1),
                measurements.summary().mean_gap,
                1e-12,
            );
        }
    }
}

#[test]
fn continuous_states_are_recovered() {
    let gaps = [
        DistributionSpec::Exponential { mean: 0.002 },
        DistributionSpec::Gamma {
            shape: 2.0,
            mean: 0.02,
        },
    ];
    let truth = Model::from(Ssmp::two_state(0.65, 0.9, gaps, None).unwrap());
    let fitted = general_states(&Measurements::new(truth.generate(500_000, 2).unwrap())).unwrap();
    assert_close(fitted.stationary()[0], 0.65, 0.02);
    assert_close(fitted.transitions().trace() - 1.0, 0.9, 0.01);
    assert_close(fitted.states()[0].gap().mean(), 0.002, 0.08);
    assert_close(fitted.states()[1].gap().mean(), 0.02, 0.03);
}

#[test]
fn traces_it_cannot_describe_get_a_reason() {
    let reason = |trace: Trace| general_states(&Measurements::new(trace)).unwrap_err().0;
    let poisson =
        Model::from(Ssmp::renewal(DistributionSpec::Exponential { mean: 1.0 }, None).unwrap());
    assert!(reason(poisson.generate(50_000, 1).unwrap()).contains("no correlation"));
    assert!(reason(Trace::from_gaps([1.0; 100]).unwrap()).contains("no correlation"));
    assert!(reason(poisson.generate(20, 1).unwrap()).contains("the trace has 20"));
    let period_three = Trace::from_gaps([1.0, 1.0, 5.0].repeat(100)).unwrap();
    assert!(reason(period_three).contains("κ = ρ₂/ρ₁ is out of range: it is 1,"));
}
