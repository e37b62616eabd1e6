//! Rows of times, gaps or bins to arrivals.

use super::bins;
use super::choose::Chosen;
use super::choose_counts::Hint;
use super::column::{Column, Kind, is_trending};
use super::converter::Leftovers;
use super::grid::Grid;
use super::meaning::Evidence;
use crate::choice::Choice;
use crate::error::Cause;
use crate::format::Format;
use crate::notes::{ReadNotes, listed, quoted};
use crate::options::{ReadOptions, Unit, Values};
use crate::part::{Origin, Part};
use crate::tally::Tally;

/// Rows whose spacing is examined for a warning.
const EXAMINED_ROWS: usize = 10_000;

/// `input` tells the random streams of merged files apart.
pub fn interpret(
    columns: &[Column],
    chosen: &Chosen,
    leftovers: Leftovers,
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    let amounts = &leftovers.amounts;
    let evidence = Evidence {
        columns,
        chosen,
        options,
        amounts,
    };
    let (values, assumed) = evidence.values(part)?;
    part.notes.decide("Values", values.label(), assumed);
    part.notes.resolved.values = Some(values);
    match chosen.count.filter(|_| values.are_bins()) {
        Some(count) => {
            note_counts(&columns[count], columns, assumed, options, &mut part.notes);
            leftovers.job_notes.remove_from(&mut part.notes);
            part.skip_all(leftovers.uncounted);
            let has_times = chosen.time.is_some();
            let bins = bins::of_rows((values, &columns[count]), amounts, has_times, options, part)?;
            bins::place(&bins, input, options, part)
        }
        None if values == Values::Gaps => {
            // Tools print a gap of 0 before the first packet or call.
            let is_relative = part.notes.resolved.format == Some(Format::Tcpdump)
                || chosen
                    .time
                    .is_some_and(|time| columns[time].name.has("delta"));
            add_up_gaps(leftovers.negative, is_relative, part)
        }
        None => {
            if options.values.is_none() {
                warn_of_other_meanings(columns, chosen, part);
            }
            Ok(())
        }
    }
}

fn note_counts(
    count: &Column,
    columns: &[Column],
    assumed: bool,
    options: &ReadOptions,
    notes: &mut ReadNotes,
) {
    let name = notes.columns[count.index].clone();
    let hint = Hint::of(count);
    let is_rival = |other: &&Column| {
        other.index != count.index && other.kind == count.kind && Hint::of(other) == hint
    };
    let rivals = columns
        .iter()
        .filter(|_| hint.is_telling() && options.count_column.is_none());
    let rivals: Vec<_> = rivals
        .filter(is_rival)
        .map(|it| quoted(&notes.columns[it.index]))
        .collect();
    if assumed {
        notes.warn(format!(
            "The rows are evenly spaced, so column {} was taken as the arrivals in each bin. \
             If it holds rates, or each row is one arrival, say so.",
            quoted(&name)
        ));
    } else if !rivals.is_empty() {
        notes.warn(format!(
            "Only column {} was counted, and not {}.",
            quoted(&name),
            listed(&rivals)
        ));
    }
    notes.decide("Count column", &name, assumed || !rivals.is_empty());
    notes.resolved.count_column = Some(name);
}

fn warn_of_other_meanings(columns: &[Column], chosen: &Chosen, part: &mut Part) {
    let (times, notes) = (&part.jobs.times, &mut part.notes);
    let grid = Grid::of(&times[..times.len().min(EXAMINED_ROWS)]);
    let numbers = columns
        .iter()
        .filter(|column| column.kind == Kind::Numbers)
        .count();
    let timed_by_numbers = chosen
        .time
        .is_some_and(|time| columns[time].kind == Kind::Numbers);
    if let Some(count) = chosen
        .count
        .filter(|&at| Hint::of(&columns[at]).is_telling())
    {
        let name = quoted(&notes.columns[count]);
        notes.warn(format!(
            "Each row was read as one arrival. If column {name} counts arrivals, read it as counts."
        ));
    } else if grid.step_count() >= 5
        && (grid.repeats == 0 && grid.even_share() == 1.0)
        && numbers > usize::from(timed_by_numbers)
    {
        notes.warn("The rows are evenly spaced in time. If they are bins, read them as counts.");
    } else if timed_by_numbers
        && part.origin != Origin::Epoch
        && grid.step_count() > 2
        && !is_trending(times)
    {
        notes.warn("The times are in no order. If they are gaps, read them as gaps.");
    }
}

/// Each row is the gap before an arrival, and one more arrival starts the trace, unless the first
/// row `may_be_the_start` and its gap is 0.
fn add_up_gaps(negative: Tally, may_be_the_start: bool, part: &mut Part) -> Result<(), Cause> {
    if negative.count > 0 {
        part.retain(|gap| gap >= 0);
    }
    part.skip_all(negative);
    (part.origin, part.extremes, part.has_times_of_day) = (Origin::Derived, None, false);
    let unit = part.notes.resolved.unit.unwrap_or(Unit::S);
    let (times, fields) = part.lists();
    if times
        .first()
        .is_some_and(|&first| first != 0 || !may_be_the_start)
    {
        times.reserve_exact(1);
        times.insert(0, 0);
        fields.for_each(|field| field.repeat_first());
    }
    let too_long = || Cause::WhichUnit("the sum of the gaps".to_owned(), unit.label());
    let mut now = 0_i64;
    for time in times {
        now = now.checked_add(*time).ok_or_else(too_long)?;
        *time = now;
    }
    Ok(())
}
