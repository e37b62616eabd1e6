//! What can be set in an experiment, and what has been.

use std::ops::Index;

use burstlab_numeric::parameter::{Parameter, Settings};
use serde::{Deserialize, Serialize};

/// An experiment that can be run: what a form needs to show it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Preset {
    /// Links and commands use it, so it never changes.
    pub key: &'static str,
    pub title: &'static str,
    pub description: &'static str,
    pub parameters: &'static [Parameter],
}

/// A user's checked settings. Indexing by a parameter gives its setting, or else its default.
#[derive(Clone, Serialize, Deserialize)]
pub struct Arguments(pub Settings);

impl Index<&'static Parameter> for Arguments {
    type Output = f64;

    fn index(&self, parameter: &'static Parameter) -> &f64 {
        self.0.get(parameter.key).unwrap_or(&parameter.default)
    }
}

impl Arguments {
    /// Whether these parameters have their defaults, so that the paper's figures apply.
    pub fn are_as_printed(&self, parameters: [&'static Parameter; 2]) -> bool {
        (parameters.into_iter()).all(|parameter| self[parameter] == parameter.default)
    }
}
