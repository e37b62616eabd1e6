//! A catalogue of traffic sources, each built from a few numbers.

mod modulated;
mod renewal;
mod semi_markov;

use serde::Serialize;

use super::error::require;
use super::{Model, ModelError};
use burstlab_numeric::parameter::{Parameter, Settings, Values, position_of, resolve};

/// A kind of source: what a form needs to show it, and how to build its model.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct SourceKind {
    /// Commands use it, so it never changes.
    pub key: &'static str,
    pub title: &'static str,
    pub description: &'static str,
    pub parameters: &'static [Parameter],
    #[serde(skip)]
    build: fn(&Values) -> Result<Model, ModelError>,
}

const RATE: Parameter = Parameter::rate("rate", "Mean rate", 100.0);
const SLOT: Parameter =
    Parameter::time("slot", "Slot", 0.001).helped("Every gap is a whole number of slots.");

/// Every kind of source, from the plainest on.
pub fn sources() -> Vec<SourceKind> {
    [renewal::SOURCES, modulated::SOURCES, semi_markov::SOURCES].concat()
}

pub fn source(key: &str) -> Result<SourceKind, ModelError> {
    let all = sources();
    let place = position_of(key, all.iter().map(|kind| kind.key));
    let unknown = |known| ModelError::UnknownSource {
        key: key.to_owned(),
        known,
    };
    Ok(all[place.map_err(unknown)?])
}

impl SourceKind {
    pub fn build(&self, settings: &Settings) -> Result<Model, ModelError> {
        let model = (self.build)(&resolve(self.parameters, settings)?)?;
        let cost = model.cost_per_arrival();
        require(
            cost <= 1000.0,
            "the number of changes of state per arrival",
            cost,
            "at most 1,000",
        )?;
        Ok(model)
    }
}
