//! The lattice on which tables of gaps and service times lie.

use crate::solvers::input::MarkovInput;
use crate::solvers::jumps::Jumps;
use crate::solvers::lattice::exact_slot_of;
use crate::solvers::walk::far_end;
use burstlab_numeric::greatest_common_divisor;

pub(super) const MAX_SLOTS_IN_STEP: f64 = 16_384.0;
/// Kinds of job times service times times the slots in a step: the work of listing the steps.
const MAX_STEP_CELLS: f64 = 1e6;
const MAX_SERVICES: usize = 64;

/// The slot in which to list the levels, if they can be listed and polynomials would not do as well.
pub(super) fn slot_of_steps(input: &MarkovInput) -> Option<f64> {
    slot_of_tables(input).or_else(|| slot_with_geometric_gaps(input))
}

/// The model's own slot, where some steps keep the work on a coarser lattice.
fn slot_with_geometric_gaps(input: &MarkovInput) -> Option<f64> {
    let slot = exact_slot_of(input)?;
    let mut cells = 0.0;
    for kind in &input.kinds {
        let longest = far_end(&kind.gap).max(kind.service.largest() * input.service_scale);
        let slots = Some(longest / slot).filter(|&slots| slots <= MAX_SLOTS_IN_STEP)?;
        cells += kind.service.values()?.len() as f64 * slots;
    }
    (cells <= MAX_STEP_CELLS && Jumps::of(input).skip_levels(slot)).then_some(slot)
}

/// The longest slot of which every step is a whole number. Without a limit, gaps and services need
/// not be: only their differences move the work.
fn slot_of_tables(input: &MarkovInput) -> Option<f64> {
    let mut tables = Vec::new();
    for kind in input.kinds.iter().filter(|_| input.drain.is_none()) {
        let scaled = |values: Vec<(f64, f64)>, scale| {
            values.iter().map(|it| it.0 * scale).collect::<Vec<f64>>()
        };
        let services = scaled(kind.service.values()?, input.service_scale);
        tables.push([services, scaled(kind.gap.values()?, 1.0)]);
    }
    let mut services: Vec<f64> = tables
        .iter()
        .flat_map(|[services, _]| services.clone())
        .collect();
    services.sort_by(f64::total_cmp);
    services.dedup();
    // Every step is the first one of its kind, plus a difference of services, less one of gaps.
    let mut steps = Vec::new();
    for [services, gaps] in &tables {
        steps.extend(services.iter().map(|service| service - gaps[0]));
        steps.extend(gaps.iter().map(|gap| gap - gaps[0]));
        steps.extend(input.limit.map(|_| gaps[0]));
    }
    let longest = tables
        .iter()
        .flatten()
        .flatten()
        .copied()
        .reduce(f64::max)?;
    let slot = common_divisor(&steps, longest)?;
    let cells = (tables.len() * services.len()) as f64 * longest / slot;
    (services.len() <= MAX_SERVICES && cells <= MAX_STEP_CELLS).then_some(slot)
}

/// The longest slot of which every gap and a constant service are whole numbers, and the longest gap.
pub(in crate::solvers) fn slot_and_longest_gap(input: &MarkovInput) -> Option<(f64, f64)> {
    let mut times = vec![input.mean_service];
    for kind in &input.kinds {
        times.extend(kind.gap.values()?.iter().map(|gap| gap.0));
    }
    let longest = times[1..].iter().copied().reduce(f64::max)?;
    Some((common_divisor(&times, longest.max(times[0]))?, longest))
}

/// The largest time that divides all of these, if `longest` is few enough of it.
fn common_divisor(times: &[f64], longest: f64) -> Option<f64> {
    let tolerance = 1e-14 * longest;
    let largest = times.iter().fold(0.0, |most, time| time.abs().max(most));
    let max_parts = (largest / longest * MAX_SLOTS_IN_STEP) as u64;
    let mut parts = 1;
    for time in times {
        let divides = |parts: u64| {
            let slots = time / largest * parts as f64;
            (slots - slots.round()).abs() * largest <= tolerance * parts as f64
        };
        if !divides(parts) {
            let own = (2..=max_parts).find(|&parts| divides(parts))?;
            parts = Some(parts * own / greatest_common_divisor(parts, own))
                .filter(|&it| it <= max_parts)?;
        }
    }
    (parts <= max_parts).then(|| largest / parts as f64)
}
