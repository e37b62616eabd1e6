use burstlab_export::model_file;
use burstlab_model::{Distribution, Mmpp2, Model, Ssmp2, sources};
use burstlab_numeric::parameter::{Settings, settings};
use burstlab_numeric::random::stream;
use burstlab_stats::counts_per_interval;
use proptest::prelude::*;
use statrs::distribution::{ContinuousCDF, Normal};

use crate::fits::seeded;
use crate::{assert_close, built};

/// Kolmogorov and Smirnov's test at the 0.1% level, at 200 quantiles and just below each.
#[track_caller]
fn assert_distributed(name: &str, mut values: Vec<f64>, survival: impl Fn(&[f64]) -> Vec<f64>) {
    values.sort_by(f64::total_cmp);
    let count = values.len() as f64;
    let quantiles = values.iter().step_by(values.len() / 200);
    let points = quantiles.flat_map(|value| [value * (1.0 - 1e-7), value * (1.0 + 1e-7)]);
    let points: Vec<f64> = points.collect();
    for (point, expected) in points.iter().zip(survival(&points)) {
        let found = 1.0 - values.partition_point(|value| value <= point) as f64 / count;
        assert!(
            (found - expected).abs() < 1.95 / count.sqrt(),
            "{name}: P(X > {point}) is {found}, not {expected}"
        );
    }
}

/// The first gap and a later one, from independent runs. The first has the stationary
/// distribution only if the generator starts in its stationary state.
#[track_caller]
fn assert_gaps_distributed(name: &str, model: &Model, survival: impl Fn(&[f64]) -> Vec<f64>) {
    for skipped in [0, 31] {
        let gap = |run| {
            model
                .arrivals(stream(skipped as u64, run))
                .nth(skipped)
                .unwrap()
                .gap
        };
        assert_distributed(name, (0..20_000).map(gap).collect(), &survival);
    }
}

#[test]
fn each_source_has_its_mean_gap_and_variability() {
    let voice_gap = 0.016 + 0.65 / 22.0;
    let voice_variance = |silence_square: f64| {
        (silence_square / 22.0 - (0.65_f64 / 22.0).powi(2)) / (voice_gap * voice_gap)
    };
    let ladder = |steps: i32| {
        (0..=steps)
            .map(|step| 20.0 * 10_f64.powf(f64::from(step) / f64::from(steps)))
            .sum::<f64>()
            / f64::from(steps + 1)
    };
    let expected = [
        ("poisson", 0.01, Some(1.0)),
        ("geometric", 0.01, Some(1.1)),
        ("binomial", 0.0096, Some(0.7 / 9.6)),
        ("erlang", 0.01, Some(0.25)),
        ("hyperexponential", 0.01, Some(4.0)),
        ("weibull", 0.01, Some(5.0)),
        ("pareto", 0.01, Some(0.8)),
        ("batch-poisson", 0.01, Some(7.0)),
        ("idp", voice_gap, Some(voice_variance(2.0 * 0.65 * 0.65))),
        ("voice-data", 1.0 / (100.0 / voice_gap + 200.0), None),
        (
            "ipp",
            0.012 / 0.35,
            Some(1.0 + 2.0 * 0.35 / 0.012 * 0.65 * 0.65),
        ),
        ("mmpp2", 0.01, None),
        ("mmpp", 1.0 / ladder(2), None),
        ("cmpp", 0.01, None),
        ("self-similar", 0.01, None),
        ("ssmp2", 0.011, None),
        (
            "voice",
            voice_gap,
            Some(voice_variance(0.65 * (0.001 + 2.0 * 0.65))),
        ),
        ("video", 1.0 / ladder(4), None),
        ("batch", 0.01, Some(5.0)),
        ("cyclic", 0.01, Some((2.0 + 2.0 + 56.0) / 27.0 - 1.0)),
    ];
    assert_eq!(sources().len(), expected.len());
    for (kind, mean_gap, scv) in expected {
        println!("{kind}");
        let model = built(kind, &[]);
        assert_close(model.mean_gap(), mean_gap, 1e-9);
        assert_close(
            model.generate(500_000, 1).unwrap().mean_gap(),
            mean_gap,
            0.05,
        );
        if let Some(scv) = scv {
            assert_close(model.gap_variance() / (mean_gap * mean_gap), scv, 1e-9);
        }
    }
}

#[test]
fn each_generator_with_a_formula_passes_a_distribution_test() {
    for kind in sources() {
        let model = kind.build(&Settings::new()).unwrap();
        if model.has_exact_statistics() {
            assert_gaps_distributed(kind.key, &model, |gaps| model.gap_survivals(gaps));
        }
    }
}

/// Stationary sources are all silent for x with the product of each one's probability, whose
/// slope gives the merged gaps.
fn merged_survival(mix: &Model, gaps: &[f64]) -> Vec<f64> {
    let Model::Superposition(merged) = mix else {
        panic!("not a superposition")
    };
    let silent = |model: &Model, x: f64| match (model.as_ssmp(), model.as_map()) {
        (Some(ssmp), _) => {
            ssmp.average(|state| Distribution::excess(state.gap(), x)) / model.mean_gap()
        }
        (_, map) => (map.unwrap().d0() * x)
            .exp()
            .tr_mul(map.unwrap().stationary())
            .sum(),
    };
    let all_silent = |x: f64| {
        merged
            .parts()
            .iter()
            .map(|(count, model)| silent(model, x).powi(*count as i32))
            .product::<f64>()
    };
    let step = mix.mean_gap() * 1e-9;
    gaps.iter()
        .map(|&x| (all_silent(x) - all_silent(x + step)) * 1e9)
        .collect()
}

