//! The time from one stamp to another in the same row.

use super::date::Stamp;
use super::date_order::day_in_order;
use super::day::{Day, days_since_epoch};
use super::instant::{DAY, SECOND};
use super::zone::Zone;
use crate::choice::Choice;
use crate::options::DateOrder;

/// Where the stamps leave a choice (the order of day and month, the year, the day, or the pass of a
/// repeated hour), the shortest reading that is not negative is taken, and failing that the nearest
/// to 0.
pub fn nanoseconds_between(
    start: Stamp,
    end: Stamp,
    order: Option<DateOrder>,
    zone: Option<&Zone>,
) -> Option<i64> {
    let (Some(start_day), Some(end_day)) = (start.day, end.day) else {
        let length = end.time? - start.time?;
        return Some(if length < -DAY / 2 {
            length + DAY
        } else {
            length
        });
    };
    let instants = |stamp: Stamp, day: i32| {
        let local = (i64::from(day).checked_mul(DAY)?).checked_add(stamp.time.unwrap_or(0))?;
        Some(match (stamp.offset, zone) {
            (None, Some(zone)) => zone.instants(local),
            (minutes, _) => [local.checked_sub(i64::from(minutes.unwrap_or(0)) * 60 * SECOND)?; 2],
        })
    };
    let shortest = |length: &i64| (*length < 0, length.unsigned_abs());
    let in_order = |order| {
        let [from, mut to] = [day(start_day, order, 1970)?, day(end_day, order, 1970)?];
        if to < from - 180 {
            to = day(end_day, order, 1971)?;
        }
        let (starts, ends) = (instants(start, from)?, instants(end, to)?);
        let lengths = starts.map(|start| ends.map(|end| end.saturating_sub(start)));
        lengths.into_iter().flatten().min_by_key(shortest)
    };
    match (order, start_day) {
        (None, Day::Unordered(..)) => (DateOrder::ALL.iter().copied())
            .filter_map(in_order)
            .min_by_key(shortest),
        _ => in_order(order.unwrap_or(DateOrder::MonthFirst)),
    }
}

/// `year` is for a date that has none.
fn day(day: Day, order: DateOrder, year: u32) -> Option<i32> {
    match day {
        Day::Known(day) => Some(day),
        Day::Unordered(numbers, _) => day_in_order(numbers, order),
        Day::NoYear { month: 2, day: 29 } => days_since_epoch(year, 3, 1),
        Day::NoYear { month, day } => days_since_epoch(year, month, day),
    }
}
