//! D0 and D1 for other tools.

use burstlab_export::matrices::{self, Language};
use burstlab_model::{DistributionSpec, Map, MapSpec, Model, Ssmp, rows_of};

use crate::common::fixture;

/// The entries of D0 and D1 row by row, and then any other numbers that the script defines.
fn numbers_in(script: &str) -> Vec<f64> {
    let code = script.lines().filter(|line| !line.starts_with(['#', '%']));
    let words = code.flat_map(|line| line.split(|letter: char| " ,;()[]".contains(letter)));
    words.filter_map(|word| word.parse().ok()).collect()
}

fn entries_of(model: &Model) -> Vec<f64> {
    let matrices = matrices::of(model).unwrap();
    matrices.iter().flat_map(rows_of).flatten().collect()
}

#[test]
fn matrices_keep_every_digit_in_every_language() {
    let model: Model = Map::two_state([1.0 / 3.0, 7e-9], [0.1, 2e17])
        .unwrap()
        .into();
    for language in Language::ALL {
        let script = matrices::write(&model, language).unwrap();
        let numbers = numbers_in(&script);
        assert_eq!(numbers[..8], entries_of(&model), "{script}");
        assert_eq!(numbers.len(), if language == Language::R { 10 } else { 8 });
        // Rounding would turn 7e-9 into 0.
        assert!(script.contains("row 2 are too far apart"), "{script}");
    }
}

#[test]
fn rows_sum_to_0_at_packet_rates() {
    let generator = vec![
        vec![-0.4, 0.1, 0.3],
        vec![1e3 / 7.0, -1e3 / 7.0 - 0.01, 0.01],
        vec![1e5 / 3.0, 1e5 / 3.0, -2e5 / 3.0],
    ];
    let mmpp = Map::mmpp(generator, vec![1e6 / 3.0, 1e7 / 7.0, 0.0]).unwrap();
    let gaps = [3e-7, 7e-5].map(|mean| DistributionSpec::Exponential { mean });
    let ssmp = Ssmp::two_state(0.7, 0.9, gaps, None).unwrap();
    for model in [Model::from(mmpp), ssmp.into()] {
        let numbers = numbers_in(&matrices::write(&model, Language::Python).unwrap());
        let states = model.state_count();
        let (d0, d1) = numbers.split_at(states * states);
        for (d0, d1) in d0.chunks(states).zip(d1.chunks(states)) {
            let sums = d0.iter().zip(d1).map(|(first, second)| first + second);
            assert_eq!([sums.clone().sum::<f64>(), sums.rev().sum()], [0.0; 2]);
        }
        for (written, exact) in numbers.iter().zip(entries_of(&model)) {
            assert!(
                (written - exact).abs() <= 1e-7 * exact.abs(),
                "{written} for {exact}"
            );
        }
    }
}

#[test]
fn the_r_script_has_the_stationary_distribution_as_alpha() {
    let script = matrices::write(&fixture("mmpp"), Language::R).unwrap();
    // The first state is left at rate 3 and the second at rate 1.
    assert!(script.ends_with("alpha <- c(0.25, 0.75)\n"), "{script}");
}

#[test]
fn only_an_ssmp_with_exponential_gaps_has_matrices() {
    let gaps = [0.5, 4.0].map(|mean| DistributionSpec::Exponential { mean });
    let ssmp: Model = Ssmp::two_state(0.7, 0.9, gaps, None).unwrap().into();
    let [d0, d1] = matrices::of(&ssmp).unwrap().map(|it| rows_of(&it));
    let map: Model = Map::new(MapSpec::General { d0, d1 }).unwrap().into();
    assert!((map.gap_survival(1.0) - ssmp.gap_survival(1.0)).abs() < 1e-9);
    assert!((map.autocorrelation(&[3])[0] - ssmp.autocorrelation(&[3])[0]).abs() < 1e-9);
    assert!(matrices::of(&fixture("ssmp")).is_err());
}
