//! Arrival models: valid by construction, with their theoretical curves and seeded generators.

mod counts;
mod distribution;
mod error;
mod law;
mod map;
mod pieces;
mod sample;
mod self_similar;
mod sources;
mod spec;
mod ssmp;
mod state;
mod superposition;
#[cfg(test)]
mod tests;
mod two_state;

use std::sync::Arc;

use nalgebra::DMatrix;

pub use counts::CountMoments;
pub use distribution::Distribution;
pub use error::{MAX_STATES, ModelError};
pub use law::{Bin, DistributionSpec};
pub use map::{Map, MapSpec};
pub use self_similar::{SelfSimilar, SelfSimilarSpec};
pub use sources::{SourceKind, source, sources};
pub use spec::{ModelSpec, PartSpec};
pub use ssmp::{Ssmp, SsmpSpec};
pub use state::{Job, JobSpec, State, StateSpec};
pub use superposition::Superposition;
pub use two_state::{Mmpp2, Ssmp2};

use burstlab_numeric::markov::mixing_steps;
use burstlab_numeric::random::{Random, stream};
use burstlab_trace::{SizeKind, Trace, TraceError};
use sample::Gaps;

/// One job: its size (0 where the model has none) and the seconds until the next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Arrival {
    pub size: f64,
    pub gap: f64,
}

/// A checked model of any kind. Cheap to clone.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
#[serde(try_from = "ModelSpec", into = "ModelSpec")]
pub enum Model {
    Ssmp(Arc<Ssmp>),
    Map(Arc<Map>),
    Superposition(Arc<Superposition>),
    SelfSimilar(Arc<SelfSimilar>),
}

type Arrivals<'a> = Box<dyn Iterator<Item = Arrival> + Send + 'a>;

