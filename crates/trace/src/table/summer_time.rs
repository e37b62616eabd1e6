//! Local times that show a change to or from summer time, where no zone has been named.

use std::ops::Range;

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
/// In a longer trace one hour moves the figures so little that a warning will do.
const MAX_SPAN_TO_ASK: i64 = 7 * DAY;

/// The rows in the hour before a change of the clocks, in the hour that it skips or repeats, and in
/// the hour after.
struct Surroundings {
    zone: &'static str,
    change: ClockChange,
    rows: [usize; 3],
    /// The last time before the hour, and the first after it.
    nearest: [i64; 2],
    /// Two rows in it between which the time goes against the run of the file.
    step_back: Option<[i64; 2]>,
}

impl Surroundings {
    fn reach(&self) -> Range<i64> {
        self.change.hour.start.saturating_sub(HOUR)..self.change.hour.end.saturating_add(HOUR)
    }

    fn add(&mut self, time: i64) {
        let hour = &self.change.hour;
        if time < hour.start {
            self.rows[0] += 1;
            self.nearest[0] = self.nearest[0].max(time);
        } else if time < hour.end {
            self.rows[1] += 1;
        } else {
            self.rows[2] += 1;
            self.nearest[1] = self.nearest[1].min(time);
        }
    }

    fn shows_skip(&self) -> bool {
        let [before, within, after] = self.rows;
        !self.change.repeats && within == 0 && before.min(after) >= MIN_NEIGHBOURS
    }

    /// Whether the hour has about twice the rows of those beside it, and by more than chance.
    fn is_doubled(&self) -> bool {
        let [before, within, after] = self.rows.map(|rows| rows as f64);
        let usual = before.midpoint(after);
        self.change.repeats
            && within > 1.4 * before.max(after)
            && within < 3.0 * usual
            && within - usual > 3.0 * (1.5 * usual).sqrt()
    }
}

/// Names an hour that the rows skip or repeat just when some clocks did, in whatever order they are.
pub fn examine(times: &[i64], notes: &mut ReadNotes) -> Result<(), Cause> {
    let (Some(&first), Some(&last)) = (times.iter().min(), times.iter().max()) else {
        return Ok(());
    };
    let mut changes = changes_between(first, last)?;
    if changes.is_empty() {
        return Ok(());
    }
    let is_newest_first = times.first() > times.last();
    let (mut steps_back, mut previous) = (0, times[0]);
    for &time in times {
        let [one, next] = if is_newest_first {
            [time, previous]
        } else {
            [previous, time]
        };
        let steps_back_here = next < one.saturating_sub(MIN_STEP_BACK);
        (steps_back, previous) = (steps_back + usize::from(steps_back_here), time);
        let passed = changes.partition_point(|it| it.reach().end <= time);
        for near in changes[passed..]
            .iter_mut()
            .take_while(|it| it.reach().start <= time)
        {
            near.add(time);
            let hour = &near.change.hour;
            if steps_back_here && near.change.repeats && hour.contains(&one) && hour.contains(&next)
            {
                near.step_back.get_or_insert([one, next]);
            }
        }
    }
    let is_shuffled = steps_back > 3 + times.len() / 1000;
    let is_short = first.abs_diff(last) < MAX_SPAN_TO_ASK as u64;
    changes.sort_by_key(|near| ZONES.iter().position(|&zone| zone == near.zone));
    for near in &changes {
        let (rows, asks) = match near.step_back.filter(|_| !is_shuffled) {
            Some(rows) => (rows, is_short),
            None if near.shows_skip() => (near.nearest, is_short),
            None if is_shuffled && near.is_doubled() => (near.nearest, false),
            None => continue,
        };
        return report(near.zone, &near.change, rows, asks, notes);
    }
    Ok(())
}

/// Those of all the common rules, in order of local time.
fn changes_between(first: i64, last: i64) -> Result<Vec<Surroundings>, Cause> {
    let mut changes = Vec::new();
    for zone in ZONES {
        let rule = Zone::named(zone)?;
        let within = rule.changes(first, last).filter(|it| it.hour.end > first);
        changes.extend(within.map(|change| Surroundings {
            zone,
            change,
            rows: [0; 3],
            nearest: [i64::MIN, i64::MAX],
            step_back: None,
        }));
    }
    changes.sort_by_key(|near| near.change.hour.start);
    Ok(changes)
}

fn report(
    zone: &str,
    change: &ClockChange,
    [before, after]: [i64; 2],
    asks: bool,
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
    if !asks {
        notes.warn(format!("The {finding}. Choose the time zone to mend that."));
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
