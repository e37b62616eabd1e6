//! A quick search for the best design, and a thorough one if that ends poorly.

use std::ops::Deref;

use super::binned::BinnedTrace;
use super::built::BuiltCandidates;
use super::designs::Design;
use super::halving::SuccessiveHalving;
use super::targets;
use super::trial::{Candidate, Refined};
use crate::baseline::ReplayBaseline;
use crate::parts::{Fitting, Staged};
use crate::refusal::Refusal;
use crate::sizes::SizeBins;
use burstlab_model::Model;
use burstlab_stats::Measurements;
use burstlab_work::Progress;

pub(super) const MIN_ARRIVALS: usize = 100;

/// The highest cost at which the quick search's result is accepted: errors of about 15%.
const MAX_QUICK_COST: f64 = 0.02;
/// The replay of a shorter trace than this is noisier, so that cost is raised in proportion.
const AMPLE_ARRIVALS: f64 = 5000.0;
/// The thorough search's model is larger and slower to solve, so it is kept only if its cost is
/// below this fraction of the quick one's.
const MAX_COST_RATIO: f64 = 0.8;

/// The quick search's result is also accepted if its errors are below the factor `tolerance`.
pub(crate) fn fitting<'a>(
    measurements: impl Deref<Target = Measurements> + Send + 'a,
    tolerance: f64,
    progress: Progress,
) -> Result<Fitting<'a>, Refusal> {
    Refusal::require_arrivals(&measurements, MIN_ARRIVALS)?;
    let (trace, search) = (measurements.trace(), SuccessiveHalving::QUICK);
    let (arrivals, sizes) = (trace.arrivals(), SizeBins::of(trace));
    let baseline = targets::baseline(trace).map_err(|error| Refusal(error.to_string()))?;
    let families = search.families(&baseline, arrivals, sizes.is_some());
    let mut candidates = BuiltCandidates::default();
    for (built, family) in families.iter().enumerate() {
        progress(search.progress_after(built, families.len()));
        candidates.extend(family, BinnedTrace::new(&measurements, sizes.as_ref()));
    }
    let quick = search.run(&families, &candidates, &baseline, arrivals);
    let best = quick.and_then(move |quick| {
        let cost = quick.as_ref().map_or(f64::INFINITY, |it| it.cost);
        let usual = MAX_QUICK_COST * (AMPLE_ARRIVALS / arrivals as f64).max(1.0);
        if cost <= usual.max(libm::log(tolerance).powi(2)) {
            return Staged::Finished(quick);
        }
        // Binned again, as keeping the bins through the quick search would cost a byte an arrival.
        let sizes = SizeBins::of(measurements.trace());
        let thorough = ThoroughSearch {
            families: SuccessiveHalving::THOROUGH.families(&baseline, arrivals, sizes.is_some()),
            measurements,
            sizes,
            baseline,
            candidates,
        };
        let is_better = move |it: &Refined| it.cost < MAX_COST_RATIO * cost;
        thorough
            .continue_from(0)
            .map(move |found| found.filter(is_better).or(quick))
    });
    Ok(best.map(model))
}

/// What the thorough search carries from one step to the next.
struct ThoroughSearch<M> {
    measurements: M,
    sizes: Option<SizeBins>,
    baseline: ReplayBaseline,
    families: Vec<Vec<Design>>,
    candidates: BuiltCandidates,
}

impl<'a, M: Deref<Target = Measurements> + Send + 'a> ThoroughSearch<M> {
    /// Builds the candidates of each family after the first `built`, then runs the rounds.
    ///
    /// Only the worker that holds the trace can build them, and it also schedules all other work.
    /// So it pauses before each family, which also reports the progress.
    fn continue_from(mut self, built: usize) -> Staged<'a, Option<Refined>> {
        let (search, count) = (SuccessiveHalving::THOROUGH, self.families.len());
        if built == count {
            let arrivals = self.measurements.trace().arrivals();
            return search.run(&self.families, &self.candidates, &self.baseline, arrivals);
        }
        Staged::pause((), search.progress_after(built, count)).and_then(move |()| {
            let family = &self.families[built];
            self.candidates.extend(
                family,
                BinnedTrace::new(&self.measurements, self.sizes.as_ref()),
            );
            self.continue_from(built + 1)
        })
    }
}

fn model(best: Option<Refined>) -> Result<Model, Refusal> {
    let best = best.ok_or_else(|| {
        Refusal("no labelling of this trace gave a queue that could be solved".to_owned())
    })?;
    let Candidate { tables, flows } = best.candidate;
    Ok(tables.sorted_model(&flows.transitions())?.into())
}
