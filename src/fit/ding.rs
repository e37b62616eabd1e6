//! The SSMP(2) fit in section 4 of Ding, "A Unified Correlated Input Process Model for
//! Telecommunication Networks". docs/methods.md lists where it departs from the paper.

use super::Refusal;
use super::independent::memoryless;
use crate::model::{Law, Ssmp};
use crate::numeric::units::format_number;
use crate::stats::{LocalCorrelation, Measurements};

const FEWEST_ARRIVALS: usize = 50;
/// Standard errors from 0 at which a correlation counts. It is high as many thresholds are tried.
const SIGNIFICANT: f64 = 4.0;
/// Below this many standard errors ρ₂/ρ₁ is noisy, and is weighted down by its variance.
const RELIABLE: f64 = 50.0;
/// Fewer expected pairs than this beyond a threshold, and its correlation is not near normal.
const FEWEST_PAIRS: f64 = 5.0;

/// SSMP(GI,GI).
pub(super) fn general_states(measurements: &Measurements) -> Result<Ssmp, Refusal> {
    with_states(measurements, |masses| measurements.bins().law(masses))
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
    law_of: impl Fn(&[f64]) -> Law,
) -> Result<Ssmp, Refusal> {
    let split = Split::measure(measurements)?;
    let gaps = split.masses.each_ref().map(|masses| law_of(masses));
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

/// What one threshold says about the two states.
struct Level {
    share: f64,
    /// √A(x) = √(P₁P₂) |F₁(x) − F₂(x)| (eq. 41).
    separation: f64,
    /// P₁ − P₂ times the sign of F₁(x) − F₂(x) (eqs. 43 and 45), and its standard error.
    imbalance: f64,
    noise: f64,
    /// w(x) dx of eq. 40; 0 where the correlation is not significant.
    weight: f64,
    /// Whether κ(x) lies between −1 and 1, as it must for two states.
    in_range: bool,
}

impl Split {
    fn measure(measurements: &Measurements) -> Result<Self, Refusal> {
        Refusal::unless_enough(measurements, FEWEST_ARRIVALS)?;
        Self::new(
            measurements.local_correlations(),
            measurements.summary().arrivals as f64,
        )
    }

    /// From the measures at the thresholds between bins, taken over so many `samples`.
    fn new(measures: &[LocalCorrelation], samples: f64) -> Result<Self, Refusal> {
        let weights = significant_weights(measures, samples)?;
        let correlation = chain_correlation(measures, &weights, samples)?;
        let level = |(measure, &weight)| Level::new(measure, weight, correlation, samples);
        let levels: Vec<Level> = measures.iter().zip(&weights).map(level).collect();

        let signs = signs(&levels);
        let imbalance = imbalance(&levels, &signs);
        // With negative κ the commoner state must be left often enough to keep up.
        let first_share = (0.5 * (1.0 + imbalance)).min((1.0 - correlation).recip());
        let spread = (first_share * (1.0 - first_share)).sqrt();

        // Eqs. 47 and 48, clipped so that the states always add up to the measured distribution:
        // that keeps the mean, which clipping each on its own does not.
        let mut masses = [Vec::new(), Vec::new()];
        let (mut below, mut first_below) = (0.0, 0.0);
        let targets = levels.iter().zip(&signs).map(|(level, sign)| {
            let target = first_share * level.share + sign * spread * level.separation;
            (
                level.share,
                target
                    .min(first_share)
                    .max(first_share - (1.0 - level.share)),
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

impl Level {
    fn new(measure: &LocalCorrelation, weight: f64, correlation: f64, samples: f64) -> Self {
        let share = measure.share;
        let a = (measure.first * measure.variance() / correlation).max(0.0);
        if a == 0.0 {
            return Self {
                share,
                separation: 0.0,
                imbalance: 0.0,
                noise: 0.0,
                weight: 0.0,
                in_range: false,
            };
        }
        let b = ((measure.triple - share.powi(3)) / (correlation * a) - 2.0 * share) / correlation;
        let scale = (4.0 * a + (share - b).powi(2)).sqrt();
        // Three short gaps in a row come by chance, and in runs as long as the states last.
        let triple_variance = measure.variance().powi(3)
            + measure.variance() * measure.first.powi(2) / (1.0 - correlation.abs());
        let noise = (triple_variance / samples).sqrt() / (correlation.powi(2) * a * scale);
        Self {
            share,
            separation: a.sqrt(),
            imbalance: (share - b) / scale,
            noise,
            weight,
            in_range: measure.second.abs() < measure.first.abs(),
        }
    }
}

/// The weights of eq. 40 at the thresholds whose correlation stands out from noise.
fn significant_weights(measures: &[LocalCorrelation], samples: f64) -> Result<Vec<f64>, Refusal> {
    let noise = SIGNIFICANT / samples.sqrt();
    let is_reliable = |measure: &LocalCorrelation| {
        samples * measure.share.min(1.0 - measure.share).powi(2) >= FEWEST_PAIRS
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

/// The sign of F₁ − F₂ at each level.
///
/// Eq. 44 decides level by level, and flips at random when P₁ ≈ P₂. Here all levels vote. Only a
/// stretch between places where F₁ and F₂ can cross may differ, and only on clear evidence.
fn signs(levels: &[Level]) -> Vec<f64> {
    let imbalance = vote(levels, |level| level.imbalance.abs());
    let common = vote(levels, |level| {
        f64::from(level.in_range) * level.imbalance.signum()
    })
    .signum();

    let steepest = ((1.0 + imbalance) / (1.0 - imbalance).max(1e-3)).sqrt();
    let separation = |index: usize| {
        levels
            .get(index)
            .filter(|level| level.weight > 0.0)
            .map_or(0.0, |level| level.separation)
    };
    let is_dip = |index: usize| {
        index > 0 && separation(index) <= separation(index - 1).min(separation(index + 1))
    };
    let can_cross_before = |index: usize| {
        let reach = steepest * (levels[index].share - levels[index - 1].share) * (1.0 + 1e-9);
        (is_dip(index - 1) || is_dip(index)) && separation(index - 1) + separation(index) <= reach
    };
    let mut signs: Vec<f64> = Vec::new();
    for end in (1..=levels.len()).filter(|&end| end == levels.len() || can_cross_before(end)) {
        let stretch = &levels[signs.len()..end];
        let own = vote(stretch, |level| level.imbalance);
        let sign = match stretch.iter().any(|level| level.weight > 0.0) {
            false => 0.0,
            true if own.abs() > SIGNIFICANT * vote(stretch, |level| level.noise) => own.signum(),
            true => common,
        };
        signs.resize(end, sign);
    }
    // A level too faint to vote follows the straight line between the nearest that can.
    let voters: Vec<usize> = (0..levels.len())
        .filter(|&index| signs[index] != 0.0)
        .collect();
    let settle = |index: usize| {
        let next = voters.partition_point(|&voter| voter < index);
        let [before, after] =
            [next.saturating_sub(1), next.min(voters.len() - 1)].map(|at| voters[at]);
        let pull = |voter: usize, other: usize| {
            signs[voter]
                * levels[voter].separation
                * (levels[other].share - levels[index].share).abs()
        };
        if signs[index] != 0.0 {
            signs[index]
        } else {
            (pull(before, after) + pull(after, before)).signum()
        }
    };
    (0..levels.len()).map(settle).collect()
}

/// |P₁ − P₂|. Eq. 45 averages absolute values, which turns noise into imbalance. That is kept only
/// where some level clearly contradicts its sign, so that the trace is no SSMP(2) anyway.
fn imbalance(levels: &[Level], signs: &[f64]) -> f64 {
    let signed = || {
        levels
            .iter()
            .zip(signs)
            .filter(|(level, _)| level.weight > 0.0)
            .map(|(level, sign)| (level, sign * level.imbalance))
    };
    if signed().any(|(level, imbalance)| imbalance < -SIGNIFICANT * level.noise) {
        return vote(levels, |level| level.imbalance.abs());
    }
    average(signed().map(|(level, imbalance)| (level.weight / level.noise.powi(2), imbalance)))
        .abs()
}

fn vote(levels: &[Level], of: impl Fn(&Level) -> f64) -> f64 {
    average(levels.iter().map(|level| (level.weight, of(level))))
}

/// The mean of (weight, value) pairs; 0 if there is no weight.
fn average(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (weights, sum) = pairs.fold((0.0, 0.0), |(weights, sum), (weight, value)| {
        (weights + weight, sum + weight * value)
    });
    if weights > 0.0 { sum / weights } else { 0.0 }
}

#[cfg(test)]
mod tests;
