//! Choosing a slot, and rounding distributions onto it without shifting their mean.

use super::flow::{Flow, Kind};
use burstlab_model::Distribution;

/// How far a model's slot is divided or multiplied in search of one that fits the service too.
const MAX_PARTS: u32 = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Lattice {
    /// In seconds.
    pub slot: f64,
    /// Whether all gaps and services are whole numbers of slots, so that nothing is rounded.
    pub exact: bool,
    /// Steps of up to twice this many slots are kept as they are. Longer ones are rounded to a
    /// grid with this many points to each doubling. A power of two.
    pub dense: i64,
    /// The same for service times, where they are too many to list.
    pub service_dense: i64,
}

impl Lattice {
    /// Whether much of the work sits on separate values that this lattice does not tell apart.
    /// A solution then smooths over steps in the distribution, and its coarse twin does the same.
    pub fn blurs_steps(&self, flow: &Flow) -> bool {
        const NOTABLE: f64 = 0.02;
        let of_kind =
            |kind: &Kind| flow.rate_of(kind) * kind.gap.coincidence() * kind.service.coincidence();
        !self.resolves(flow) && flow.kinds.iter().map(of_kind).sum::<f64>() > NOTABLE
    }

    /// Whether it is the flow's own, and coarse enough for single levels to be told apart.
    pub fn resolves(&self, flow: &Flow) -> bool {
        self.exact && flow.mean_service <= 256.0 * self.slot
    }

    /// The flow's own lattice if it has one; otherwise so many slots to a mean service.
    pub fn choose(flow: &Flow, slots_per_service: f64, dense: i64) -> Self {
        let own = own_slot(flow);
        Self {
            slot: own.unwrap_or(flow.mean_service / slots_per_service),
            exact: own.is_some(),
            dense,
            service_dense: match own {
                Some(_) => dense / 4,
                None => (dense / 4).min(slots_per_service as i64 / 2).max(1),
            },
        }
    }
}

pub(super) fn own_slot(flow: &Flow) -> Option<f64> {
    if flow.counts_jobs.is_some() {
        return flow.slot;
    }
    if flow.drain.is_some() {
        return None;
    }
    let shortest_service = || {
        let values = flow.kinds[0].service.values()?;
        values
            .into_iter()
            .map(|(value, _)| value * flow.service_scale)
            .find(|&value| value > 0.0)
    };
    let fits = |&slot: &f64| {
        flow.kinds.iter().all(|kind| {
            kind.service.is_on_lattice(slot / flow.service_scale) && kind.gap.is_on_lattice(slot)
        })
    };
    let base = flow.slot.or_else(shortest_service)?;
    let multiples = (1..=MAX_PARTS).rev().map(|factor| base * f64::from(factor));
    multiples
        .chain((2..=MAX_PARTS).map(|parts| base / f64::from(parts)))
        .find(fits)
}

/// 0, 1, 2, … up to twice `dense`, then `dense` points to each doubling, until one reaches `last`.
pub(super) fn graded(last: i64, dense: i64) -> impl Iterator<Item = i64> {
    std::iter::successors(Some(0), move |&point| {
        (point < last).then(|| point + (1 << (point / dense).max(1).ilog2()))
    })
}

/// The probability of each of the rising `knots` when every value is shared between the two
/// around it so as to keep its mean. Values beyond the ends go to the ends. `exact_slot` is given
/// where knots and values all lie on one lattice.
pub(super) fn round_onto(
    distribution: &Distribution,
    knots: &[f64],
    exact_slot: Option<f64>,
) -> Vec<f64> {
    let mut weights = Vec::with_capacity(knots.len());
    let mut remaining = 1.0_f64;
    let mut left = distribution.beyond(knots[0]);
    for cell in knots.windows(2) {
        let (width, right) = (cell[1] - cell[0], distribution.beyond(cell[1]));
        // What passes to later knots is the survival function's average over the cell.
        let passing = match exact_slot {
            _ if cell[1] <= 0.0 => 1.0,
            Some(slot) if width < 1.5 * slot => distribution.survival(cell[0] + 0.5 * width),
            _ => ((left.1 - right.1) / width).min(left.0).max(right.0),
        };
        let passing = if passing > 1.0 - 1e-14 { 1.0 } else { passing }.min(remaining);
        weights.push(remaining - passing);
        (remaining, left) = (passing, right);
    }
    weights.push(remaining);
    weights
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstlab_model::DistributionSpec;
    use burstlab_numeric::assert_close;

    #[test]
    fn the_grid_thins_out_by_doublings() {
        assert_eq!(
            graded(20, 2).collect::<Vec<_>>(),
            [0, 1, 2, 3, 4, 6, 8, 12, 16, 24]
        );
    }

    #[test]
    fn rounding_keeps_the_mean() {
        let knots: Vec<f64> = graded(1 << 20, 4).map(|point| point as f64 * 0.3).collect();
        for law in [
            DistributionSpec::Constant(1.0),
            DistributionSpec::Exponential { mean: 0.1 },
            DistributionSpec::Weibull {
                shape: 0.5,
                mean: 7.0,
            },
        ] {
            let distribution = Distribution::new(&law, None).unwrap();
            let weights = round_onto(&distribution, &knots, None);
            assert_close(weights.iter().sum(), 1.0, 1e-14);
            assert_close(
                weights
                    .iter()
                    .zip(&knots)
                    .map(|(weight, knot)| weight * knot)
                    .sum(),
                distribution.mean(),
                1e-12,
            );
        }
    }
}
