//! The distributions that the editor has fields for.

use burstlab_model::DistributionSpec;

pub const MEASURED: &str = "As given";

/// Makes a law of this mean.
type Maker = fn(f64) -> DistributionSpec;

pub const NAMED: [(&str, Maker); 5] = [
    ("Exponential", |mean| DistributionSpec::Exponential { mean }),
    ("Constant", DistributionSpec::Constant),
    ("Gamma", |mean| DistributionSpec::Gamma { shape: 2.0, mean }),
    ("Weibull", |mean| DistributionSpec::Weibull {
        shape: 0.7,
        mean,
    }),
    ("Pareto", |mean| DistributionSpec::Pareto {
        shape: 2.5,
        mean,
    }),
];

pub fn title(law: &DistributionSpec) -> &'static str {
    let kind = std::mem::discriminant::<DistributionSpec>;
    let named = NAMED.iter().find(|(_, make)| kind(&make(1.0)) == kind(law));
    named.map_or(MEASURED, |(title, _)| title)
}

pub fn shape(law: &mut DistributionSpec) -> Option<&mut f64> {
    match law {
        DistributionSpec::Gamma { shape, .. }
        | DistributionSpec::Weibull { shape, .. }
        | DistributionSpec::Pareto { shape, .. } => Some(shape),
        _ => None,
    }
}

/// Multiplies every value by a factor. `slot` is the length that a pmf counts.
pub fn stretch(law: &mut DistributionSpec, factor: f64, slot: Option<f64>) {
    match law {
        DistributionSpec::Constant(mean)
        | DistributionSpec::Geometric { mean }
        | DistributionSpec::Exponential { mean }
        | DistributionSpec::Gamma { mean, .. }
        | DistributionSpec::Weibull { mean, .. }
        | DistributionSpec::Pareto { mean, .. } => *mean *= factor,
        DistributionSpec::Table { values, .. } | DistributionSpec::Quantiles { x: values, .. } => {
            values.iter_mut().for_each(|value| *value *= factor);
        }
        DistributionSpec::Mixture { of, .. } => {
            of.iter_mut().for_each(|part| stretch(part, factor, slot))
        }
        DistributionSpec::Shifted { by, of } => {
            *by *= factor;
            stretch(of, factor, slot);
        }
        DistributionSpec::Pmf(probabilities) => {
            let step = factor * slot.unwrap_or(1.0);
            *law = DistributionSpec::Table {
                values: (0..probabilities.len())
                    .map(|slots| slots as f64 * step)
                    .collect(),
                probabilities: std::mem::take(probabilities),
            };
        }
    }
}
