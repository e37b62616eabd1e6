//! The distributions of gaps that the editor has fields for.

use burstlab_model::DistributionSpec;

/// A family of distributions, as the editor's menu offers it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    /// Any other, such as a measured one. Only its mean can be edited.
    Other,
    Exponential,
    Constant,
    Gamma,
    Weibull,
    Pareto,
}

impl Family {
    pub const ALL: [Self; 6] = [
        Self::Other,
        Self::Exponential,
        Self::Constant,
        Self::Gamma,
        Self::Weibull,
        Self::Pareto,
    ];

    pub fn of(distribution: &DistributionSpec) -> Self {
        match distribution {
            DistributionSpec::Exponential { .. } => Self::Exponential,
            DistributionSpec::Constant(_) => Self::Constant,
            DistributionSpec::Gamma { .. } => Self::Gamma,
            DistributionSpec::Weibull { .. } => Self::Weibull,
            DistributionSpec::Pareto { .. } => Self::Pareto,
            _ => Self::Other,
        }
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Other => "As given",
            Self::Exponential => "Exponential",
            Self::Constant => "Constant",
            Self::Gamma => "Gamma",
            Self::Weibull => "Weibull",
            Self::Pareto => "Pareto",
        }
    }

    /// A member of the family with this mean and a typical shape.
    pub fn with_mean(self, mean: f64) -> Option<DistributionSpec> {
        Some(match self {
            Self::Other => return None,
            Self::Exponential => DistributionSpec::Exponential { mean },
            Self::Constant => DistributionSpec::Constant(mean),
            Self::Gamma => DistributionSpec::Gamma { shape: 2.0, mean },
            Self::Weibull => DistributionSpec::Weibull { shape: 0.7, mean },
            Self::Pareto => DistributionSpec::Pareto { shape: 2.5, mean },
        })
    }
}

/// The shape parameter, of a distribution that has one.
pub fn shape(distribution: &mut DistributionSpec) -> Option<&mut f64> {
    match distribution {
        DistributionSpec::Gamma { shape, .. }
        | DistributionSpec::Weibull { shape, .. }
        | DistributionSpec::Pareto { shape, .. } => Some(shape),
        _ => None,
    }
}
