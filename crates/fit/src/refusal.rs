//! The error of every fit.

use burstlab_model::ModelError;
use burstlab_stats::Measurements;

/// Why a method cannot describe a trace: the statistic that rules it out, with its value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct Refusal(pub String);

impl From<ModelError> for Refusal {
    fn from(error: ModelError) -> Self {
        Self(format!(
            "the fitted parameters are not a valid model: {error}"
        ))
    }
}

impl Refusal {
    pub(crate) fn require_arrivals(measurements: &Measurements, min: usize) -> Result<(), Self> {
        match measurements.summary().arrivals {
            arrivals if arrivals >= min => Ok(()),
            arrivals => Err(Self(format!(
                "too few arrivals: the fit needs {min}, and the trace has {arrivals}"
            ))),
        }
    }
}
