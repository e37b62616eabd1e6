//! The entry points, which hand a trace to the method asked for.

use std::ops::Deref;

use crate::focus::Focus;
use crate::method::Method;
use crate::options::FitOptions;
use crate::parts::{Fitting, Staged};
use crate::refusal::Refusal;
use crate::{cmpp, ding, em, gusella, heffes_lucantoni, independent, multiscale, nogueira, sizes};
use burstlab_model::Model;
use burstlab_stats::Measurements;
use burstlab_work::Progress;

/// Fits a model with the default options and seed 0.
pub fn fit(
    method: Method,
    measurements: &Measurements,
    progress: Progress,
) -> Result<Model, Refusal> {
    fit_with(method, measurements, &FitOptions::default(), 0, progress)
}

/// Fits a model. Only maximum likelihood uses the seed, for its starting points.
pub fn fit_with(
    method: Method,
    measurements: &Measurements,
    options: &FitOptions,
    seed: u64,
    progress: Progress,
) -> Result<Model, Refusal> {
    fitting(method, measurements, options, seed, progress).finish(progress)
}

/// As [`fit_with`], as staged work that a scheduler can share out and cancel.
///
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
            Method::Em => return em::fit::fitting(measurements, options.em_states, seed),
            Method::Multiscale => return multiscale::fit::fitting(measurements, 1.0, progress),
        };
        Ok(Staged::Finished(sizes::with_independent_sizes(
            model,
            measured.trace(),
        )))
    };
    Staged::unless_refused(start())
}

/// The multiscale model for the queues in focus. The seed is that of its simulations.
pub fn fitting_for<'a>(
    focus: &Focus,
    measurements: impl Deref<Target = Measurements> + Send + 'a,
    seed: u64,
    progress: Progress,
) -> Fitting<'a> {
    Staged::unless_refused(match focus.queues() {
        [] => multiscale::fit::fitting(measurements, 1.0, progress),
        queues => multiscale::focused::fit::fitting(&measurements, queues, seed, progress),
    })
}

/// The general multiscale model, for a use in which errors below the factor `tolerance` do not
/// matter. That often spares the thorough search, which is most of the time.
pub fn fitting_roughly<'a>(
    tolerance: f64,
    measurements: impl Deref<Target = Measurements> + Send + 'a,
    progress: Progress,
) -> Fitting<'a> {
    Staged::unless_refused(multiscale::fit::fitting(measurements, tolerance, progress))
}
