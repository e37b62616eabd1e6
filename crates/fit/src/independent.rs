//! Fits that take the gaps to be independent: Ding's GEO and GI, and Poisson.

use crate::refusal::Refusal;
use burstlab_model::{DistributionSpec, Ssmp};
use burstlab_stats::Measurements;

pub(super) fn poisson(measurements: &Measurements) -> Result<Ssmp, Refusal> {
    Ok(Ssmp::renewal(
        memoryless(measurements.summary().mean_gap, None),
        None,
    )?)
}

pub(super) fn geometric(measurements: &Measurements) -> Result<Ssmp, Refusal> {
    let Some(slot) = measurements.bins().slot() else {
        return Err(Refusal("the gaps are not small whole numbers of a slot; in continuous time GEO is the Poisson fit".to_owned()));
    };
    Ok(Ssmp::renewal(
        memoryless(measurements.summary().mean_gap, Some(slot)),
        Some(slot),
    )?)
}

pub(super) fn renewal(measurements: &Measurements) -> Result<Ssmp, Refusal> {
    let bins = measurements.bins();
    let counts: Vec<f64> = bins.bins().iter().map(|bin| bin.weight).collect();
    Ok(Ssmp::renewal(bins.distribution(&counts), bins.slot())?)
}

/// Geometric in slotted time (Ding's eq. 51), exponential in continuous time.
pub(super) fn memoryless(mean: f64, slot: Option<f64>) -> DistributionSpec {
    match slot {
        _ if mean == 0.0 => DistributionSpec::Constant(0.0),
        Some(_) => DistributionSpec::Geometric { mean },
        None => DistributionSpec::Exponential { mean },
    }
}
