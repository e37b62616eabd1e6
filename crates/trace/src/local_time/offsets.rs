//! A trace's offsets from UTC over time, as its stamps or its time zone give them.

use std::collections::BTreeMap;

use super::local_clock::{DAY as DAY_IN_SECONDS, Dating, LocalClock, OffsetChange, UNTIL_1970};
use crate::text::instant::{DAY, HOUR, SECOND};

/// A century of summer times. More are not the work of one clock.
const MAX_CHANGES: usize = 200;
/// Bounds the memory for stamps that are scattered over all days and offsets.
const MAX_SPANS: usize = 100_000;

/// Seconds east of UTC: at first, and from each of some instants (nanoseconds since 1970) on.
#[derive(Default)]
pub struct Offsets {
    pub first: i32,
    pub changes: Vec<(i64, i32)>,
}

impl Offsets {
    /// The clock of a trace whose first arrival is at `start`.
    pub fn clock(&self, dating: Dating, start: i64) -> LocalClock {
        let change = |&(at, utc_offset): &(i64, i32)| OffsetChange {
            at: at.saturating_sub(start) as f64 / 1e9,
            utc_offset,
        };
        let seconds = start.div_euclid(SECOND) as f64 + start.rem_euclid(SECOND) as f64 / 1e9;
        let offset = f64::from(self.first);
        let start = match dating {
            Dating::None => return LocalClock::default(),
            Dating::TimeOfDay => (seconds + offset).rem_euclid(DAY_IN_SECONDS) - offset,
            Dating::Dates => seconds + UNTIL_1970,
        };
        let changes = self.changes.iter().map(change).collect();
        LocalClock::new(dating, start, self.first, changes)
    }
}

/// The offsets that stamps name, whatever the order of their rows.
#[derive(Default)]
pub struct StampedOffsets {
    /// That of the first row that has one.
    first: Option<i32>,
    /// The earliest and the latest stamp of each day and offset.
    spans: BTreeMap<(i64, i32), [i64; 2]>,
}

impl StampedOffsets {
    /// Adds stamps, in nanoseconds since 1970, that are written `offset` seconds east of UTC.
    pub fn add(&mut self, offset: i32, times: &[i64]) {
        let mut rest = times;
        while let Some(&first) = rest.first() {
            let day = first.div_euclid(DAY);
            let midnight = day.saturating_mul(DAY);
            let same_day = midnight..midnight.saturating_add(DAY);
            let (mut span, mut length) = ([first; 2], 1);
            for &time in rest[1..].iter().take_while(|time| same_day.contains(time)) {
                (span, length) = ([span[0].min(time), span[1].max(time)], length + 1);
            }
            self.widen((day, offset), span);
            rest = &rest[length..];
        }
    }

    pub fn append(&mut self, other: Self) {
        self.first = self.first.or(other.first);
        for (key, span) in other.spans {
            self.widen(key, span);
        }
    }

    fn widen(&mut self, key @ (_, offset): (i64, i32), [from, to]: [i64; 2]) {
        self.first.get_or_insert(offset);
        if self.spans.len() < MAX_SPANS {
            let span = self.spans.entry(key).or_insert([from, to]);
            *span = [span[0].min(from), span[1].max(to)];
        }
    }

    /// Where stamps of several zones are mixed, the first row's offset holds throughout.
    pub fn offsets(&self) -> Offsets {
        self.of_one_clock().unwrap_or(Offsets {
            first: self.first.unwrap_or(0),
            changes: Vec::new(),
        })
    }

    fn of_one_clock(&self) -> Option<Offsets> {
        let spans = self
            .spans
            .iter()
            .map(|(&(_, offset), &span)| (span, offset));
        let mut spans: Vec<_> = spans.collect();
        spans.sort_unstable();
        let mut changes = Vec::new();
        for (&([_, last], before), &([next, _], after)) in spans.iter().zip(spans.get(1..)?) {
            if before == after {
                continue;
            }
            if next <= last || changes.len() == MAX_CHANGES {
                return None;
            }
            // Clocks change on the hour, and no stamp says which of the hours between these two.
            let past_the_hour = (next % HOUR + i64::from(after) * SECOND).rem_euclid(HOUR);
            let on_the_hour = next.saturating_sub(past_the_hour);
            changes.push((
                if on_the_hour > last {
                    on_the_hour
                } else {
                    next
                },
                after,
            ));
        }
        let first = spans.first()?.1;
        Some(Offsets { first, changes })
    }
}
