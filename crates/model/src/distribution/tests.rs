use super::shape::Distribution;
use super::spec::{Bin, DistributionSpec};
use burstlab_numeric::{assert_close, quadrature::gauss_legendre, random::stream};

fn one_of_each() -> impl Iterator<Item = Distribution> {
    let specs = [
        DistributionSpec::Constant(2.0),
        DistributionSpec::Pmf(vec![0.2, 0.0, 0.5, 0.3]),
        DistributionSpec::Geometric { mean: 1.5 },
        DistributionSpec::Exponential { mean: 2.0 },
        DistributionSpec::Gamma {
            shape: 3.0,
            mean: 2.0,
        },
        DistributionSpec::Weibull {
            shape: 0.8,
            mean: 2.0,
        },
        DistributionSpec::Pareto {
            shape: 8.0,
            mean: 2.0,
        },
        DistributionSpec::Table {
            values: vec![3.0, 0.0],
            probabilities: vec![0.4, 0.6],
        },
        DistributionSpec::Quantiles {
            p: vec![0.0, 0.2, 0.7, 0.7, 1.0],
            x: vec![0.0, 0.0, 1.0, 2.0, 6.0],
        },
        DistributionSpec::Mixture {
            probabilities: vec![0.3, 0.7],
            of: vec![
                DistributionSpec::Constant(0.0),
                DistributionSpec::Exponential { mean: 1.0 },
            ],
        },
        DistributionSpec::Shifted {
            by: 1.0,
            of: Box::new(DistributionSpec::Exponential { mean: 1.0 }),
        },
    ];
    let described = specs.map(|spec| Distribution::new(&spec, Some(0.5)).unwrap());
    described
        .into_iter()
        .chain(Distribution::lognormal(2.0, 0.5))
}

#[test]
fn samples_pass_a_kolmogorov_smirnov_test() {
    const COUNT: usize = 20_000;
    // The 0.1% point, which is conservative for discrete distributions.
    let critical = 1.95 / (COUNT as f64).sqrt();
    for distribution in one_of_each() {
        let mut random = stream(7, 0);
        let mut values: Vec<f64> = (0..COUNT)
            .map(|_| distribution.sample(&mut random))
            .collect();
        values.sort_by(f64::total_cmp);
        for x in (0..400).map(|step| f64::from(step) * 0.025) {
            let above = COUNT - values.partition_point(|&value| value <= x);
            let distance = (above as f64 / COUNT as f64 - distribution.survival(x)).abs();
            assert!(distance < critical, "{distribution:?} at {x}: {distance}");
        }
    }
}

#[test]
fn moments_and_excess_are_integrals_of_the_survival_function() {
    const STEP: f64 = 1.0 / 512.0;
    for distribution in one_of_each() {
        let points: Vec<(f64, f64)> = (0..100_000)
            .map(|step| (f64::from(step) + 0.5) * STEP)
            .map(|x| (x, distribution.survival(x) * STEP))
            .collect();
        for order in 1..=3 {
            let integral = points
                .iter()
                .map(|(x, area)| f64::from(order) * x.powi(order - 1) * area);
            assert_close(distribution.moment(order), integral.sum(), 1e-4);
        }
        let beyond = points
            .iter()
            .filter(|(x, _)| *x > 0.75)
            .map(|(_, area)| area);
        assert_close(distribution.excess(0.75), beyond.sum(), 1e-5);
    }
}

#[test]
fn quadrature_gives_the_mean_and_the_excess_over_a_break() {
    for distribution in one_of_each() {
        let mut sums = [0.0; 3];
        distribution.quadrature(&[0.75], &gauss_legendre(8), &mut |value, weight| {
            let terms = [1.0, value, (value - 0.75).max(0.0)];
            (0..3).for_each(|index| sums[index] += weight * terms[index]);
        });
        let truths = [1.0, distribution.mean(), distribution.excess(0.75)];
        (0..3).for_each(|index| assert_close(sums[index], truths[index], 1e-10));
    }
}

#[test]
fn a_table_from_bins_keeps_their_mean() {
    let bins = [
        Bin {
            min: 0.0,
            mean: 0.0,
            max: 0.0,
            weight: 2.0,
        },
        Bin {
            min: 1.0,
            mean: 1.5,
            max: 9.0,
            weight: 6.0,
        },
    ];
    let distribution = Distribution::new(&DistributionSpec::from_bins(&bins), None).unwrap();
    assert_close(distribution.mean(), 1.125, 1e-14);
    assert_close(distribution.survival(0.5), 0.75, 1e-14);
}

#[test]
fn refusals_name_the_value() {
    let refusal = |spec| Distribution::new(&spec, Some(1.0)).unwrap_err().to_string();
    assert_eq!(
        refusal(DistributionSpec::Pmf(vec![0.5, 0.25])),
        "the sum of the pmf is 0.75, but must be 1"
    );
    assert_eq!(
        refusal(DistributionSpec::Exponential { mean: -2.0 }),
        "the mean is -2.0, but must be above 0"
    );
    assert!(
        refusal(DistributionSpec::Pareto {
            shape: 0.9,
            mean: 1.0
        })
        .contains("0.9")
    );
    assert!(
        refusal(DistributionSpec::Quantiles {
            p: vec![],
            x: vec![]
        })
        .contains("0 entries")
    );
}

#[test]
fn deeply_nested_shifts_add_up() {
    let shifted = (0..60).fold(DistributionSpec::Constant(1.0), |of, _| {
        DistributionSpec::Shifted {
            by: 1.0,
            of: Box::new(of),
        }
    });
    let distribution = Distribution::new(&shifted, None).unwrap();
    assert_eq!(distribution.moment(3), 61.0_f64.powi(3));
}
