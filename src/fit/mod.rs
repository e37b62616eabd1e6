//! Measurements to a model: one file a method, behind [`fit`].

mod ding;
mod independent;
mod method;

pub use method::Method;

use crate::model::{Model, ModelError};
use crate::numeric::Progress;
use crate::stats::Measurements;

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
    fn unless_enough(measurements: &Measurements, fewest: usize) -> Result<(), Self> {
        match measurements.summary().arrivals {
            arrivals if arrivals >= fewest => Ok(()),
            arrivals => Err(Self(format!(
                "too few arrivals: the fit needs {fewest}, and the trace has {arrivals}"
            ))),
        }
    }
}

/// Every fit keeps the trace's mean gap.
pub fn fit(
    method: Method,
    measurements: &Measurements,
    _progress: Progress,
) -> Result<Model, Refusal> {
    Ok(match method {
        Method::Poisson => independent::poisson(measurements)?.into(),
        Method::Geo => independent::geometric(measurements)?.into(),
        Method::Renewal => independent::renewal(measurements)?.into(),
        Method::DingGeo => ding::memoryless_states(measurements)?.into(),
        Method::Ding => ding::general_states(measurements)?.into(),
    })
}
