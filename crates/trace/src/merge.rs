//! Several inputs to one stream in order of time.

use crate::limits::{self, Limit};
use crate::notes::{Decision, ReadNotes};
use crate::options::ReadOptions;
use crate::part::{Extreme, Origin, Part};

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
    if whole.jobs.times.len() + part.jobs.times.len() > limits::ARRIVALS {
        return Err(Limit::Arrivals);
    }
    let number = input + 1;
    if input == 1 {
        for warning in &mut whole.notes.warnings {
            warning.insert_str(0, "File 1: ");
        }
    }
    let (all, jobs) = (&mut whole.jobs, part.jobs);
    let lengths = [all.times.len(), jobs.times.len()];
    all.times.reserve_exact(jobs.times.len());
    all.times.extend(jobs.times);
    for (name, all, more) in [
        ("Sizes", &mut all.bytes, jobs.bytes),
        ("Durations", &mut all.durations, jobs.durations),
        ("Recorded waits", &mut all.waits, jobs.waits),
    ] {
        if all.is_some() == more.is_some() {
            append_field(all, more, lengths);
        } else {
            *all = None;
            whole.notes.warn(format!(
                "{name} are left out: file {number} and those before it do not all have them."
            ));
        }
    }
    append_field(&mut all.gave_up, jobs.gave_up, lengths);
    if let Some((all, more)) = all.clients.as_mut().zip(jobs.clients.as_ref()) {
        let labels = part.client_numbers.into_labels();
        let numbers = labels
            .iter()
            .map(|label| whole.client_numbers.number(label));
        let numbers: Vec<_> = numbers.collect::<Result<_, _>>()?;
        all.extend(more.iter().map(|&number| numbers[number as usize]));
    } else {
        all.clients = None;
    }
    whole.offsets.append(part.offsets);
    whole.has_times_of_day &= part.has_times_of_day;
    whole.coverage = (whole.coverage.take().zip(part.coverage)).map(|(all, more)| all.merged(more));
    append_field(&mut whole.lags, part.lags, lengths);
    whole.size_kind = whole
        .size_kind
        .filter(|_| whole.size_kind == part.size_kind);
    whole.spreads_ties |= part.spreads_ties;
    if whole.origin != part.origin {
        whole.notes.warn(format!(
            "The times of file {number} may not be on the same clock as those before it."
        ));
        // On different clocks, a small file would pass for a few outlying timestamps.
        whole.origin = Origin::Derived;
    }
    for extreme in part.extremes.into_iter().flatten() {
        whole.reach(Extreme { input, ..extreme });
    }
    append_notes(&mut whole.notes, part.notes, number, options);
    Ok(())
}

/// Jobs on a side that lacks the field get its default. `lengths` counts the jobs on each side.
fn append_field<T: Copy + Default>(
    all: &mut Option<Vec<T>>,
    more: Option<Vec<T>>,
    lengths: [usize; 2],
) {
    if all.is_some() || more.is_some() {
        let all = all.get_or_insert_with(|| vec![T::default(); lengths[0]]);
        all.reserve_exact(lengths[1]);
        all.extend(more.into_iter().flatten());
        all.resize(lengths[0] + lengths[1], T::default());
    }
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

/// Sorts by time, with ties in their order of reading.
pub fn sort(whole: &mut Part) {
    let (times, fields) = whole.lists();
    if times.is_sorted() {
        return;
    }
    let mut fields: Vec<_> = fields.collect();
    if !fields.is_empty() {
        let mut order: Vec<u32> = (0..times.len() as u32).collect();
        order.sort_unstable_by_key(|&index| (times[index as usize], index));
        fields.iter_mut().for_each(|field| field.reorder(&order));
    }
    times.sort_unstable();
}
