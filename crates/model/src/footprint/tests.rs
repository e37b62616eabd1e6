use super::{Footprint, check_json_size};
use crate::{
    DistributionSpec, JobSpec, Model, ModelError, ModelSpec, PartSpec, SsmpSpec, StateSpec,
};

fn ring(states: usize) -> ModelSpec {
    ModelSpec::Cmpp {
        jumps: vec![1.0; states - 1],
        rates: vec![1.0; states],
    }
}

fn one_state(state: impl Into<StateSpec>) -> ModelSpec {
    ModelSpec::Ssmp(SsmpSpec {
        slot: Some(1.0),
        size_unit: None,
        transitions: vec![vec![1.0]],
        states: vec![state.into()],
    })
}

fn uniform_pmf(entries: usize) -> DistributionSpec {
    DistributionSpec::Pmf(vec![1.0 / entries as f64; entries])
}

/// `parts` separate parts, each with `count` copies.
fn mix(parts: usize, count: u32, model: ModelSpec) -> ModelSpec {
    ModelSpec::Superposition {
        parts: vec![PartSpec { count, model }; parts],
    }
}

fn refusal(spec: ModelSpec) -> String {
    Model::try_from(spec).unwrap_err().to_string()
}

#[test]
fn large_totals_are_refused_however_they_are_made_up() {
    let sized = StateSpec::Single(JobSpec {
        gap: DistributionSpec::Constant(1.0),
        size: Some(DistributionSpec::Shifted {
            by: 1.0,
            of: Box::new(uniform_pmf(50_000)),
        }),
    });
    for spec in [
        mix(500, 1, ring(512)),
        mix(500, 0, ring(512)),
        mix(10_000, 1, ring(64)),
        (0..7).fold(ring(512), |inner, _| mix(2, 1, inner)),
        mix(100, 1, one_state(uniform_pmf(50_000))),
        mix(100, 1, one_state(sized)),
    ] {
        // The error is not that of a part, so none was built.
        let error = Model::try_from(spec).unwrap_err();
        assert!(
            matches!(
                error,
                ModelError::TooLarge {
                    needed: 600..,
                    limit: 560
                }
            ),
            "{error}"
        );
    }
}

#[test]
fn large_models_that_fit_are_admitted() {
    for spec in [mix(32, 1, ring(512)), mix(500, 20, ring(100))] {
        assert_eq!(Footprint::of(&spec).check_memory(), Ok(()));
    }
    for spec in [
        mix(1, 10_000, ring(512)),
        mix(10_000, 1, ring(4)),
        mix(1, 10_000, one_state(uniform_pmf(100_000))),
    ] {
        assert_eq!(Model::try_from(spec.clone()).unwrap().spec(), spec);
    }
}

#[test]
fn too_many_states_or_sources_are_named_as_such() {
    assert!(refusal(ring(100_000)).contains("this has 100000"));
    let nested = mix(1, u32::MAX, mix(1, 10_000, ring(2)));
    assert!(refusal(nested).contains("the number of sources"));
}

#[test]
fn many_copies_of_a_long_mixture_are_refused() {
    let mixture = one_state(DistributionSpec::Mixture {
        probabilities: vec![0.001; 1000],
        of: vec![DistributionSpec::Exponential { mean: 1.0 }; 1000],
    });
    assert!(Model::try_from(mix(1, 100, mixture.clone())).is_ok());
    assert!(refusal(mix(1, 100, mix(1, 100, mixture))).contains("mixture terms"));
}

#[test]
fn merging_stops_taking_parts_once_the_total_is_too_large() {
    let part = Model::try_from(ring(512)).unwrap();
    let mut taken = 0;
    let endless = std::iter::repeat_with(|| {
        taken += 1;
        Ok((1, part.clone()))
    });
    let merged = Model::try_superposition(endless);
    assert!(matches!(merged, Err(ModelError::TooLarge { .. })));
    assert_eq!(taken, 33);
}

#[test]
fn json_is_refused_by_the_size_of_its_tree() {
    let check = |item: &str, count| check_json_size(item.repeat(count).as_bytes()).is_ok();
    assert!(check("0.001953125,", 2 * 512 * 512));
    assert!(!check("0,", 10_000_000));
    assert!(!check("[0],", 2_000_000));
    assert!(!check(r#"{"constant":1},"#, 500_000));
}