#[test]
fn superpositions_pass_a_distribution_test() {
    let unlike = vec![
        (2, built("weibull", &[("rate", 20.0)])),
        (1, built("ipp", &[])),
        (1, built("video", &[])),
    ];
    for mix in [
        built("voice-data", &[("calls", 4.0), ("data", 20.0)]),
        Model::superposition(unlike).unwrap(),
    ] {
        assert_gaps_distributed("a mix", &mix, |gaps| merged_survival(&mix, gaps));
    }
}

#[test]
fn slotted_sources_share_their_slots() {
    let mix = Model::superposition(vec![(3, built("geometric", &[("rate", 250.0)]))]).unwrap();
    assert_eq!(mix.slot(), Some(0.001));
    // Each source leaves a slot empty with probability q = 0.8, and a gap exceeds k slots when
    // k empty slots follow one that is not.
    let empty = 0.8_f64.powi(3);
    let survival = |gap: &f64| (1.0 - empty) / 0.75 * empty.powf((gap / 0.001).floor());
    assert_gaps_distributed("geometric", &mix, |gaps| {
        gaps.iter().map(survival).collect()
    });
}

#[test]
fn self_similar_counts_are_normal() {
    let model = built(
        "self-similar",
        &[("rate", 10_000.0), ("hurst", 0.8), ("variation", 0.2)],
    );
    // The rate holds for an interval, so the first gap of each run shows one value of the noise.
    let rate = |run| model.arrivals(stream(1, run)).next().unwrap().gap.recip();
    let normal = Normal::new(10_000.0, 2000.0).unwrap();
    assert_distributed("rates", (0..400).map(rate).collect(), |rates| {
        rates.iter().map(|&rate| normal.sf(rate)).collect()
    });
    // Where the noise is often below 0, the mean is still kept.
    let clipped = built("self-similar", &[("hurst", 0.5), ("variation", 2.0)])
        .generate(500_000, 1)
        .unwrap();
    assert_close(clipped.mean_gap(), 0.01, 0.02);
    assert!(counts_per_interval(&clipped, 0.01).contains(&0));
}

#[test]
fn any_mix_survives_its_file_and_keeps_its_rate() {
    let parts: Vec<(u32, Model)> = sources()
        .iter()
        .map(|kind| (2, kind.build(&Settings::new()).unwrap()))
        .collect();
    let rate: f64 = parts.iter().map(|(_, model)| 2.0 / model.mean_gap()).sum();
    let mix = Model::superposition(parts).unwrap();
    let read = model_file::read(model_file::write(&mix).as_bytes()).unwrap();
    assert!(read == mix);
    assert_eq!(read.generate(1000, 1), mix.generate(1000, 1));
    assert_close(mix.mean_gap(), 1.0 / rate, 1e-12);
    assert_close(
        mix.generate(2_000_000, 1).unwrap().mean_gap(),
        1.0 / rate,
        0.03,
    );
    let cmpp = built("cmpp", &[]);
    assert!(cmpp.as_map().is_some() && model_file::write(&cmpp).len() < 4000);
}

#[test]
fn the_ends_of_every_range_give_a_model_or_a_reason() {
    for kind in sources() {
        for parameter in kind.parameters {
            assert_eq!(
                parameter.parse(&parameter.format(parameter.default)),
                Ok(parameter.default)
            );
            for end in parameter.range {
                match kind.build(&settings(&[(parameter.key, end)])) {
                    Ok(model) => {
                        let mut arrivals = model.arrivals(stream(1, 0)).take(100);
                        assert!(
                            arrivals.all(|arrival| arrival.gap >= 0.0 && arrival.gap.is_finite()),
                            "{}",
                            kind.key
                        );
                    }
                    Err(error) => assert!(
                        error.to_string().contains("must be"),
                        "{}: {error}",
                        kind.key
                    ),
                }
            }
        }
    }
}

#[test]
fn the_conversion_gives_the_known_twin() {
    let twin = Mmpp2 {
        rates: [5.0, 1.0],
        switch_rates: [0.3, 0.1],
    }
    .to_ssmp();
    let found = [
        twin.rates[0],
        twin.rates[1],
        twin.correlation,
        twin.first_share,
    ];
    for (found, known) in found.into_iter().zip([
        5.307130750570547,
        1.0928692494294525,
        0.8620689655172413,
        0.5711868496814376,
    ]) {
        assert_close(found, known, 1e-13);
    }
    let alternating = Ssmp2 {
        correlation: -0.2,
        ..twin
    }
    .model()
    .unwrap();
    assert!(
        alternating
            .converted()
            .unwrap_err()
            .to_string()
            .contains("negative correlation")
    );
    assert!(built("voice", &[]).converted().is_err());
    for plain in [built("ipp", &[]), built("mmpp2", &[("rate1", 50.0)])] {
        let back = plain.converted().unwrap().converted().unwrap();
        assert_close(back.gap_moment(3), plain.gap_moment(3), 1e-9);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_conversion_keeps_the_process_both_ways(low in 0.0..5.0, more in 0.1..50.0, first in 0.01..10.0, second in 0.01..10.0) {
        let mmpp = Mmpp2 { rates: [low + more, low], switch_rates: [first, second] }.model().unwrap();
        let ssmp = mmpp.converted().unwrap();
        prop_assert!(ssmp.as_ssmp().is_some());
        assert_close(ssmp.gap_moment(3), mmpp.gap_moment(3), 1e-8);
        prop_assert!((ssmp.autocorrelation(&[3])[0] - mmpp.autocorrelation(&[3])[0]).abs() < 1e-10);
        let back = ssmp.converted().unwrap();
        prop_assert!((back.as_map().unwrap().d0() - mmpp.as_map().unwrap().d0()).amax() < 1e-6);
    }
}
