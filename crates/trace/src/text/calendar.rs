//! Stamps to instants, supplying from the run of rows what each stamp leaves out.

use super::date::{Day, Stamp, days_since_epoch};
use super::{DAY, SECOND};
use crate::notes::counted;
use crate::part::push_lean;
use crate::{Choice, DateOrder, ReadNotes};

#[derive(Default)]
pub struct Calendar {
    order: Option<DateOrder>,
    doubt: Option<OrderInDoubt>,
    /// For times of day: the last one, and the midnights passed.
    last_time: Option<i64>,
    midnights: i32,
    yearless: Option<Yearless>,
    zoned: bool,
    unzoned: bool,
}

/// Dates such as 01/02/2024 are read month first, and mended at the end if that proves wrong.
#[derive(Default)]
struct OrderInDoubt {
    /// From which arrival on, how many days later the day-first reading is.
    shifts: Vec<(u32, i32)>,
    only_day_first: u64,
    only_month_first: u64,
    /// The first and last day, read month first and day first.
    spans: Option<[(i32, i32); 2]>,
    slashed: bool,
    short_year: bool,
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

    /// Nanoseconds since 1970, for the arrival that will have this index.
    #[inline(always)]
    pub fn instant(&mut self, stamp: Stamp, index: usize) -> Option<i64> {
        let time = stamp.time.unwrap_or(0);
        let day = match stamp.day {
            Some(Day::Known(day)) => {
                if let Some(doubt) = &mut self.doubt {
                    doubt.shift_from(index, 0);
                }
                day
            }
            Some(Day::Unordered(numbers, mark)) => self.unordered(numbers, mark, index)?,
            Some(Day::NoYear { month, day }) => {
                self.yearless.get_or_insert_default().day(month, day)?
            }
            None => self.day_of(time),
        };
        self.zoned |= stamp.offset.is_some();
        self.unzoned |= stamp.offset.is_none();
        let offset = i64::from(stamp.offset.unwrap_or(0)) * 60 * SECOND;
        // A checked product is a slow call in WebAssembly.
        let midnight = (i64::from(day).abs() <= i64::MAX / DAY).then(|| i64::from(day) * DAY)?;
        midnight.checked_add(time - offset)
    }

    fn day_of(&mut self, time: i64) -> i32 {
        let step = time - self.last_time.replace(time).unwrap_or(time);
        if step < -DAY / 2 {
            self.midnights += 1;
        } else if step > DAY / 24 * 23 {
            // A late row from just before midnight.
            self.midnights -= 1;
        }
        self.midnights
    }

    fn unordered(&mut self, [a, b, c]: [u32; 3], mark: char, index: usize) -> Option<i32> {
        let (month_first, day_first) = (days_since_epoch(c, a, b), days_since_epoch(c, b, a));
        match self.order {
            Some(DateOrder::MonthFirst) => return month_first,
            Some(DateOrder::DayFirst) => return day_first,
            Some(DateOrder::YearFirst) => return days_since_epoch(a, b, c),
            None => {}
        }
        let readings = [month_first.or(day_first)?, day_first.or(month_first)?];
        let doubt = self.doubt.get_or_insert_default();
        doubt.only_day_first += u64::from(month_first.is_none());
        doubt.only_month_first += u64::from(day_first.is_none());
        (doubt.slashed, doubt.short_year) = (mark == '/', c < 100);
        let spans = doubt.spans.get_or_insert(readings.map(|day| (day, day)));
        for (span, day) in spans.iter_mut().zip(readings) {
            *span = (span.0.min(day), span.1.max(day));
        }
        doubt.shift_from(index, readings[1] - readings[0]);
        Some(readings[0])
    }

    /// Whether the instants are real dates.
    pub fn is_dated(&self) -> bool {
        self.last_time.is_none() && self.yearless.is_none()
    }

    /// Settles the order of day and month in `times`, and notes what was supplied.
    pub fn settle(&self, times: &mut [i64], notes: &mut ReadNotes) {
        if let Some(doubt) = &self.doubt {
            doubt.settle(times, notes);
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
        if self.zoned && self.unzoned {
            notes.warn("Only some times name their zone; the others were taken as UTC.");
        }
    }
}

impl OrderInDoubt {
    fn shift_from(&mut self, index: usize, days: i32) {
        if self.shifts.last().is_none_or(|last| last.1 != days) {
            push_lean(&mut self.shifts, (index as u32, days));
        }
    }

    fn settle(&self, times: &mut [i64], notes: &mut ReadNotes) {
        let [month_span, day_span] = self.spans.unwrap_or_default().map(|(from, to)| to - from);
        // The evidence decides, then the shorter trace, then custom: only slashes go month first.
        let day_first = (self.only_day_first, month_span, !self.slashed)
            > (self.only_month_first, day_span, false);
        let order = if day_first {
            DateOrder::DayFirst
        } else {
            DateOrder::MonthFirst
        };
        if day_first {
            let ends = self
                .shifts
                .iter()
                .skip(1)
                .map(|next| next.0 as usize)
                .chain([times.len()]);
            for (&(start, days), end) in self.shifts.iter().zip(ends) {
                for time in &mut times[start as usize..end] {
                    *time = time.saturating_add(i64::from(days) * DAY);
                }
            }
        }
        let label = order.label();
        let mixed = self.only_day_first > 0 && self.only_month_first > 0;
        let warning = if mixed {
            Some(format!(
                "The dates mix day first and month first; {label} was assumed in doubt."
            ))
        } else if self.only_day_first + self.only_month_first == 0 {
            Some(format!(
                "The dates could be day first or month first; {label} was assumed."
            ))
        } else {
            (day_first && self.short_year).then(|| {
                "The dates could be day first or year first; day first was assumed.".into()
            })
        };
        notes.decide("Date order", label, warning.is_some());
        notes.warnings.extend(warning);
        notes.resolved.date_order = (!mixed).then_some(order);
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
