//! The thesis's traffic, and its two fits.

use burstlab_fit::{Method, fit};
use burstlab_model::{DistributionSpec, Model, Ssmp};
use burstlab_numeric::parameter::Parameter;
use burstlab_stats::Measurements;
use burstlab_work::SILENT;

use crate::error::Result;
use crate::run::CaseRun;

pub const SHAPE: Parameter = Parameter::number("shape", "Weibull shape", 0.5, [0.3, 5.0])
    .with_help("1 is Poisson; less is burstier.");
/// The fits that the thesis compares.
pub const METHODS: [Method; 2] = [Method::HeffesLucantoni, Method::Gusella];

/// So many sources with this rate in all.
pub fn superposition(run: &CaseRun, sources: u32, rate: f64) -> Result<Model> {
    let gap = DistributionSpec::Weibull {
        shape: run[&SHAPE],
        mean: f64::from(sources) / rate,
    };
    Ok(Model::superposition(vec![(
        sources,
        Ssmp::renewal(gap, None)?.into(),
    )])?)
}

/// A refusal becomes a warning, as the other rows still stand.
pub fn fitted(run: &CaseRun, method: Method, sample: &Measurements, sources: u32) -> Option<Model> {
    let name = format!("{}, n = {sources}", method.title());
    fit(method, sample, SILENT)
        .inspect_err(|refusal| run.warn(&name, &refusal.to_string()))
        .ok()
}
