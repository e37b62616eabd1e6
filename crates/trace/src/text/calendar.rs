//! Stamps to instants, supplying from the run of rows what each stamp leaves out.

use std::ops::Range;

use super::date::Stamp;
use super::date_order::{OrderInDoubt, day_in_order};
use super::day::{Day, days_since_epoch};
use super::instant::{DAY, HOUR, SECOND};
use super::zone::Zone;
use crate::choice::Choice;
use crate::jobs::push_lean;
use crate::local_time::offsets::StampedOffsets;
use crate::notes::{ReadNotes, counted};
use crate::options::DateOrder;

#[derive(Default)]
pub struct Calendar {
    order: Option<DateOrder>,
    /// What other columns suggest, should this one leave the order open.
    pub likely_order: Option<DateOrder>,
    doubt: Option<OrderInDoubt>,
    /// For times of day: the last one, and the midnights passed.
    last_time: Option<i64>,
    midnights: i32,
    yearless: Option<Yearless>,
    /// Times with no day are lengths of time, which no midnight resets.
    is_elapsed: bool,
    /// Minutes east of UTC in the last stamp, if it named them.
    offset: Option<i32>,
    /// The arrivals at which that changed, and what to.
    offset_changes: Vec<(u32, Option<i16>)>,
}

#[derive(Default)]
struct Yearless {
    month: u32,
    /// Days from the first year's start to this one's.
    year_start: i32,
    leap: bool,
}

impl Calendar {
    pub fn new(order: Option<DateOrder>) -> Self {
        Self {
            order,
            ..Self::default()
        }
    }

    /// For a column in which `01:30:00` is a length of time.
    pub fn of_elapsed_times(self) -> Self {
        Self {
            is_elapsed: true,
            ..self
        }
    }

    /// Nanoseconds since 1970, for the arrival that will have this index.
    #[inline(always)]
    pub fn instant(&mut self, stamp: Stamp, index: usize) -> Option<i64> {
        let time = stamp.time.unwrap_or(0);
        let day = match stamp.day {
            Some(Day::Known(day)) => {
                if let Some(doubt) = &mut self.doubt {
                    doubt.pass_over(index);
                }
                day
            }
            Some(Day::Unordered(numbers, mark)) => match self.order {
                Some(order) => day_in_order(numbers, order)?,
                None => self
                    .doubt
                    .get_or_insert_default()
                    .day(numbers, mark, index)?,
            },
            Some(Day::NoYear { month, day }) => {
                self.yearless.get_or_insert_default().day(month, day)?
            }
            None => self.day_of(time),
        };
        if stamp.offset != self.offset {
            self.offset = stamp.offset;
            let minutes = stamp.offset.map(|minutes| minutes as i16);
            push_lean(&mut self.offset_changes, (index as u32, minutes));
        }
        let offset = i64::from(stamp.offset.unwrap_or(0)) * 60 * SECOND;
        // A checked product is a slow call in WebAssembly.
        let midnight = (i64::from(day).abs() <= i64::MAX / DAY).then(|| i64::from(day) * DAY)?;
        midnight.checked_add(time - offset)
    }

    fn day_of(&mut self, time: i64) -> i32 {
        let step = time - self.last_time.replace(time).unwrap_or(time);
        self.is_elapsed |= time > DAY + HOUR;
        if self.is_elapsed {
            return self.midnights;
        }
        if step < -DAY / 2 {
            self.midnights += 1;
        } else if step > DAY / 24 * 23 {
            // A late row from just before midnight.
            self.midnights -= 1;
        }
        self.midnights
    }

    /// Whether the instants are real dates.
    pub fn is_dated(&self) -> bool {
        self.last_time.is_none() && self.yearless.is_none()
    }

    /// Whether the instants modulo a day are times of day, and not lengths of time.
    pub fn has_times_of_day(&self) -> bool {
        !self.is_elapsed
    }

    /// Whether any stamp gives its offset from UTC.
    pub fn has_offsets(&self) -> bool {
        !self.offset_changes.is_empty()
    }

    /// Runs of arrivals whose stamps have the same minutes east of UTC, or none.
    fn runs(&self, arrivals: usize) -> impl Iterator<Item = (Range<usize>, Option<i16>)> {
        let changes = || (self.offset_changes.iter()).map(|&(index, to)| (index as usize, to));
        let ends = changes().map(|(index, _)| index).chain([arrivals]);
        let runs = [(0, None)].into_iter().chain(changes()).zip(ends);
        runs.filter_map(|((start, offset), end)| (start < end).then_some((start..end, offset)))
    }

    /// The offsets in the stamps of these settled times.
    pub fn offsets(&self, times: &[i64]) -> StampedOffsets {
        let mut offsets = StampedOffsets::default();
        for (run, minutes) in self.runs(times.len()) {
            if let Some(minutes) = minutes {
                offsets.add(60 * i32::from(minutes), &times[run]);
            }
        }
        offsets
    }

    /// Settles the order of day and month in `times`, turns local times in `zone` into UTC, and
    /// notes what was supplied.
    pub fn settle(&self, times: &mut [i64], zone: Option<&Zone>, notes: &mut ReadNotes) {
        if let Some(doubt) = &self.doubt {
            doubt.settle(times, self.likely_order, notes);
        } else if let Some(order) = self.order {
            notes.decide("Date order", order.label(), false);
        }
        if self.midnights != 0 {
            let passed = counted(self.midnights.unsigned_abs().into(), "time");
            notes.decide("Times of day", format!("pass midnight {passed}"), true);
        }
        if self.yearless.is_some() {
            notes.decide(
                "Year",
                "not given; a leap year only if 29 February appears",
                true,
            );
        }
        let mut local_runs = self.runs(times.len()).filter(|run| run.1.is_none());
        match zone {
            Some(zone) if self.is_dated() => {
                local_runs.for_each(|(run, _)| zone.to_utc(&mut times[run], notes));
            }
            Some(_) => notes.warn("The time zone was not applied, as the times lack a full date."),
            None if self.has_offsets() && local_runs.next().is_some() => {
                notes.warn("Only some times name their zone; the others were taken as UTC.");
            }
            None => {}
        }
    }
}

impl Yearless {
    fn day(&mut self, month: u32, day: u32) -> Option<i32> {
        days_since_epoch(1972, month, day)?;
        if month + 6 < self.month {
            let length = 365 + i32::from(std::mem::take(&mut self.leap));
            self.year_start = self.year_start.checked_add(length)?;
        } else if (self.month, month) == (1, 12) {
            self.year_start = self.year_start.checked_sub(365)?;
        }
        self.month = month;
        self.leap |= (month, day) == (2, 29);
        let year = if self.leap { 1972 } else { 1970 };
        let in_year = days_since_epoch(year, month, day)? - days_since_epoch(year, 1, 1)?;
        self.year_start.checked_add(in_year)
    }
}
