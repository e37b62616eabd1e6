//! Local times in a named time zone, whose clocks may change for summer time.

use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use jiff::{Timestamp, civil};

use super::instant::{HOUR, SECOND};
use crate::error::Cause;
use crate::local_time::offsets::Offsets;
use crate::notes::{ReadNotes, counted, quoted};

/// Clocks change only at multiples of this, so the database is asked once for each.
const SLOT: i64 = HOUR / 4;

#[derive(Clone)]
pub struct Zone(TimeZone);

/// A change of the clocks, in nanoseconds of local time since 1970.
pub struct ClockChange {
    /// The local times that are skipped or repeated.
    pub hour: std::ops::Range<i64>,
    pub repeats: bool,
}

impl Zone {
    /// A name in the IANA database, which is bundled so that every machine reads alike.
    pub fn named(name: &str) -> Result<Self, Cause> {
        let zone = jiff::tz::TimeZoneDatabase::bundled().get(name.trim());
        zone.map(Self).map_err(|_| {
            Cause::BadOption(format!(
                "there is no time zone {}; name one like Europe/Berlin, America/New_York or UTC",
                quoted(name)
            ))
        })
    }

    /// Seconds east of UTC.
    pub fn offset_at(&self, utc: i64) -> i32 {
        self.0.to_offset(timestamp(utc)).seconds()
    }

    /// Its offsets between two instants.
    pub fn offsets(&self, from: i64, to: i64) -> Offsets {
        let changes = self.0.following(timestamp(from)).map_while(|transition| {
            let at = transition.timestamp().as_second().checked_mul(SECOND)?;
            (at <= to).then_some((at, transition.offset().seconds()))
        });
        Offsets {
            first: self.offset_at(from),
            changes: changes.collect(),
        }
    }

    /// The earlier and the later instant that a local time can mean. Nearly always they are one.
    pub fn instants(&self, local: i64) -> [i64; 2] {
        let clock: civil::DateTime = Offset::UTC.to_datetime(timestamp(local));
        let offsets = match self.0.to_ambiguous_timestamp(clock).offset() {
            AmbiguousOffset::Unambiguous { offset } => [offset; 2],
            AmbiguousOffset::Gap { before, .. } => [before; 2],
            AmbiguousOffset::Fold { before, after } => [before, after],
        };
        offsets.map(|offset| local.saturating_sub(i64::from(offset.seconds()) * SECOND))
    }

    /// The changes between two local times, and perhaps one just outside them.
    pub fn changes(&self, from: i64, to: i64) -> impl Iterator<Item = ClockChange> {
        let transitions = self.0.following(timestamp(from.saturating_sub(24 * HOUR)));
        let changes = transitions.map_while(|transition| {
            let at = transition.timestamp().as_second().checked_mul(SECOND)?;
            let local = |utc| at.saturating_add(i64::from(self.offset_at(utc)) * SECOND);
            let (before, after) = (local(at.saturating_sub(SECOND)), local(at));
            Some(ClockChange {
                hour: before.min(after)..before.max(after),
                repeats: after < before,
            })
        });
        changes.take_while(move |change| change.hour.start <= to)
    }

    /// Turns local times, in the order of their rows, into UTC.
    pub fn to_utc(&self, times: &mut [i64], notes: &mut ReadNotes) {
        let is_newest_first = times.first() > times.last();
        let mut unsettled = 0;
        let shifts = |local: i64| self.instants(local).map(|utc| utc.saturating_sub(local));
        let mut rest = times;
        while let Some(&first) = rest.first() {
            let [early, late] = shifts(first);
            let is_alike = |&&time: &&i64| match early == late {
                true => time.div_euclid(SLOT) == first.div_euclid(SLOT),
                false => time.abs_diff(first) < HOUR as u64 && shifts(time) == [early, late],
            };
            let run;
            let length = rest.iter().take_while(is_alike).count();
            (run, rest) = rest.split_at_mut(length);
            let turn = (early != late).then(|| turning_point(run, is_newest_first));
            if turn == Some(None) {
                unsettled += length;
            }
            for (index, time) in run.iter_mut().enumerate() {
                let is_late = turn
                    .flatten()
                    .is_some_and(|turn| (index >= turn) != is_newest_first);
                *time = time.saturating_add(if is_late { late } else { early });
            }
        }
        if unsettled > 0 {
            notes.warn(format!(
                "The order of the rows does not show in which pass of a repeated hour {} fell; \
                 the first was assumed.",
                counted(unsettled as u64, "arrival")
            ));
        }
    }
}

/// The index of the first row after the clocks went back, among the rows of a repeated hour.
fn turning_point(run: &[i64], is_newest_first: bool) -> Option<usize> {
    let direction = if is_newest_first { -1 } else { 1 };
    let steps = run.windows(2).map(|pair| (pair[1] - pair[0]) * direction);
    let (step, index) = steps.zip(1..).min()?;
    // Hourly rows repeat their time without stepping back.
    (step < 0 || (step == 0 && run.len() == 2)).then_some(index)
}

fn timestamp(nanoseconds: i64) -> Timestamp {
    Timestamp::from_nanosecond(nanoseconds.into()).unwrap_or_default()
}
