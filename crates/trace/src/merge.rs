//! Several inputs to one stream in order of time.

use super::part::{Extreme, Origin, Part};
use super::{Decision, Limit, ReadNotes, ReadOptions, limits};

/// Adds input number `input` (from 0) to those before it.
pub fn append(
    whole: &mut Part,
    part: Part,
    input: usize,
    options: &ReadOptions,
) -> Result<(), Limit> {
    if input == 0 {
        *whole = part;
        return Ok(());
    }
    if whole.times.len() + part.times.len() > limits::ARRIVALS {
        return Err(Limit::Arrivals);
    }
    let number = input + 1;
    if input == 1 {
        for warning in &mut whole.notes.warnings {
            warning.insert_str(0, "File 1: ");
        }
    }
    whole.times.reserve_exact(part.times.len());
    whole.times.extend(part.times);
    if whole.size_kind == part.size_kind {
        whole.sizes.reserve_exact(part.sizes.len());
        whole.sizes.extend(part.sizes);
    } else {
        (whole.size_kind, whole.sizes) = (None, Vec::new());
        whole.notes.warn(format!(
            "Sizes are left out: file {number} and those before it do not have the same kind."
        ));
    }
    if whole.origin != part.origin {
        whole.notes.warn(format!(
            "The times of file {number} may not be on the same clock as those before it."
        ));
        // On different clocks, a small file would pass for a few wild timestamps.
        whole.origin = Origin::Derived;
    }
    for extreme in part.extremes.into_iter().flatten() {
        whole.reach(Extreme { input, ..extreme });
    }
    append_notes(&mut whole.notes, part.notes, number, options);
    Ok(())
}

fn append_notes(all: &mut ReadNotes, notes: ReadNotes, number: usize, options: &ReadOptions) {
    if all.resolved != notes.resolved {
        all.resolved = options.clone();
    }
    if all.format != notes.format {
        all.decide(&format!("Format (file {number})"), notes.format, false);
    }
    for decision in notes.decisions {
        if !all.decisions.contains(&decision) {
            let topic = format!("{} (file {number})", decision.topic);
            all.decisions.push(Decision { topic, ..decision });
        }
    }
    for warning in notes.warnings {
        all.warn(format!("File {number}: {warning}"));
    }
    all.skipped_rows += notes.skipped_rows;
    all.out_of_order += notes.out_of_order;
}

/// Sorts by time, with ties in their order of reading, in 4 extra bytes an arrival at most.
pub fn sort(whole: &mut Part) {
    let Part { times, sizes, .. } = whole;
    if times.is_sorted() {
        return;
    }
    let mut order: Vec<u32> = (0..sizes.len() as u32).collect();
    order.sort_unstable_by_key(|&index| (times[index as usize], index));
    // Collecting reuses the memory of `order`.
    *sizes = order
        .into_iter()
        .map(|index| sizes[index as usize])
        .collect();
    times.sort_unstable();
}
