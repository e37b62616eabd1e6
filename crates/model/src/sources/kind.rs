//! A kind of source: its words, its parameters, and how its model is built from them.

use serde::Serialize;

use crate::error::{ModelError, require};
use crate::model::Model;
use burstlab_numeric::parameter::{Parameter, Settings, resolve_array};

pub(super) const RATE: Parameter = Parameter::rate("rate", "Mean rate", 100.0);
pub(super) const SLOT: Parameter =
    Parameter::time("slot", "Slot", 0.001).with_help("Every gap is a whole number of slots.");

/// An entry of the catalogue of sources: what a form needs to show it, and how to build its model.
///
/// Code names one by its constant, such as [`Self::POISSON`]. [`source`](crate::source) finds one
/// by the key that a user gave.
#[derive(Clone, Copy, Serialize)]
pub struct SourceKind {
    /// Its name in commands and links, which must never change.
    pub key: &'static str,
    pub title: &'static str,
    /// One sentence.
    pub description: &'static str,
    pub parameters: &'static [Parameter],
    #[serde(skip)]
    pub(super) recipe: &'static dyn Build,
}

/// Parameters, and a function of their values in the same order.
pub(super) struct Recipe<const N: usize> {
    pub parameters: [Parameter; N],
    pub build: fn([f64; N]) -> Result<Model, ModelError>,
}

/// A [`Recipe`] of any length.
pub(super) trait Build: Sync {
    fn build(&self, settings: &Settings) -> Result<Model, ModelError>;
}

impl<const N: usize> Build for Recipe<N> {
    fn build(&self, settings: &Settings) -> Result<Model, ModelError> {
        (self.build)(resolve_array(&self.parameters, settings)?)
    }
}

impl std::fmt::Debug for SourceKind {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(self.key)
    }
}

impl SourceKind {
    /// With its words still to be filled in.
    pub(super) const fn from_recipe<const N: usize>(recipe: &'static Recipe<N>) -> Self {
        Self {
            key: "",
            title: "",
            description: "",
            parameters: &recipe.parameters,
            recipe,
        }
    }

    /// The model for these settings. Parameters that they leave out take their defaults.
    pub fn build(&self, settings: &Settings) -> Result<Model, ModelError> {
        let model = self.recipe.build(settings)?;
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
