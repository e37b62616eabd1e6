//! A checked model of any kind, with its statistics and its generator.

use std::sync::Arc;

use crate::component::Component;
use crate::cyclic::Cyclic;
use crate::error::ModelError;
use crate::footprint::Footprint;
use crate::map::{Map, MapSpec};
use crate::process::{Arrivals, Process, process_by_variant};
use crate::self_similar::SelfSimilar;
use crate::spec::{ModelSpec, PartSpec};
use crate::ssmp::Ssmp;
use crate::superposition::Superposition;
use burstlab_numeric::random::{Random, stream};
use burstlab_trace::{SizeKind, Trace, TraceError};

/// An arrival process of any kind, valid by construction and cheap to clone.
///
/// Times are seconds, and a *gap* is an interarrival time. A model is serialized as its
/// [`ModelSpec`], and is checked again when read, its total size first.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "ModelSpec", into = "ModelSpec")]
pub enum Model {
    Ssmp(Arc<Ssmp>),
    Map(Arc<Map>),
    Superposition(Arc<Superposition>),
    SelfSimilar(Arc<SelfSimilar>),
    Cyclic(Arc<Cyclic>),
}

process_by_variant!(Model: Ssmp, Map, Superposition, SelfSimilar, Cyclic);

impl From<Cyclic> for Model {
    fn from(cyclic: Cyclic) -> Self {
        Self::Cyclic(Arc::new(cyclic))
    }
}

impl From<SelfSimilar> for Model {
    fn from(traffic: SelfSimilar) -> Self {
        Self::SelfSimilar(Arc::new(traffic))
    }
}

impl From<Ssmp> for Model {
    fn from(ssmp: Ssmp) -> Self {
        Self::Ssmp(Arc::new(ssmp))
    }
}

impl From<Map> for Model {
    fn from(map: Map) -> Self {
        Self::Map(Arc::new(map))
    }
}

impl Model {
    /// The SSMP, if that is its kind.
    pub fn as_ssmp(&self) -> Option<&Ssmp> {
        if let Self::Ssmp(ssmp) = self {
            Some(ssmp)
        } else {
            None
        }
    }

    /// The MAP, if that is its kind. An MMPP or a CMPP is one.
    pub fn as_map(&self) -> Option<&Map> {
        if let Self::Map(map) = self {
            Some(map)
        } else {
            None
        }
    }

    /// Whether its figures about gaps are exact. If not, all but the mean come from a seeded
    /// sample.
    pub fn has_exact_statistics(&self) -> bool {
        matches!(self, Self::Ssmp(_) | Self::Map(_))
    }

    /// For a superposition, the sum over its parts, each once. Self-similar traffic has none.
    pub fn state_count(&self) -> usize {
        Process::state_count(self)
    }

    /// The length of the slots that a discrete model counts.
    pub fn slot(&self) -> Option<f64> {
        Process::slot(self)
    }

    /// The seconds after which its rate repeats. None for a stationary model.
    pub fn period(&self) -> Option<f64> {
        Process::period(self)
    }

    /// The reciprocal of the arrival rate. It is exact for every kind of model.
    pub fn mean_gap(&self) -> f64 {
        Process::mean_gap(self)
    }

    /// E gapᵏ for `order` k from 1 to 3; infinite where a tail is too heavy.
    pub fn gap_moment(&self, order: i32) -> f64 {
        self.gaps().moment(order)
    }

    /// Infinite where a tail is too heavy.
    pub fn gap_variance(&self) -> f64 {
        self.gaps().variance()
    }

    /// P(gap > x).
    pub fn gap_survival(&self, x: f64) -> f64 {
        self.gap_survivals(&[x])[0]
    }

    /// P(gap > x) at many x, which for a MAP is much faster than one by one.
    pub fn gap_survivals(&self, xs: &[f64]) -> Vec<f64> {
        self.gaps().survivals(xs)
    }

    /// The correlation of gaps that lie `lags` apart (rising, from 1); 0 for constant gaps.
    pub fn autocorrelation(&self, lags: &[usize]) -> Vec<f64> {
        let covariances = self.gaps().covariances(lags);
        let variance = self.gap_variance();
        let varies = variance > 1e-12 * self.mean_gap().powi(2);
        covariances
            .iter()
            .map(|covariance| if varies { covariance / variance } else { 0.0 })
            .collect()
    }

    /// What the sizes measure and their mean, if arrivals have sizes.
    pub fn mean_size(&self) -> Option<(SizeKind, f64)> {
        Process::mean_size(self)
    }

    /// The mixing time: roughly how many arrivals pass before the initial state stops mattering.
    pub fn memory(&self) -> f64 {
        Process::memory(self)
    }

    /// The work of generating one arrival, where an SSMP's is 1.
    pub fn cost_per_arrival(&self) -> f64 {
        Process::cost_per_arrival(self)
    }

    /// Up to `wanted` arrivals: fewer where each is slow to generate.
    pub fn affordable_arrivals(&self, wanted: usize) -> usize {
        Process::affordable_arrivals(self, wanted)
    }

