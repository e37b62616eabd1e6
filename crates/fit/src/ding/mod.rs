//! The SSMP(2) fit in section 4 of Ding, "A Unified Correlated Input Process Model for
//! Telecommunication Networks". docs/methods.md lists where it departs from the paper.

mod thresholds;

use crate::independent::memoryless;
use crate::refusal::Refusal;
use burstlab_model::{DistributionSpec, Ssmp};
use burstlab_numeric::units::format_number;
use burstlab_stats::{LocalCorrelation, Measurements};
use thresholds::{SIGNIFICANT, Threshold, average, imbalance, signs};

const MIN_ARRIVALS: usize = 50;
/// Below this many standard errors ρ₂/ρ₁ is noisy, and is weighted down by its variance.
const RELIABLE: f64 = 50.0;
/// Fewer expected pairs than this beyond a threshold, and its correlation is not near normal.
const MIN_PAIRS: f64 = 5.0;

/// SSMP(GI,GI).
pub(super) fn general_states(measurements: &Measurements) -> Result<Ssmp, Refusal> {
    with_states(measurements, |masses| {
        measurements.bins().distribution(masses)
    })
}

/// SSMP(GEO,GEO), which in continuous time has exponential states.
pub(super) fn memoryless_states(measurements: &Measurements) -> Result<Ssmp, Refusal> {
    let bins = measurements.bins();
    with_states(measurements, |masses| {
        let time: f64 = masses
            .iter()
            .zip(bins.bins())
            .map(|(mass, bin)| mass * bin.mean)
            .sum();
        memoryless(time / masses.iter().sum::<f64>(), bins.slot())
    })
}

fn with_states(
    measurements: &Measurements,
    distribution_of: impl Fn(&[f64]) -> DistributionSpec,
) -> Result<Ssmp, Refusal> {
    let split = Split::measure(measurements)?;
    let gaps = split
        .masses
        .each_ref()
        .map(|masses| distribution_of(masses));
    Ok(Ssmp::two_state(
        split.first_share,
        split.correlation,
        gaps,
        measurements.bins().slot(),
    )?)
}

/// The gaps' distribution, shared out between two states.
#[derive(Debug)]
struct Split {
    /// κ.
    correlation: f64,
    /// P₁, which is at least a half.
    first_share: f64,
    /// For each state, the probability of being in it with a gap in each bin.
    masses: [Vec<f64>; 2],
}

impl Split {
    fn measure(measurements: &Measurements) -> Result<Self, Refusal> {
        Refusal::require_arrivals(measurements, MIN_ARRIVALS)?;
        Self::new(
            measurements.local_correlations(),
            measurements.summary().arrivals as f64,
        )
    }

    /// From the measures at the thresholds between bins, taken over so many `samples`.
    fn new(measures: &[LocalCorrelation], samples: f64) -> Result<Self, Refusal> {
        let weights = significant_weights(measures, samples)?;
        let correlation = chain_correlation(measures, &weights, samples)?;
        let threshold = |(measure, &weight)| Threshold::new(measure, weight, correlation, samples);
        let thresholds: Vec<Threshold> = measures.iter().zip(&weights).map(threshold).collect();

        let signs = signs(&thresholds);
        let imbalance = imbalance(&thresholds, &signs);
        // With negative κ the commoner state must be left often enough to keep up.
        let first_share = (0.5 * (1.0 + imbalance)).min((1.0 - correlation).recip());
        let spread = (first_share * (1.0 - first_share)).sqrt();

        // Eqs. 47 and 48, clipped so that the states always add up to the measured distribution:
        // that keeps the mean, which clipping each on its own does not.
        let mut masses = [Vec::new(), Vec::new()];
        let (mut below, mut first_below) = (0.0, 0.0);
        let targets = thresholds.iter().zip(&signs).map(|(threshold, sign)| {
            let target = first_share * threshold.share + sign * spread * threshold.separation;
            (
                threshold.share,
                target
                    .min(first_share)
                    .max(first_share - (1.0 - threshold.share)),
            )
        });
        for (share, target) in targets.chain([(1.0, first_share)]) {
            let mass = (share - below).max(0.0);
            let first = (target - first_below).clamp(0.0, mass);
            masses[0].push(first);
            masses[1].push(mass - first);
            (below, first_below) = (share, first_below + first);
        }
        let commoner = first_below.max(1.0 - first_below);
        if commoner > 1.0 - 1e-9 {
            return Err(Refusal(
                "the second state would hold none of the arrivals".to_owned(),
            ));
        }
        let correlation = correlation.max(1.0 - (1.0 - 1e-12) / commoner);
        Ok(Self {
            correlation,
            first_share: first_below,
            masses,
        })
    }
}

/// The weights of eq. 40 at the thresholds whose correlation stands out from noise.
fn significant_weights(measures: &[LocalCorrelation], samples: f64) -> Result<Vec<f64>, Refusal> {
    let noise = SIGNIFICANT / samples.sqrt();
    let is_reliable = |measure: &LocalCorrelation| {
        samples * measure.share.min(1.0 - measure.share).powi(2) >= MIN_PAIRS
    };
    let weight = |(index, measure): (usize, &LocalCorrelation)| {
        let width = match measures
            .get(index + 1)
            .or(index.checked_sub(1).map(|before| &measures[before]))
        {
            Some(neighbour) => (neighbour.threshold - measure.threshold).abs(),
            None => 1.0,
        };
        if is_reliable(measure) && measure.first.abs() > noise {
            measure.variance() * width
        } else {
            0.0
        }
    };
    let weights: Vec<f64> = measures.iter().enumerate().map(weight).collect();
    if weights.iter().any(|&weight| weight > 0.0) {
        return Ok(weights);
    }
    let reliable = measures.iter().filter(|measure| is_reliable(measure));
    Err(Refusal(format!(
        "successive gaps show no correlation: the largest local correlation is {}, and chance alone gives up to {}",
        format_number(
            reliable
                .map(|measure| measure.first.abs())
                .fold(0.0, f64::max)
        ),
        format_number(noise)
    )))
}

/// κ (eqs. 38 to 40). An SSMP(2) has ρ₁ of one sign, which κ shares; the weightier sign is kept.
fn chain_correlation(
    measures: &[LocalCorrelation],
    weights: &[f64],
    samples: f64,
) -> Result<f64, Refusal> {
    let weighted = || {
        weights
            .iter()
            .copied()
            .zip(measures)
            .filter(|(weight, _)| *weight > 0.0)
    };
    let sign =
        average(weighted().map(|(weight, measure)| (weight, measure.first.signum()))).signum();
    let ratios = || {
        let agreeing = weighted().filter(|(_, measure)| measure.first * sign > 0.0);
        agreeing.map(|(weight, measure)| {
            let trust = (measure.first * samples.sqrt() / RELIABLE).powi(2).min(1.0);
            (weight * trust, measure.second / measure.first)
        })
    };
    let in_range = || ratios().filter(|(_, ratio)| ratio * sign > 0.0 && ratio.abs() < 1.0);
    if in_range().next().is_some() {
        return Ok(average(in_range()));
    }
    Err(Refusal(format!(
        "κ = ρ₂/ρ₁ is out of range: it is {}, and with {} correlation two states need it between {}",
        format_number(average(ratios())),
        if sign > 0.0 { "positive" } else { "negative" },
        if sign > 0.0 { "0 and 1" } else { "−1 and 0" },
    )))
}

#[cfg(test)]
mod tests;
