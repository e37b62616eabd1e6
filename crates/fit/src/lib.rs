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
pub use miss::{ErrorFactor, ReplayBaseline, SCORED_LOADS, sized_service};
pub use options::FitOptions;
pub use recommend::{COMPARED_LOADS, ModelSelection, Score};

use std::ops::Deref;

use burstlab_model::{Model, ModelError};
use burstlab_stats::Measurements;
use burstlab_work::Progress;

burstlab_work::register_parts! {
    /// The work of a fit that another worker can do.
    pub enum FitPart {
        Queue(burstlab_queue::QueuePart),
        Em(em::Search),
        Multiscale(multiscale::Trial),
    }
}

type Staged<'a, T> = burstlab_work::Staged<'a, FitPart, T>;

type Fitting<'a> = Staged<'a, Result<Model, Refusal>>;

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

pub fn fit_with(
    method: Method,
    measurements: &Measurements,
    options: &FitOptions,
    seed: u64,
    progress: Progress,
) -> Result<Model, Refusal> {
    fitting(method, measurements, options, seed, progress).finish(progress)
}

/// Every fit keeps the trace's mean gap, and every SSMP carries its sizes.
pub fn fitting<'a>(
    method: Method,
    measurements: impl Deref<Target = Measurements> + Send + 'a,
    options: &FitOptions,
    seed: u64,
    progress: Progress,
) -> Fitting<'a> {
    let start = || {
        options.check()?;
        let (measured, options) = (&*measurements, &options.of(method));
        let model = match method {
            Method::Poisson => independent::poisson(measured)?.into(),
            Method::Geo => independent::geometric(measured)?.into(),
            Method::Renewal => independent::renewal(measured)?.into(),
            Method::DingGeo => ding::memoryless_states(measured)?.into(),
            Method::Ding => ding::general_states(measured)?.into(),
            Method::Gusella => gusella::fit(measured, options)?.model()?,
            Method::HeffesLucantoni => heffes_lucantoni::fit(measured, options)?.model()?,
            Method::MmppCdf => nogueira::by_distribution(measured)?.model()?,
            Method::MmppMoments => nogueira::by_moments(measured)?.model()?,
            Method::Cmpp => cmpp::fit(measured, options)?.into(),
            Method::Em => return em::fitting(measurements, options.em_states, seed),
            Method::Multiscale => return multiscale::fitting(measurements, progress),
        };
        Ok(Staged::Finished(sizes::with_independent_sizes(
            model,
            measured.trace(),
        )))
    };
    Staged::unless_refused(start())
}