    /// Endless arrivals, from the stationary state; with a cycle, from a Monday at 00:00.
    pub fn arrivals(&self, random: Random) -> Arrivals<'_> {
        self.boxed_arrivals(random)
    }

    /// A trace of `count` arrivals, the first at time 0.
    pub fn generate(&self, count: usize, seed: u64) -> Result<Trace, TraceError> {
        let size_kind = self.mean_size().map(|(kind, _)| kind);
        let (mut times, mut sizes) = (Vec::with_capacity(count), Vec::new());
        for (time, size) in self.timed_arrivals(seed).take(count) {
            times.push(time);
            sizes.extend(size_kind.map(|_| size as f32));
        }
        Trace::new(times, size_kind.map(|kind| (kind, sizes)))
    }

    /// The time in nanoseconds and the size of each arrival, until time runs out after 292 years.
    pub fn timed_arrivals(&self, seed: u64) -> impl Iterator<Item = (i64, f64)> + '_ {
        let mut now = Some(0_i64);
        let mut carried = 0.0;
        self.arrivals(stream(seed, 0)).map_while(move |arrival| {
            let time = now?;
            // Carrying what rounding drops keeps the rate of gaps near a nanosecond.
            let exact = arrival.gap * 1e9 + carried;
            carried = exact - exact.round();
            now = time
                .checked_add(exact.round().max(0.0) as i64)
                .filter(|&next| next < i64::MAX);
            Some((time, arrival.size))
        })
    }
}

/// Merging.
impl Model {
    /// So many independent copies of each model, merged. A single source is returned as it is.
    pub fn superposition(parts: Vec<(u32, Model)>) -> Result<Self, ModelError> {
        Self::try_superposition(parts.into_iter().map(Ok))
    }

    /// As [`Self::superposition`], for parts that are built on demand. It takes no more of them
    /// once their total is too large, so that a short list of large parts cannot exhaust memory.
    pub fn try_superposition<E: From<ModelError>>(
        parts: impl IntoIterator<Item = Result<(u32, Model), E>>,
    ) -> Result<Self, E> {
        let (mut components, mut total) = (Vec::new(), Footprint::default());
        for part in parts {
            let (copies, model) = part?;
            for (each, component) in model.into_components() {
                let count = each.saturating_mul(copies);
                total = total + Footprint::of_component(&component).copies(count);
                total.check_memory()?;
                components.extend((count > 0).then_some((count, component)));
            }
        }
        let mix = Superposition::new(components)?;
        total.check_start()?;
        Ok(match &mix.components[..] {
            [(1, only)] => only.clone().into(),
            _ => Self::Superposition(Arc::new(mix)),
        })
    }

    fn into_components(self) -> Vec<(u32, Component)> {
        match self {
            Self::Ssmp(ssmp) => vec![(1, Component::Ssmp(ssmp))],
            Self::Map(map) => vec![(1, Component::Map(map))],
            Self::SelfSimilar(traffic) => vec![(1, Component::SelfSimilar(traffic))],
            Self::Cyclic(cyclic) => vec![(1, Component::Cyclic(cyclic))],
            Self::Superposition(mix) => mix.components.clone(),
        }
    }
}

impl From<Component> for Model {
    fn from(component: Component) -> Self {
        match component {
            Component::Ssmp(ssmp) => Self::Ssmp(ssmp),
            Component::Map(map) => Self::Map(map),
            Component::SelfSimilar(traffic) => Self::SelfSimilar(traffic),
            Component::Cyclic(cyclic) => Self::Cyclic(cyclic),
        }
    }
}

impl Superposition {
    /// Each model with its number of copies. None is a superposition.
    pub fn parts(&self) -> Vec<(u32, Model)> {
        let part = |(count, component): &(u32, Component)| (*count, component.clone().into());
        self.components.iter().map(part).collect()
    }
}

/// To and from its description.
impl Model {
    /// The description that builds this model.
    pub fn spec(&self) -> ModelSpec {
        match self {
            Self::Ssmp(ssmp) => ModelSpec::Ssmp(ssmp.spec().clone()),
            Self::SelfSimilar(traffic) => ModelSpec::SelfSimilar(traffic.spec()),
            Self::Cyclic(cyclic) => ModelSpec::Cyclic(cyclic.spec()),
            Self::Superposition(mix) => {
                let part = |(count, model): (u32, Model)| PartSpec {
                    count,
                    model: model.spec(),
                };
                ModelSpec::Superposition {
                    parts: mix.parts().into_iter().map(part).collect(),
                }
            }
            Self::Map(map) => match map.spec().clone() {
                MapSpec::Mmpp { generator, rates } => ModelSpec::Mmpp { generator, rates },
                MapSpec::Circulant { jumps, rates } => ModelSpec::Cmpp { jumps, rates },
                MapSpec::General { d0, d1 } => ModelSpec::Map { d0, d1 },
            },
        }
    }

    fn build(spec: ModelSpec) -> Result<Self, ModelError> {
        Ok(match spec {
            ModelSpec::SelfSimilar(spec) => SelfSimilar::new(spec)?.into(),
            ModelSpec::Cyclic(spec) => Cyclic::from_spec(spec)?.into(),
            ModelSpec::Superposition { parts } => {
                let part = |(part, number): (PartSpec, usize)| match Self::build(part.model) {
                    Ok(model) => Ok((part.count, model)),
                    Err(cause) => Err(ModelError::InPart {
                        number,
                        cause: Box::new(cause),
                    }),
                };
                Self::try_superposition(parts.into_iter().zip(1..).map(part))?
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

impl TryFrom<ModelSpec> for Model {
    type Error = ModelError;

    /// Refuses a model that is too large as a whole before it builds any part.
    fn try_from(spec: ModelSpec) -> Result<Self, ModelError> {
        Footprint::of(&spec).check_memory()?;
        Self::build(spec)
    }
}

impl From<Model> for ModelSpec {
    fn from(model: Model) -> Self {
        model.spec()
    }
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.spec() == other.spec()
    }
}
