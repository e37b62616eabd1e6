//! How a model is spelled in JSON.

use serde::{Deserialize, Serialize};

use super::{Map, MapSpec, Model, ModelError, SelfSimilar, SelfSimilarSpec, Ssmp, SsmpSpec};

/// Any model as it is written down.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub enum ModelSpec {
    Ssmp(SsmpSpec),
    Mmpp {
        generator: Vec<Vec<f64>>,
        rates: Vec<f64>,
    },
    Cmpp {
        jumps: Vec<f64>,
        rates: Vec<f64>,
    },
    Map {
        d0: Vec<Vec<f64>>,
        d1: Vec<Vec<f64>>,
    },
    Superposition {
        parts: Vec<PartSpec>,
    },
    SelfSimilar(SelfSimilarSpec),
}

/// So many independent copies of a model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PartSpec {
    pub count: u32,
    pub model: ModelSpec,
}

impl TryFrom<ModelSpec> for Model {
    type Error = ModelError;

    fn try_from(spec: ModelSpec) -> Result<Self, ModelError> {
        Ok(match spec {
            ModelSpec::SelfSimilar(spec) => SelfSimilar::new(spec)?.into(),
            ModelSpec::Superposition { parts } => {
                let part = |(part, number): (PartSpec, usize)| match part.model.try_into() {
                    Ok(model) => Ok((part.count, model)),
                    Err(cause) => Err(ModelError::InPart {
                        number,
                        cause: Box::new(cause),
                    }),
                };
                Self::superposition(
                    parts
                        .into_iter()
                        .zip(1..)
                        .map(part)
                        .collect::<Result<_, _>>()?,
                )?
            }
            ModelSpec::Ssmp(spec) => Ssmp::new(spec)?.into(),
            ModelSpec::Mmpp { generator, rates } => Map::mmpp(generator, rates)?.into(),
            ModelSpec::Cmpp { jumps, rates } => {
                Map::new(MapSpec::Circulant { jumps, rates })?.into()
            }
            ModelSpec::Map { d0, d1 } => Map::new(MapSpec::General { d0, d1 })?.into(),
        })
    }
}

impl From<Model> for ModelSpec {
    fn from(model: Model) -> Self {
        model.spec()
    }
}

impl Model {
    pub fn spec(&self) -> ModelSpec {
        match self {
            Self::Ssmp(ssmp) => ModelSpec::Ssmp(ssmp.spec().clone()),
            Self::SelfSimilar(traffic) => ModelSpec::SelfSimilar(traffic.spec()),
            Self::Superposition(mix) => {
                let part = |(count, model): &(u32, Model)| PartSpec {
                    count: *count,
                    model: model.spec(),
                };
                ModelSpec::Superposition {
                    parts: mix.parts().iter().map(part).collect(),
                }
            }
            Self::Map(map) => match map.spec().clone() {
                MapSpec::Mmpp { generator, rates } => ModelSpec::Mmpp { generator, rates },
                MapSpec::Circulant { jumps, rates } => ModelSpec::Cmpp { jumps, rates },
                MapSpec::General { d0, d1 } => ModelSpec::Map { d0, d1 },
            },
        }
    }
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.spec() == other.spec()
    }
}
