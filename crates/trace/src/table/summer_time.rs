//! Local times that show a change to or from summer time, where no zone has been named.

use crate::error::Cause;
use crate::notes::{PossibleReading, ReadNotes};
use crate::options::ReadOptions;
use crate::text::instant::{DAY, HOUR, format_instant};
use crate::text::zone::{ClockChange, Zone};

/// One for each common rule.
const ZONES: [&str; 6] = [
    "Europe/Berlin",
    "Europe/London",
    "Europe/Athens",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
];
/// A shorter step back is ordinary disorder.
const MIN_STEP_BACK: i64 = HOUR / 12;
/// Rows in the hour on each side of an empty one that make it unlikely to be chance.
const MIN_NEIGHBOURS: usize = 5;
const MAX_STEPS_EXAMINED: usize = 1000;
/// In a longer trace one hour moves the figures so little that a warning will do.
const MAX_SPAN_TO_ASK: i64 = 7 * DAY;

/// Names an hour that the rows skip or repeat just when some clocks did.
pub fn examine(times: &[i64], notes: &mut ReadNotes) -> Result<(), Cause> {
    let (Some(&first), Some(&last)) = (times.first(), times.last()) else {
        return Ok(());
    };
    let at = |index: usize| {
        let index = if first > last {
            (times.len() - 1).checked_sub(index)?
        } else {
            index
        };
        times.get(index).copied()
    };
    let direction = if first > last { -1 } else { 1 };
    let steps = times
        .windows(2)
        .map(|pair| pair[1].saturating_sub(pair[0]).saturating_mul(direction));
    let odd = (steps.enumerate()).filter(|(_, step)| !(-MIN_STEP_BACK..HOUR).contains(step));
    let odd: Vec<_> = odd.take(MAX_STEPS_EXAMINED).collect();
    let is_shuffled = odd.iter().filter(|(_, step)| *step < 0).count() > 3 + times.len() / 1000;
    if odd.is_empty() || is_shuffled {
        return Ok(());
    }
    for name in ZONES {
        let zone = Zone::named(name)?;
        for &(index, _) in &odd {
            let index = if first > last {
                times.len() - 2 - index
            } else {
                index
            };
            let Some((before, after)) = at(index).zip(at(index + 1)) else {
                continue;
            };
            let shows = |ClockChange { hour, repeats }: &ClockChange| match repeats {
                true => after < before && hour.contains(&before) && hour.contains(&after),
                false => {
                    let earlier = (index + 1).checked_sub(MIN_NEIGHBOURS).and_then(at);
                    (before < hour.start && hour.end <= after)
                        && earlier.is_some_and(|time| time >= hour.start - HOUR)
                        && at(index + MIN_NEIGHBOURS).is_some_and(|time| time < hour.end + HOUR)
                }
            };
            let from = before.min(after);
            if let Some(change) = zone
                .changes(from, from.saturating_add(2 * HOUR))
                .find(shows)
            {
                let is_short = first.abs_diff(last) < MAX_SPAN_TO_ASK as u64;
                return report(name, &change, [before, after], is_short, notes);
            }
        }
    }
    Ok(())
}

fn report(
    zone: &str,
    change: &ClockChange,
    [before, after]: [i64; 2],
    is_short: bool,
    notes: &mut ReadNotes,
) -> Result<(), Cause> {
    let local = |time| format_instant(time).replace('T', " ").replace('Z', "");
    let (verb, edge, shift) = match change.repeats {
        true => ("repeat", "end", HOUR),
        false => ("skip", "start", -HOUR),
    };
    let finding = format!(
        "times {verb} the hour from {}, as clocks in {zone} did at the {edge} of summer time",
        local(change.hour.start)
    );
    if !is_short {
        notes.warn(format!("The {finding}. Name the time zone to mend that."));
        return Ok(());
    }
    let reading = |label: String, zone: &str, step: i64| PossibleReading {
        label,
        options: ReadOptions {
            zone: Some(zone.to_owned()),
            ..ReadOptions::default()
        },
        examples: vec![
            [local(before), "the last row before the change".to_owned()],
            [
                local(after),
                format!(
                    "{} min {}",
                    step.abs() / (HOUR / 60),
                    if step < 0 { "earlier" } else { "later" }
                ),
            ],
        ],
    };
    let readings = vec![
        reading(
            format!("local time in {zone}, or a zone like it"),
            zone,
            after - before + shift,
        ),
        reading(
            "a clock that did not change".to_owned(),
            "UTC",
            after - before,
        ),
    ];
    Err(notes.ask(format!("its {finding}; choose the time zone"), readings))
}
