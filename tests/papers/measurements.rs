use burstlab_model::{Map, Model};
use burstlab_report::view::Section;
use burstlab_report::{NamedProfile, measurements_section};
use burstlab_stats::{HurstEstimator, LocalCorrelation, Measurements, peakedness};
use burstlab_study::curves::Profile;
use proptest::prelude::*;

use crate::fits::{awkward_traces, seeded};
use crate::{assert_close, assert_presentable, built, charts, table, value};

fn compared(measurements: &Measurements, models: &[Model]) -> [Section; 1] {
    let measured = Profile::complete(measurements);
    let profiles: Vec<Profile> = models.iter().map(|it| measured.of_model(it)).collect();
    let named = |profile| NamedProfile {
        key: "model",
        title: "Model",
        profile,
    };
    let named: Vec<NamedProfile> = profiles.iter().map(named).collect();
    [measurements_section(&measured, "Trace", &named)]
}

#[test]
fn a_maps_counts_have_the_closed_form_moments() {
    let map = Map::two_state([5.0, 1.0], [0.3, 0.1]).unwrap();
    let [_, counts, long] = map.count_moments(&[1.25, 2.5, 1e6])[..] else {
        panic!("three widths")
    };
    assert_close(counts.dispersion(), 3.75909580878581, 1e-10);
    let factorial = counts.third + 3.0 * 4.0 * counts.variance + 5.0 * 4.0 * 3.0;
    assert_close(factorial, 390.228742635745, 1e-10);
    assert_close(long.dispersion(), 8.5, 1e-5);
    // Heffes's formula: 1 + the rate's variance / (the mean rate × (1 / holding + r₁ + r₂)).
    assert_close(map.peakedness(2.0), 1.0 + 3.0 / (2.0 * 0.9), 1e-10);
    let twin = Model::from(map.clone()).converted().unwrap();
    let (ours, theirs) = (
        LocalCorrelation::of_map(&map, &[0.4])[0],
        LocalCorrelation::of_ssmp(twin.as_ssmp().unwrap(), 0.4),
    );
    for (ours, theirs) in [
        (ours.first, theirs.first),
        (ours.second, theirs.second),
        (ours.triple, theirs.triple),
    ] {
        assert_close(ours, theirs, 1e-9);
    }
}

#[test]
fn regular_arrivals_have_a_peakedness_near_a_half() {
    let trace = burstlab_trace::Trace::from_gaps(vec![1.0; 5000]).unwrap();
    let points = peakedness(&trace, 0.5, 20);
    assert_eq!(points.len(), 8);
    for [holding, found] in points {
        assert_close(found, 1.0 / (1.0 - (-1.0 / holding).exp()) - holding, 1e-7);
    }
}

#[test]
fn both_estimators_find_the_hurst_parameter() {
    for hurst in [0.5, 0.6, 0.8] {
        let model = built(
            "self-similar",
            &[("hurst", hurst), ("variation", 0.3), ("interval", 0.05)],
        );
        let measurements = Measurements::new(model.generate(300_000, 1).unwrap());
        for estimator in HurstEstimator::ALL {
            let found = estimator
                .line(&estimator.measure(&measurements))
                .unwrap()
                .hurst;
            println!("{estimator:?}: {found:.3} for {hurst}");
            assert!(
                (found - hurst).abs() < 0.06,
                "{estimator:?}: {found} for {hurst}"
            );
        }
    }
}

#[test]
fn a_models_curves_run_through_those_of_its_own_sample() {
    let model = built("mmpp", &[("stay", 0.2)]);
    let measurements = Measurements::new(model.generate(1_000_000, 1).unwrap());
    let sections = compared(&measurements, &[model]);
    assert_presentable(&sections);
    assert_eq!(charts(&sections).count(), 13);
    for chart in charts(&sections) {
        let (measured, modelled) = (&chart.series[0], chart.series.last().unwrap());
        let is_sampled = chart.id == "rate-distribution";
        assert_eq!(
            modelled.label.contains("sampled"),
            is_sampled,
            "{}",
            chart.id
        );
        // The far end of each measured curve is mostly noise.
        for [x, y] in &measured.points[..measured.points.len() / 2] {
            let nearest = modelled.points.iter().find(|point| point[0] >= *x).unwrap()[1];
            let slack = if chart.y.log {
                0.06 * y
            } else {
                0.02 + 0.05 * y
            };
            assert!(
                (nearest - y).abs() < slack,
                "{} at {x}: {nearest}, not {y}",
                chart.id
            );
        }
    }
    let moments = table(&sections, "moments");
    for column in 1..8 {
        assert_close(value(moments, 1, column), value(moments, 0, column), 0.07);
    }
}

#[test]
fn models_without_formulas_say_that_they_are_sampled() {
    let measurements = Measurements::new(built("voice", &[]).generate(20_000, 1).unwrap());
    let sections = compared(
        &measurements,
        &[
            built("pareto", &[("shape", 1.5)]),
            built("self-similar", &[]),
        ],
    );
    assert_presentable(&sections);
    assert_eq!(
        table(&sections, "moments").rows[1].cells[2].text,
        "infinite"
    );
    assert!(charts(&sections).all(|chart| chart.series.last().unwrap().label == "Model (sampled)"));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_trace_can_be_measured(trace in awkward_traces()) {
        assert_presentable(&compared(&Measurements::new(trace), &[built("mmpp2", &[])]));
    }
}
