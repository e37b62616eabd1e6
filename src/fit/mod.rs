//! Measurements to a model: one file a method, behind [`fit`].

mod cmpp;
mod ding;
mod dispersion;
pub mod em;
mod flows;
mod grouping;
mod gusella;
mod heffes_lucantoni;
mod independent;
mod method;
mod miss;
mod multiscale;
mod nogueira;
mod options;
mod recommend;
mod sizes;
mod tables;

pub use method::Method;
pub use miss::{Miss, SCORED_LOADS, Yardstick, sized_service};
pub use options::FitOptions;
pub use recommend::{COMPARED_LOADS, Judge, Standing};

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

/// With every choice left to the method.
pub fn fit(
    method: Method,
    measurements: &Measurements,
    progress: Progress,
) -> Result<Model, Refusal> {
    fit_with(method, measurements, &FitOptions::default(), 0, progress)
}

/// Every fit keeps the trace's mean gap, and every SSMP carries its sizes.
pub fn fit_with(
    method: Method,
    measurements: &Measurements,
    options: &FitOptions,
    seed: u64,
    progress: Progress,
) -> Result<Model, Refusal> {
    options.check()?;
    let model = match method {
        Method::Poisson => independent::poisson(measurements)?.into(),
        Method::Geo => independent::geometric(measurements)?.into(),
        Method::Renewal => independent::renewal(measurements)?.into(),
        Method::DingGeo => ding::memoryless_states(measurements)?.into(),
        Method::Ding => ding::general_states(measurements)?.into(),
        Method::Gusella => gusella::fit(measurements, options)?.model()?,
        Method::HeffesLucantoni => heffes_lucantoni::fit(measurements, options)?.model()?,
        Method::MmppCdf => nogueira::by_distribution(measurements)?.model()?,
        Method::MmppMoments => nogueira::by_moments(measurements)?.model()?,
        Method::Cmpp => cmpp::fit(measurements, options)?.into(),
        Method::Em => em::fit(measurements, options.em_states, seed, progress)?.into(),
        Method::Multiscale => multiscale::fit(measurements, progress)?.into(),
    };
    sizes::with_independent_sizes(model, measurements.trace())
}
