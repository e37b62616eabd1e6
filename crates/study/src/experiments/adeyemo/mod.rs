//! Chapter 5 of Adeyemo, "Modeling a superposition of renewal processes by a MMPP". The thesis
//! leaves out its set-up; merged Weibull sources of shape 0.5 reproduce its tables.

mod dispersion;
mod printed;
mod queue;

pub(super) use dispersion::DISPERSION;
pub(super) use queue::QUEUE;

use super::Outcome;
use super::run::Run;
use burstlab_fit::{Method, fit};
use burstlab_model::{DistributionSpec, Model, Ssmp};
use burstlab_numeric::parameter::Parameter;
use burstlab_stats::Measurements;
use burstlab_work::SILENT;

const SHAPE: Parameter = Parameter::number("shape", "Weibull shape", 0.5, [0.3, 5.0])
    .helped("1 is Poisson; less is burstier.");
const METHODS: [Method; 2] = [Method::HeffesLucantoni, Method::Gusella];

/// So many sources with this rate in all.
fn superposition(run: &Run, sources: u32, rate: f64) -> Outcome<Model> {
    let gap = DistributionSpec::Weibull {
        shape: run["shape"],
        mean: f64::from(sources) / rate,
    };
    Ok(Model::superposition(vec![(
        sources,
        Ssmp::renewal(gap, None)?.into(),
    )])?)
}

/// A refusal becomes a warning, as the other rows still stand.
fn fitted(run: &Run, method: Method, sample: &Measurements, sources: u32) -> Option<Model> {
    let name = format!("{}, n = {sources}", method.title());
    fit(method, sample, SILENT)
        .inspect_err(|refusal| run.warn(&name, &refusal.0))
        .ok()
}
