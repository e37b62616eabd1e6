//! What a model will cost, estimated from its description before anything is built.
//!
//! A few kilobytes of compressed JSON can describe gigabytes of matrices, and each part can be
//! within its own limits while the whole is not.

#[cfg(test)]
mod tests;

use std::iter::Sum;
use std::ops::Add;

use crate::component::Component;
use crate::cycle::CycleSpec;
use crate::distribution::spec::DistributionSpec;
use crate::error::{MAX_STATES, ModelError, require};
use crate::spec::ModelSpec;
use crate::ssmp::SsmpSpec;
use burstlab_numeric::random::CategoricalSampler;

const MEGABYTE: f64 = 1e6;
/// For a built model with its samplers. It admits 32 MAPs of 512 states, and so bounds the time
/// to build as well, which grows as the cube of a part's states.
const MAX_BYTES: f64 = 560.0 * MEGABYTE;
/// For the tree that a JSON parser builds. Reading holds two such trees at once.
const MAX_JSON_BYTES: f64 = 256.0 * MEGABYTE;
/// Each source starts by inverting a function of its gaps' distribution, which evaluates every
/// term of a mixture about 40 times.
const MAX_START_TERMS: f64 = 2e6;

/// The small allocations of one part, state or distribution, whatever its size.
const OVERHEAD_BYTES: f64 = 640.0;
/// One entry of a table: its description, and two copies of its piece, tail sums and sampler.
const ENTRY_BYTES: f64 = 128.0;

/// The totals are floats so that they cannot overflow.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Footprint {
    bytes: f64,
    /// The terms of the largest mixture of each source, summed over all copies of all sources.
    start_terms: f64,
}

impl Footprint {
    pub fn of(spec: &ModelSpec) -> Self {
        match spec {
            ModelSpec::Ssmp(ssmp) => Self::of_ssmp(ssmp),
            ModelSpec::Mmpp { rates, .. } | ModelSpec::Cmpp { rates, .. } => {
                Self::of_map(rates.len())
            }
            ModelSpec::Map { d0, .. } => Self::of_map(d0.len()),
            ModelSpec::SelfSimilar(_) => Self::of_bytes(0.0),
            ModelSpec::Cyclic(it) => Self::of_cycle(&it.cycle) + Self::of_ssmp(&it.residual),
            ModelSpec::Superposition { parts } => parts
                .iter()
                .map(|part| Self::of(&part.model).copies(part.count))
                .sum(),
        }
    }

    pub fn of_component(component: &Component) -> Self {
        match component {
            Component::Ssmp(ssmp) => Self::of_ssmp(ssmp.spec()),
            Component::Map(map) => Self::of_map(map.d0().nrows()),
            Component::Cyclic(it) => {
                Self::of_cycle(it.cycle().spec()) + Self::of_ssmp(it.residual().spec())
            }
            // Its noise is large, but a superposition limits the number of these sources.
            Component::SelfSimilar(_) => Self::of_bytes(0.0),
        }
    }

    /// Copies share their memory, but each has to be started.
    pub fn copies(self, count: u32) -> Self {
        Self {
            start_terms: self.start_terms * f64::from(count),
            ..self
        }
    }

    pub fn check_memory(self) -> Result<(), ModelError> {
        require_within(self.bytes, MAX_BYTES)
    }

    pub fn check_start(self) -> Result<(), ModelError> {
        let name = "the number of mixture terms, over all copies of all sources,";
        let is_within = self.start_terms <= MAX_START_TERMS;
        require(is_within, name, self.start_terms, "at most 2,000,000").map(drop)
    }

    fn of_bytes(bytes: f64) -> Self {
        Self {
            bytes: bytes + OVERHEAD_BYTES,
            start_terms: 0.0,
        }
    }

    /// A chain with so many square matrices, and for each state a sampler over `sampled` of them.
    fn of_chain(states: usize, matrices: usize, sampled: usize) -> Self {
        // A larger chain is refused for its number of states, before it allocates anything.
        let states = states.min(MAX_STATES);
        let row = matrices * states * size_of::<f64>();
        let sampler = CategoricalSampler::bytes_for(sampled * states);
        Self::of_bytes(states as f64 * ((row + sampler) as f64 + OVERHEAD_BYTES))
    }

    /// D₀, D₁, the inverse of D₀, and about one more matrix in the description.
    fn of_map(states: usize) -> Self {
        Self::of_chain(states, 4, 2)
    }

    /// Two numbers for each step of the period.
    fn of_cycle(spec: &CycleSpec) -> Self {
        let steps = spec.days.len() as f64 * spec.rates.first().map_or(0, Vec::len) as f64;
        Self::of_bytes(steps * 2.0 * size_of::<f64>() as f64)
    }

    fn of_ssmp(spec: &SsmpSpec) -> Self {
        let mut total = Self::of_chain(spec.states.len(), 2, 1);
        for state in &spec.states {
            let jobs = state.jobs().iter();
            let gaps: Self = jobs
                .clone()
                .map(|job| Self::of_distribution(&job.gap))
                .sum();
            let sizes = jobs.filter_map(|job| job.size.as_ref());
            total.bytes += gaps.bytes + sizes.map(Self::of_distribution).sum::<Self>().bytes;
            total.start_terms = total.start_terms.max(gaps.start_terms);
        }
        total
    }

    fn of_distribution(spec: &DistributionSpec) -> Self {
        let term = |entries: usize| Self {
            start_terms: 1.0,
            ..Self::of_bytes(entries as f64 * ENTRY_BYTES)
        };
        match spec {
            DistributionSpec::Pmf(entries)
            | DistributionSpec::Table {
                values: entries, ..
            }
            | DistributionSpec::Quantiles { x: entries, .. } => term(entries.len()),
            DistributionSpec::Mixture { of, .. } => {
                Self::of_bytes(0.0) + of.iter().map(Self::of_distribution).sum()
            }
            DistributionSpec::Shifted { of, .. } => term(0) + Self::of_distribution(of),
            DistributionSpec::Constant(_)
            | DistributionSpec::Geometric { .. }
            | DistributionSpec::Exponential { .. }
            | DistributionSpec::Gamma { .. }
            | DistributionSpec::Weibull { .. }
            | DistributionSpec::Pareto { .. } => term(0),
        }
    }
}

impl Add for Footprint {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            bytes: self.bytes + other.bytes,
            start_terms: self.start_terms + other.start_terms,
        }
    }
}

impl Sum for Footprint {
    fn sum<I: Iterator<Item = Self>>(footprints: I) -> Self {
        footprints.fold(Self::default(), Add::add)
    }
}

/// Refuses JSON that would take too much memory to parse. Call it on a model file or a link first.
///
/// Models are read through trees of values, in which the two bytes of `0,` become 32. This only
/// counts punctuation, so it works on UTF-16 and on text that is not valid.
pub fn check_json_size(json: &[u8]) -> Result<(), ModelError> {
    // The sizes of a `serde_json::Value`, of its shortest list and of its smallest map.
    let tree_bytes = |byte: &u8| match byte {
        b',' => 32_u64,
        b'[' => 144,
        b'{' => 672,
        b':' => 64,
        _ => 0,
    };
    let total: u64 = json.iter().map(tree_bytes).sum();
    require_within(total as f64, MAX_JSON_BYTES)
}

fn require_within(bytes: f64, limit: f64) -> Result<(), ModelError> {
    match bytes <= limit {
        true => Ok(()),
        false => Err(ModelError::TooLarge {
            needed: (bytes / MEGABYTE).ceil() as u64,
            limit: (limit / MEGABYTE) as u64,
        }),
    }
}
