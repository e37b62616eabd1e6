//! Arrival models: valid by construction, with their theoretical curves and seeded generators.

mod component;
mod counts;
mod cycle;
mod cyclic;
mod distribution;
pub mod edit;
mod error;
mod footprint;
mod map;
mod matrix;
mod model;
mod process;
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

pub use counts::CountMoments;
pub use cycle::{Cycle, CycleSpec, DAY};
pub use cyclic::{Cyclic, CyclicSpec};
pub use distribution::shape::Distribution;
pub use distribution::spec::{Bin, DistributionSpec};
pub use error::{MAX_STATES, ModelError};
pub use footprint::check_json_size;
pub use map::{Map, MapSpec};
pub use matrix::rows_of;
pub use model::Model;
pub use process::Arrival;
pub use self_similar::{SelfSimilar, SelfSimilarSpec};
pub use sources::kind::SourceKind;
pub use sources::{source, sources};
pub use spec::{ModelSpec, PartSpec};
pub use ssmp::{Ssmp, SsmpSpec};
pub use state::{Job, JobSpec, State, StateSpec};
pub use superposition::Superposition;
pub use two_state::{Mmpp2, Ssmp2};
