//! Whether dates such as 01/02/03 put the day, the month or the year first.

use std::ops::Range;

use super::day::{NO_MARK, days_since_epoch};
use super::instant::DAY;
use crate::choice::Choice;
use crate::jobs::push_lean;
use crate::notes::ReadNotes;
use crate::options::DateOrder::{self, DayFirst, MonthFirst, YearFirst};

/// Days since 1970, if the numbers are a date in this order.
pub fn day_in_order([a, b, c]: [u32; 3], order: DateOrder) -> Option<i32> {
    match order {
        DayFirst => days_since_epoch(c, b, a),
        MonthFirst => days_since_epoch(c, a, b),
        YearFirst => days_since_epoch(a, b, c),
    }
}

/// The day in this order, or else in the first order that makes the numbers a date.
fn day_preferring(numbers: [u32; 3], order: DateOrder) -> Option<i32> {
    let mut orders = [order, MonthFirst, DayFirst, YearFirst].into_iter();
    orders.find_map(|order| day_in_order(numbers, order))
}

/// Dates are read month first, and mended at the end if the whole file says otherwise.
#[derive(Default)]
pub struct OrderInDoubt {
    /// From which arrival on the dates have these numbers, or are in no doubt.
    runs: Vec<(u32, Option<[u16; 3]>)>,
    /// The day that the last run was given.
    last_day: i32,
    mark: char,
}

/// How well one order fits all the dates. Less is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Misfit {
    impossible_rows: usize,
    days_spanned: i32,
}

impl OrderInDoubt {
    /// The provisional day of the arrival that will have this index.
    pub fn day(&mut self, numbers: [u32; 3], mark: char, index: usize) -> Option<i32> {
        let run = Some(numbers.map(|number| number as u16));
        if self.runs.last().is_none_or(|last| last.1 != run) {
            self.last_day = day_preferring(numbers, MonthFirst)?;
            self.mark = mark;
            push_lean(&mut self.runs, (index as u32, run));
        }
        Some(self.last_day)
    }

    /// Leaves alone the arrival that will have this index.
    pub fn pass_over(&mut self, index: usize) {
        if self.runs.last().is_some_and(|last| last.1.is_some()) {
            push_lean(&mut self.runs, (index as u32, None));
        }
    }

    fn dated_runs(&self, arrivals: usize) -> impl Iterator<Item = (Range<usize>, [u32; 3])> {
        let ends = self.runs.iter().skip(1).map(|next| next.0 as usize);
        (self.runs.iter().zip(ends.chain([arrivals]))).filter_map(|(&(start, numbers), end)| {
            Some((start as usize..end, numbers?.map(u32::from)))
        })
    }

    fn misfit(&self, order: DateOrder, arrivals: usize) -> Misfit {
        let runs = || self.dated_runs(arrivals);
        let impossible = runs().filter(|(_, numbers)| day_in_order(*numbers, order).is_none());
        let days = || runs().filter_map(|(_, numbers)| day_preferring(numbers, order));
        Misfit {
            impossible_rows: impossible.map(|(rows, _)| rows.len()).sum(),
            days_spanned: days().max().unwrap_or(0) - days().min().unwrap_or(0),
        }
    }

    /// Impossible dates decide, then the shorter trace, then the `likely` order, then what is
    /// customary with the mark.
    pub fn settle(&self, times: &mut [i64], likely: Option<DateOrder>, notes: &mut ReadNotes) {
        let customary = match self.mark {
            '/' => [MonthFirst, DayFirst, YearFirst],
            NO_MARK => [YearFirst, DayFirst, MonthFirst],
            _ => [DayFirst, MonthFirst, YearFirst],
        };
        let mut ranked = customary.map(|order| (order, self.misfit(order, times.len())));
        ranked.sort_by_key(|&(order, misfit)| (misfit, Some(order) != likely));
        let (order, misfit) = ranked[0];
        for (rows, numbers) in self.dated_runs(times.len()) {
            let [day, provisional] = [order, MonthFirst].map(|it| day_preferring(numbers, it));
            let days = day.zip(provisional).map_or(0, |(day, was)| day - was);
            for time in &mut times[rows] {
                *time = time.saturating_add(i64::from(days) * DAY);
            }
        }
        let label = order.label();
        // Whoever writes the month first with a short year is not taken to mean the year.
        let is_rival = |&&(other, misfit): &&(DateOrder, Misfit)| {
            misfit.impossible_rows == 0 && (order, other) != (MonthFirst, YearFirst)
        };
        let warning = if misfit.impossible_rows > 0 {
            Some(format!(
                "The dates mix day first and month first; {label} was assumed in doubt."
            ))
        } else {
            ranked[1..].iter().find(is_rival).map(|(other, _)| {
                let other = other.label();
                format!("The dates could be {label} or {other}; {label} was assumed.")
            })
        };
        notes.decide("Date order", label, warning.is_some());
        notes.warnings.extend(warning);
        notes.resolved.date_order = (misfit.impossible_rows == 0).then_some(order);
    }
}
