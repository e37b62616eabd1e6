use crate::{DistributionSpec, Map, Model, Ssmp};
use burstlab_numeric::assert_close;

fn exponential(rate: f64) -> DistributionSpec {
    DistributionSpec::Exponential { mean: rate.recip() }
}

/// One process in both forms, by Ding's section 3.
fn both_forms() -> [Model; 2] {
    let gaps = [
        exponential(5.307130750570547),
        exponential(1.0928692494294525),
    ];
    [
        Map::two_state([5.0, 1.0], [0.3, 0.1]).unwrap().into(),
        Ssmp::two_state(0.5711868496814376, 0.8620689655172413, gaps, None)
            .unwrap()
            .into(),
    ]
}

#[test]
fn an_mmpp_and_its_ssmp_have_the_known_moments_and_correlations() {
    for model in both_forms() {
        for (order, moment) in [(1, 0.5), (2, 0.7586206896551726), (3, 1.9940546967895365)] {
            assert_close(model.gap_moment(order), moment, 1e-12);
        }
        let lag_one = 0.111474435196195 / model.gap_variance();
        let correlations = model.autocorrelation(&[1, 2, 37]);
        for (correlation, lag) in correlations.into_iter().zip([1, 2, 37]) {
            assert_close(
                correlation,
                lag_one * 0.8620689655172413_f64.powi(lag - 1),
                1e-10,
            );
        }
    }
    let [map, ssmp] = both_forms();
    assert_close(map.gap_survival(2.0), ssmp.gap_survival(2.0), 1e-10);
}

#[test]
fn generators_give_the_theoretical_moments_and_correlation() {
    for model in both_forms() {
        let gaps: Vec<f64> = model.generate(400_000, 3).unwrap().gaps().collect();
        let count = gaps.len() as f64;
        let mean = gaps.iter().sum::<f64>() / count;
        let products = gaps
            .windows(2)
            .map(|pair| (pair[0] - mean) * (pair[1] - mean));
        assert_close(mean, 0.5, 0.015);
        assert_close(
            gaps.iter().map(|gap| gap * gap).sum::<f64>() / count,
            0.75862,
            0.03,
        );
        assert_close(products.sum::<f64>() / count, 0.111474, 0.04);
        assert_eq!(model.generate(100, 3), model.generate(100, 3));
        assert_ne!(model.generate(100, 3), model.generate(100, 4));
    }
}

#[test]
fn sizes_and_joint_states_survive_json() {
    let text = r#"{"kind":"ssmp","slot":1.0,"transitions":[[0.5,0.5],[1.0,0.0]],"states":[
        {"pmf":[0.0,1.0],"size":{"constant":100.0}},
        {"probabilities":[0.25,0.75],"jobs":[
            {"constant":0.0,"size":{"constant":40.0}},
            {"exponential":{"mean":4.0},"size":{"constant":400.0}}]}]}"#;
    let model: Model = serde_json::from_str(text).unwrap();
    assert_close(model.mean_gap(), 2.0 / 3.0 + 1.0, 1e-14);
    assert_close(
        model.mean_size().unwrap().1,
        200.0 / 3.0 + 310.0 / 3.0,
        1e-14,
    );
    let compact: String = text.split_whitespace().collect();
    assert_eq!(serde_json::to_string(&model).unwrap(), compact);
}

#[test]
fn invalid_models_are_refused_with_the_cause() {
    let one_state = |state: &str| {
        format!(r#"{{"kind":"ssmp","slot":1,"transitions":[[1]],"states":[{state}]}}"#)
    };
    let cases = [
        (one_state(r#"{"pmf":[1]}"#), "the mean gap is 0.0"),
        (
            one_state(r#"{"pmf":[0.5,-0.5,1]}"#),
            "state 1: a probability in the pmf is -0.5",
        ),
        (one_state(r#"{"normal":1}"#), "unknown variant `normal`"),
        (one_state(""), "this has 0"),
        (
            r#"{"kind":"mmpp","generator":[[-1,2],[1,-1]],"rates":[1,2]}"#.into(),
            "row 1 of the generator is 1.0",
        ),
        (
            r#"{"kind":"mmpp","generator":[[0,0],[0,0]],"rates":[1,2]}"#.into(),
            "two closed classes",
        ),
        (
            r#"{"kind":"map","d0":[[0]],"d1":[[0]]}"#.into(),
            "the mean arrival rate is 0.0",
        ),
    ];
    for (text, expected) in cases {
        let message = serde_json::from_str::<Model>(&text)
            .unwrap_err()
            .to_string();
        assert!(message.contains(expected), "{message}");
    }
}
