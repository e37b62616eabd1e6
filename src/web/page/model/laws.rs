//! The distributions that the editor has fields for.

use burstlab::model::Law;

pub const MEASURED: &str = "As given";

/// Makes a law of this mean.
type Maker = fn(f64) -> Law;

pub const NAMED: [(&str, Maker); 5] = [
    ("Exponential", |mean| Law::Exponential { mean }),
    ("Constant", Law::Constant),
    ("Gamma", |mean| Law::Gamma { shape: 2.0, mean }),
    ("Weibull", |mean| Law::Weibull { shape: 0.7, mean }),
    ("Pareto", |mean| Law::Pareto { shape: 2.5, mean }),
];

pub fn title(law: &Law) -> &'static str {
    let kind = std::mem::discriminant::<Law>;
    let named = NAMED.iter().find(|(_, make)| kind(&make(1.0)) == kind(law));
    named.map_or(MEASURED, |(title, _)| title)
}

pub fn shape(law: &mut Law) -> Option<&mut f64> {
    match law {
        Law::Gamma { shape, .. } | Law::Weibull { shape, .. } | Law::Pareto { shape, .. } => {
            Some(shape)
        }
        _ => None,
    }
}

/// Multiplies every value by a factor. `slot` is the length that a pmf counts.
pub fn stretch(law: &mut Law, factor: f64, slot: Option<f64>) {
    match law {
        Law::Constant(mean)
        | Law::Geometric { mean }
        | Law::Exponential { mean }
        | Law::Gamma { mean, .. }
        | Law::Weibull { mean, .. }
        | Law::Pareto { mean, .. } => *mean *= factor,
        Law::Table { values, .. } | Law::Quantiles { x: values, .. } => {
            values.iter_mut().for_each(|value| *value *= factor);
        }
        Law::Mixture { of, .. } => of.iter_mut().for_each(|part| stretch(part, factor, slot)),
        Law::Shifted { by, of } => {
            *by *= factor;
            stretch(of, factor, slot);
        }
        Law::Pmf(probabilities) => {
            let step = factor * slot.unwrap_or(1.0);
            *law = Law::Table {
                values: (0..probabilities.len())
                    .map(|slots| slots as f64 * step)
                    .collect(),
                probabilities: std::mem::take(probabilities),
            };
        }
    }
}
