//! What each threshold says about the two states, and the thresholds' vote on P₁ and on which
//! state has the shorter gaps.

use burstlab_stats::LocalCorrelation;

/// Standard errors from 0 at which a correlation counts. It is high as many thresholds are tried.
pub(super) const SIGNIFICANT: f64 = 4.0;

/// What one threshold says about the two states.
pub(super) struct Threshold {
    pub share: f64,
    /// √A(x) = √(P₁P₂) |F₁(x) − F₂(x)| (eq. 41).
    pub separation: f64,
    /// P₁ − P₂ times the sign of F₁(x) − F₂(x) (eqs. 43 and 45), and its standard error.
    imbalance: f64,
    noise: f64,
    /// w(x) dx of eq. 40; 0 where the correlation is not significant.
    weight: f64,
    /// Whether κ(x) lies between −1 and 1, as it must for two states.
    in_range: bool,
}

impl Threshold {
    pub fn new(measure: &LocalCorrelation, weight: f64, correlation: f64, samples: f64) -> Self {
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

/// The sign of F₁ − F₂ at each threshold.
///
/// Eq. 44 decides at each threshold, and flips at random when P₁ ≈ P₂. Here all thresholds vote.
/// Only a segment between places where F₁ and F₂ can cross may differ, and only on clear evidence.
pub(super) fn signs(thresholds: &[Threshold]) -> Vec<f64> {
    let imbalance = vote(thresholds, |threshold| threshold.imbalance.abs());
    let common = vote(thresholds, |threshold| {
        f64::from(threshold.in_range) * threshold.imbalance.signum()
    })
    .signum();

    let steepest = ((1.0 + imbalance) / (1.0 - imbalance).max(1e-3)).sqrt();
    let separation = |index: usize| {
        thresholds
            .get(index)
            .filter(|threshold| threshold.weight > 0.0)
            .map_or(0.0, |threshold| threshold.separation)
    };
    let is_dip = |index: usize| {
        index > 0 && separation(index) <= separation(index - 1).min(separation(index + 1))
    };
    let can_cross_before = |index: usize| {
        let reach =
            steepest * (thresholds[index].share - thresholds[index - 1].share) * (1.0 + 1e-9);
        (is_dip(index - 1) || is_dip(index)) && separation(index - 1) + separation(index) <= reach
    };
    let mut signs: Vec<f64> = Vec::new();
    for end in
        (1..=thresholds.len()).filter(|&end| end == thresholds.len() || can_cross_before(end))
    {
        let segment = &thresholds[signs.len()..end];
        let own = vote(segment, |threshold| threshold.imbalance);
        let sign = match segment.iter().any(|threshold| threshold.weight > 0.0) {
            false => 0.0,
            true if own.abs() > SIGNIFICANT * vote(segment, |threshold| threshold.noise) => {
                own.signum()
            }
            true => common,
        };
        signs.resize(end, sign);
    }
    // A threshold without a significant correlation follows the straight line between the
    // nearest that have one.
    let voters: Vec<usize> = (0..thresholds.len())
        .filter(|&index| signs[index] != 0.0)
        .collect();
    let settle = |index: usize| {
        let next = voters.partition_point(|&voter| voter < index);
        let [before, after] =
            [next.saturating_sub(1), next.min(voters.len() - 1)].map(|at| voters[at]);
        let pull = |voter: usize, other: usize| {
            signs[voter]
                * thresholds[voter].separation
                * (thresholds[other].share - thresholds[index].share).abs()
        };
        if signs[index] != 0.0 {
            signs[index]
        } else {
            (pull(before, after) + pull(after, before)).signum()
        }
    };
    (0..thresholds.len()).map(settle).collect()
}

/// |P₁ − P₂|. Eq. 45 averages absolute values, which turns noise into imbalance. That is kept only
/// where some threshold clearly contradicts its sign, so that the trace is no SSMP(2) anyway.
pub(super) fn imbalance(thresholds: &[Threshold], signs: &[f64]) -> f64 {
    let signed = || {
        thresholds
            .iter()
            .zip(signs)
            .filter(|(threshold, _)| threshold.weight > 0.0)
            .map(|(threshold, sign)| (threshold, sign * threshold.imbalance))
    };
    if signed().any(|(threshold, imbalance)| imbalance < -SIGNIFICANT * threshold.noise) {
        return vote(thresholds, |threshold| threshold.imbalance.abs());
    }
    average(
        signed()
            .map(|(threshold, imbalance)| (threshold.weight / threshold.noise.powi(2), imbalance)),
    )
    .abs()
}

fn vote(thresholds: &[Threshold], of: impl Fn(&Threshold) -> f64) -> f64 {
    average(
        thresholds
            .iter()
            .map(|threshold| (threshold.weight, of(threshold))),
    )
}

/// The mean of (weight, value) pairs; 0 if there is no weight.
pub(super) fn average(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (weights, sum) = pairs.fold((0.0, 0.0), |(weights, sum), (weight, value)| {
        (weights + weight, sum + weight * value)
    });
    if weights > 0.0 { sum / weights } else { 0.0 }
}
