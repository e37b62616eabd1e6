//! Whether the rows are times, gaps or counts per bin, and the arrivals that follow from that.

use super::bins::{SAMPLED_STEPS, bin_width, is_binned, place_counts, steps};
use super::choose::Chosen;
use super::column::{Column, Kind, is_trending};
use super::converter::Leftovers;
use super::names::Role;
use crate::notes::quoted;
use crate::part::{Origin, Part};
use crate::tally::Tally;
use crate::{Cause, Choice, Format, ReadOptions, Unit, Values};

/// `input` tells the random streams of merged files apart.
pub fn interpret(
    columns: &[Column],
    chosen: &Chosen,
    leftovers: Leftovers,
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    let time = chosen.time.map(|index| &columns[index]);
    let (values, assumed) = match (options.values, time) {
        (Some(values), _) => (values, false),
        (None, Some(time)) if options.count_column.is_none() || chosen.count.is_none() => {
            infer(time, chosen.count.is_some(), part)
        }
        (None, _) => (Values::Counts, false),
    };
    part.notes.decide("Values", values.label(), assumed);
    part.notes.resolved.values = Some(values);
    match (values, chosen.count) {
        (Values::Counts, Some(count)) => {
            let name = part.notes.columns[count].clone();
            part.notes.decide("Count column", &name, false);
            part.notes.resolved.count_column = Some(name);
            part.skip_all(leftovers.uncounted);
            let width = bin_width(time.is_some(), options, part)?;
            place_counts(&leftovers.counts, width, input, options, part)
        }
        (Values::Gaps, _) => {
            // Capture tools print a gap of 0 for the first packet.
            let from_capture = part.notes.resolved.format == Some(Format::Tcpdump)
                || time.is_some_and(|time| time.name.has("delta"));
            add_up_gaps(leftovers.negative, from_capture, part)
        }
        _ => {
            warn_of_other_meanings(columns, chosen, options, part);
            Ok(())
        }
    }
}

fn infer(time: &Column, has_counts: bool, part: &Part) -> (Values, bool) {
    let trending = || is_trending(&part.jobs.times);
    if time.role == Role::Gap && part.origin != Origin::Epoch && !(has_counts && trending()) {
        (Values::Gaps, false)
    } else if has_counts && is_binned(&part.jobs.times) {
        (Values::Counts, false)
    } else if part.notes.resolved.format == Some(Format::Tcpdump)
        && part.jobs.times.first() == Some(&0)
    {
        let values = if trending() {
            Values::Times
        } else {
            Values::Gaps
        };
        (values, false)
    } else if time.kind != Kind::Numbers || part.origin == Origin::Epoch {
        (Values::Times, false)
    } else if matches!(time.role, Role::Start | Role::Time | Role::End) && !time.name.is_unit() {
        (Values::Times, !trending())
    } else if trending() || part.jobs.times.len() < 2 {
        (Values::Times, true)
    } else {
        (Values::Gaps, true)
    }
}

fn warn_of_other_meanings(
    columns: &[Column],
    chosen: &Chosen,
    options: &ReadOptions,
    part: &mut Part,
) {
    if options.values.is_some() {
        return;
    }
    let steps = steps(&part.jobs.times);
    let numbers = columns
        .iter()
        .filter(|column| column.kind == Kind::Numbers)
        .count();
    let timed_by_numbers = chosen
        .time
        .is_some_and(|time| columns[time].kind == Kind::Numbers);
    if let Some(count) = chosen.count {
        let name = quoted(&part.notes.columns[count]);
        part.notes.warn(format!(
            "Each row was read as one arrival. If column {name} counts arrivals, read it as counts."
        ));
    } else if steps.len() >= 5
        && steps.len() == (part.jobs.times.len() - 1).min(SAMPLED_STEPS)
        && steps.first() == steps.last()
        && numbers > usize::from(timed_by_numbers)
    {
        part.notes
            .warn("The rows are evenly spaced in time. If they are bins, read them as counts.");
    } else if timed_by_numbers
        && part.origin != Origin::Epoch
        && steps.len() > 2
        && !is_trending(&part.jobs.times)
    {
        part.notes
            .warn("The times are in no order. If they are gaps, read them as gaps.");
    }
}

/// Each row is the gap before an arrival, and one more arrival starts the trace.
fn add_up_gaps(negative: Tally, from_capture: bool, part: &mut Part) -> Result<(), Cause> {
    part.retain(|gap| gap >= 0);
    part.skip_all(negative);
    (part.origin, part.extremes) = (Origin::Derived, None);
    if part
        .jobs
        .times
        .first()
        .is_some_and(|&first| first > 0 || !from_capture)
    {
        let (times, fields) = part.lists();
        times.reserve_exact(1);
        times.insert(0, 0);
        fields.for_each(|field| field.repeat_first());
    }
    let unit = part.notes.resolved.unit.unwrap_or(Unit::S);
    let too_long = || Cause::WhichUnit("the sum of the gaps".to_owned(), unit.label());
    let mut now = 0_i64;
    for time in &mut part.jobs.times {
        now = now.checked_add(*time).ok_or_else(too_long)?;
        *time = now;
    }
    Ok(())
}
