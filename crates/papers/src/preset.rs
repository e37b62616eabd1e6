//! What can be set in an experiment, and what has been.

use std::ops::Index;

use burstlab_numeric::parameter::{Parameter, Settings};
use serde::{Deserialize, Serialize};

pub const DING: &str =
    "Ding, “A Unified Correlated Input Process Model for Telecommunication Networks”";
pub const DING_DECKER: &str = "Ding and Decker, “Waiting Time Distribution of a Discrete SSMP/G/1 Queue and its Implications in ATM Systems”";
pub const ADEYEMO: &str = "Adeyemo, “Modeling a superposition of renewal processes by a MMPP”";
pub const NOGUEIRA: &str =
    "Nogueira, Salvador and Valadas, “Fitting Algorithms for MMPP ATM Traffic Models”";

/// An experiment that can be run: what a form needs to show it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Preset {
    /// Links and commands use it, so it never changes.
    pub key: &'static str,
    pub title: &'static str,
    pub description: &'static str,
    /// Its authors and title.
    pub paper: &'static str,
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
