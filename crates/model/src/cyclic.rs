//! An SSMP whose rate follows a daily or weekly cycle.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use crate::cycle::{Cycle, CycleSpec};
use crate::error::ModelError;
use crate::process::{Arrival, Arrivals, GapStatistics, Process};
use crate::sample::GapSample;
use crate::ssmp::{Ssmp, SsmpSpec};
use burstlab_numeric::random::Random;
use burstlab_trace::SizeKind;

/// The unchecked description of a [`Cyclic`] model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CyclicSpec {
    pub cycle: CycleSpec,
    /// The arrivals once the cycle is taken out.
    pub residual: SsmpSpec,
}

/// An [`Ssmp`] that runs in a [`Cycle`]'s operational time. It has that SSMP's mean gap and mean
/// size, and every run of it starts on a Monday at 00:00.
///
/// Its other statistics of gaps come from a seeded sample, and its queues are simulated.
#[derive(Debug)]
pub struct Cyclic {
    cycle: Cycle,
    residual: Ssmp,
    sample: OnceLock<GapSample>,
}

impl Cyclic {
    pub fn new(cycle: Cycle, residual: Ssmp) -> Self {
        let sample = OnceLock::new();
        Self {
            cycle,
            residual,
            sample,
        }
    }

    pub(crate) fn from_spec(spec: CyclicSpec) -> Result<Self, ModelError> {
        Ok(Self::new(
            Cycle::new(spec.cycle)?,
            Ssmp::new(spec.residual)?,
        ))
    }

    pub fn spec(&self) -> CyclicSpec {
        CyclicSpec {
            cycle: self.cycle.spec().clone(),
            residual: self.residual.spec().clone(),
        }
    }

    pub fn cycle(&self) -> &Cycle {
        &self.cycle
    }

    pub fn residual(&self) -> &Ssmp {
        &self.residual
    }

    /// The wait from Monday 00:00 to the first arrival, and endless arrivals from there.
    pub(crate) fn after_instant(&self, random: Random) -> (f64, Arrivals<'_>) {
        let (gap, rest) = self.residual.after_instant(random);
        let start = std::iter::once(Arrival { size: 0.0, gap });
        let mut arrivals = self.cycle.apply(start.chain(rest));
        (
            arrivals.next().map_or(0.0, |start| start.gap),
            Box::new(arrivals),
        )
    }
}

impl Process for Cyclic {
    fn state_count(&self) -> usize {
        self.residual.state_count()
    }

    fn gaps(&self) -> &dyn GapStatistics {
        self.sample.get_or_init(|| GapSample::draw(self))
    }

    fn mean_gap(&self) -> f64 {
        self.residual.mean_gap()
    }

    fn mean_size(&self) -> Option<(SizeKind, f64)> {
        self.residual.mean_size()
    }

    fn memory(&self) -> f64 {
        self.residual.memory()
    }

    fn period(&self) -> Option<f64> {
        Some(self.cycle.period())
    }

    fn cost_per_arrival(&self) -> f64 {
        1.5
    }

    fn boxed_arrivals(&self, random: Random) -> Arrivals<'_> {
        Box::new(self.cycle.apply(self.residual.arrivals(random)))
    }
}
