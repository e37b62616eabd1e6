//! Choosing the slot in which the solvers count work.

use super::input::MarkovInput;

/// How far a model's slot is divided or multiplied in search of one that fits the service too.
const MAX_PARTS: u32 = 64;

/// The slot, and how finely long steps and service times are kept.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lattice {
    /// In seconds.
    pub slot: f64,
    /// Whether all gaps and services are whole numbers of slots, so that nothing is rounded.
    pub exact: bool,
    /// Steps of up to twice this many slots are kept as they are. Longer ones are rounded to a
    /// grid with this many points to each doubling. A power of two.
    pub density: i64,
    /// The same for service times, where they are too many to list.
    pub service_density: i64,
}

impl Lattice {
    /// Whether nothing is rounded, and a service is few enough slots for single levels to be resolved.
    pub fn resolves(&self, input: &MarkovInput) -> bool {
        self.exact && input.mean_service <= 256.0 * self.slot
    }

    /// An exact lattice if the input has one; otherwise `slots_per_service` to its scale.
    pub fn choose(input: &MarkovInput, slots_per_service: f64, density: i64) -> Self {
        let own = exact_slot_of(input);
        Self {
            slot: own.unwrap_or(input.scale / slots_per_service),
            exact: own.is_some(),
            density,
            service_density: match own {
                Some(_) => density / 4,
                None => (density / 4).min(slots_per_service as i64 / 2).max(1),
            },
        }
    }
}

/// The longest slot found of which every gap and service time is a whole number.
pub(super) fn exact_slot_of(input: &MarkovInput) -> Option<f64> {
    if input.counts_jobs.is_some() {
        return input.slot;
    }
    if input.drain.is_some() {
        return None;
    }
    let shortest_service = || {
        let values = input.kinds[0].service.values()?;
        values
            .into_iter()
            .map(|(value, _)| value * input.service_scale)
            .find(|&value| value > 0.0)
    };
    let fits = |&slot: &f64| {
        input.kinds.iter().all(|kind| {
            kind.service.is_on_lattice(slot / input.service_scale) && kind.gap.is_on_lattice(slot)
        })
    };
    let base = input.slot.or_else(shortest_service)?;
    let multiples = (1..=MAX_PARTS).rev().map(|factor| base * f64::from(factor));
    multiples
        .chain((2..=MAX_PARTS).map(|parts| base / f64::from(parts)))
        .find(fits)
}
