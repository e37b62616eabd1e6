//! The description of any model, as it is spelled in JSON.

use serde::{Deserialize, Serialize};

use crate::cyclic::CyclicSpec;
use crate::self_similar::SelfSimilarSpec;
use crate::ssmp::SsmpSpec;

/// The unchecked description of any [`Model`](crate::Model), which `Model::try_from` checks and
/// builds. The JSON field `kind` names the variant.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub enum ModelSpec {
    Ssmp(SsmpSpec),
    /// See [`MapSpec::Mmpp`](crate::MapSpec::Mmpp).
    Mmpp {
        generator: Vec<Vec<f64>>,
        rates: Vec<f64>,
    },
    /// See [`MapSpec::Circulant`](crate::MapSpec::Circulant).
    Cmpp {
        jumps: Vec<f64>,
        rates: Vec<f64>,
    },
    /// See [`MapSpec::General`](crate::MapSpec::General).
    Map {
        d0: Vec<Vec<f64>>,
        d1: Vec<Vec<f64>>,
    },
    /// See [`Superposition`](crate::Superposition). A part may be a superposition itself.
    Superposition {
        parts: Vec<PartSpec>,
    },
    SelfSimilar(SelfSimilarSpec),
    Cyclic(CyclicSpec),
}

/// A part of a superposition: `count` independent copies of a model. With 0 it is checked, and
/// then left out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PartSpec {
    pub count: u32,
    pub model: ModelSpec,
}