/// Where a model's figures about its gaps come from.
enum Basis<'a> {
    Ssmp(&'a Ssmp),
    Map(&'a Map),
    Sample(Gaps<'a>),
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
    pub fn as_ssmp(&self) -> Option<&Ssmp> {
        if let Self::Ssmp(ssmp) = self {
            Some(ssmp)
        } else {
            None
        }
    }

    pub fn as_map(&self) -> Option<&Map> {
        if let Self::Map(map) = self {
            Some(map)
        } else {
            None
        }
    }

    /// Whether its figures about gaps are exact. If not, all but the mean come from a seeded sample.
    pub fn has_theory(&self) -> bool {
        matches!(self, Self::Ssmp(_) | Self::Map(_))
    }

    fn basis(&self) -> Basis<'_> {
        match self {
            Self::Ssmp(ssmp) => Basis::Ssmp(ssmp),
            Self::Map(map) => Basis::Map(map),
            Self::Superposition(mix) => Basis::Sample(mix.sample.of(self)),
            Self::SelfSimilar(traffic) => Basis::Sample(traffic.sample.of(self)),
        }
    }

    /// For a superposition, the sum over its kinds of source. Self-similar traffic has none.
    pub fn state_count(&self) -> usize {
        match self {
            Self::Ssmp(ssmp) => ssmp.states().len(),
            Self::Map(map) => map.d0().nrows(),
            Self::Superposition(mix) => mix.parts().iter().map(|part| part.1.state_count()).sum(),
            Self::SelfSimilar(_) => 0,
        }
    }

    /// The length of the slots that a discrete model counts.
    pub fn slot(&self) -> Option<f64> {
        match self {
            Self::Superposition(mix) => mix.slot(),
            _ => self.as_ssmp()?.spec().slot,
        }
    }

    pub fn mean_gap(&self) -> f64 {
        match self {
            Self::Ssmp(ssmp) => ssmp.gap_moment(1),
            Self::Map(map) => map.gap_moment(1),
            Self::Superposition(mix) => mix.rate().recip(),
            Self::SelfSimilar(traffic) => traffic.spec().rate.recip(),
        }
    }

    /// E gapᵏ for `order` k from 1 to 3; infinite where a tail is too heavy.
    pub fn gap_moment(&self, order: i32) -> f64 {
        match self.basis() {
            Basis::Ssmp(ssmp) => ssmp.gap_moment(order),
            Basis::Map(map) => map.gap_moment(order),
            Basis::Sample(gaps) => gaps.moment(order),
        }
    }

    pub fn gap_variance(&self) -> f64 {
        (self.gap_moment(2) - self.gap_moment(1).powi(2)).max(0.0)
    }

    /// P(gap > x).
    pub fn gap_survival(&self, x: f64) -> f64 {
        self.gap_survivals(&[x])[0]
    }

    /// The same at many x, which for a MAP is much faster than one by one.
    pub fn gap_survivals(&self, xs: &[f64]) -> Vec<f64> {
        match self.basis() {
            Basis::Ssmp(ssmp) => xs.iter().map(|&x| ssmp.gap_survival(x)).collect(),
            Basis::Map(map) => map.gap_survivals(xs),
            Basis::Sample(gaps) => xs.iter().map(|&x| gaps.survival(x)).collect(),
        }
    }

    /// The correlation of gaps that lie `lags` apart (rising, from 1); 0 for constant gaps.
    pub fn autocorrelation(&self, lags: &[usize]) -> Vec<f64> {
        let covariances = match self.basis() {
            Basis::Ssmp(ssmp) => ssmp.autocovariance(lags),
            Basis::Map(map) => map.autocovariance(lags),
            Basis::Sample(gaps) => gaps.autocovariance(lags),
        };
        let variance = self.gap_variance();
        let varies = variance > 1e-12 * self.mean_gap().powi(2);
        covariances
            .iter()
            .map(|covariance| if varies { covariance / variance } else { 0.0 })
            .collect()
    }

    /// What the sizes measure and their mean, if arrivals have sizes.
    pub fn mean_size(&self) -> Option<(SizeKind, f64)> {
        match self {
            Self::Superposition(mix) => mix.mean_size(),
            _ => self.as_ssmp()?.mean_size(),
        }
    }

    /// Roughly how many arrivals it takes the model to forget its state.
    pub fn memory(&self) -> f64 {
        match self {
            Self::Ssmp(ssmp) => mixing_steps(ssmp.transitions(), ssmp.shares()),
            Self::Map(map) => map.memory(),
            Self::Superposition(mix) => mix.memory(),
            Self::SelfSimilar(traffic) => traffic.memory(),
        }
    }

    /// The work of generating one arrival, where an SSMP's is 1.
    pub fn cost_per_arrival(&self) -> f64 {
        match self {
            Self::Ssmp(_) => 1.0,
            Self::Map(map) => map.moves_per_arrival(),
            Self::Superposition(mix) => mix.cost_per_arrival(),
            Self::SelfSimilar(traffic) => 1.0 + 5.0 / traffic.arrivals_per_interval(),
        }
    }

    /// Endless arrivals, from the stationary state.
    pub fn arrivals(&self, random: Random) -> Arrivals<'_> {
        match self {
            Self::Ssmp(ssmp) => Box::new(ssmp.arrivals(random)),
            Self::Map(map) => Box::new(map.arrivals(random)),
            Self::Superposition(mix) => Box::new(mix.arrivals(random)),
            Self::SelfSimilar(traffic) => Box::new(traffic.after_instant(random).1),
        }
    }

    /// The wait from a random instant to the first arrival, and endless arrivals from there.
    fn after_instant(&self, random: Random) -> (f64, Arrivals<'_>) {
        fn boxed<'a>(
            (wait, arrivals): (f64, impl Iterator<Item = Arrival> + Send + 'a),
        ) -> (f64, Arrivals<'a>) {
            (wait, Box::new(arrivals))
        }
        match self {
            Self::Ssmp(ssmp) => boxed(ssmp.after_instant(random)),
            Self::Map(map) => boxed(map.after_instant(random)),
            Self::SelfSimilar(traffic) => boxed(traffic.after_instant(random)),
            Self::Superposition(_) => {
                unreachable!("a superposition's parts are flattened when it is built")
            }
        }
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

/// A square matrix, row by row.
fn matrix(size: usize, entry: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    (0..size)
        .map(|row| (0..size).map(|column| entry(row, column)).collect())
        .collect()
}

/// A matrix as it is written down.
pub fn rows_of(matrix: &DMatrix<f64>) -> Vec<Vec<f64>> {
    let rows = matrix.row_iter();
    rows.map(|row| row.iter().copied().collect()).collect()
}
