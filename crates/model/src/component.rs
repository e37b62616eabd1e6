//! One source of a superposition.

use std::sync::Arc;

use crate::cyclic::Cyclic;
use crate::map::Map;
use crate::process::{Arrivals, Process, process_by_variant};
use crate::self_similar::SelfSimilar;
use crate::ssmp::Ssmp;
use burstlab_numeric::random::Random;

/// Any model but a superposition, since nested ones are flattened.
#[derive(Clone, Debug)]
pub(crate) enum Component {
    Ssmp(Arc<Ssmp>),
    Map(Arc<Map>),
    SelfSimilar(Arc<SelfSimilar>),
    Cyclic(Arc<Cyclic>),
}

process_by_variant!(Component: Ssmp, Map, SelfSimilar, Cyclic);

impl Component {
    /// The wait from a random instant to the first arrival, and endless arrivals from there.
    pub fn after_instant(&self, random: Random) -> (f64, Arrivals<'_>) {
        match self {
            Self::Ssmp(ssmp) => ssmp.after_instant(random),
            Self::Map(map) => map.after_instant(random),
            Self::SelfSimilar(traffic) => traffic.after_instant(random),
            Self::Cyclic(cyclic) => cyclic.after_instant(random),
        }
    }

    /// Whether it counts slots of this length, and every gap is a whole number of them.
    pub fn keeps_to(&self, slot: f64) -> bool {
        let Self::Ssmp(ssmp) = self else {
            return false;
        };
        let mut gaps = ssmp.states().iter().map(|state| state.gap());
        ssmp.slot() == Some(slot) && gaps.all(|gap| gap.is_on_lattice(slot))
    }
}
