//! Stamps to instants, supplying from the run of rows what each stamp leaves out.

use super::date::Stamp;
use super::date_order::{OrderInDoubt, day_in_order};
use super::day::{Day, days_since_epoch};
use super::instant::{DAY, HOUR, SECOND};
use super::zone::Zone;
use crate::choice::Choice;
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
    /// Minutes east of UTC, in the first stamp that has them.
    first_offset: Option<i32>,
    /// The arrivals at which stamps start and stop naming their zone.
    zone_changes: Vec<u32>,
    has_local_times: bool,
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
        if stamp.offset.is_some() != (self.zone_changes.len() % 2 == 1) {
            self.zone_changes.push(index as u32);
            self.first_offset = self.first_offset.or(stamp.offset);
        }
        self.has_local_times |= stamp.offset.is_none();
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

    /// Seconds east of UTC, as the first stamp that names its zone has them.
    pub fn utc_offset(&self) -> Option<i32> {
        self.first_offset.map(|minutes| 60 * minutes)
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
        match zone {
            Some(zone) if self.is_dated() => {
                let changes = self.zone_changes.iter().map(|&index| index as usize);
                let bounds: Vec<_> = [0]
                    .into_iter()
                    .chain(changes)
                    .chain([times.len()])
                    .collect();
                for local in bounds.chunks_exact(2) {
                    zone.to_utc(&mut times[local[0]..local[1]], notes);
                }
            }
            Some(_) => notes.warn("The time zone was not applied, as the times lack a full date."),
            None if self.has_local_times && self.first_offset.is_some() => {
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
