//! The time in each row.

use super::choose::Chosen;
use super::column::Kind;
use super::field::Field;
use super::fields::Fields;
use super::names::Role;
use super::row::Row;
use crate::choice::Choice;
use crate::error::Cause;
use crate::options::{Unit, Values};
use crate::part::{Origin, Part};
use crate::tally::{Place, Tally};
use crate::text::calendar::Calendar;
use crate::text::date::Stamp;
use crate::text::day::Day;
use crate::text::iso::StampCache;
use crate::text::zone::Zone;

const NO_TIME: &str = "without a readable time";

#[derive(Clone, Copy)]
pub enum Times {
    Numbers(Field),
    Stamps {
        index: usize,
        date: Option<usize>,
        needs_day: bool,
        needs_time: bool,
    },
    /// Counts with no time column: each row is the next bin.
    RowNumbers,
}

pub struct TimeReader {
    pub times: Times,
    pub stamps: StampCache,
    pub calendar: Calendar,
    /// Rows read so far.
    pub rows: i64,
    pub negative: Tally,
    out_of_range: Tally,
}

impl TimeReader {
    pub fn new(chosen: &Chosen, fields: &mut Fields) -> Self {
        let mut calendar = Calendar::new(fields.options.date_order);
        let times = chosen.time.map_or(Times::RowNumbers, |index| {
            let column = &fields.columns[index];
            let values = fields.options.values;
            let are_gaps = values.map_or(column.role == Role::Gap, |it| it == Values::Gaps);
            if matches!(column.kind, Kind::Numbers | Kind::Rates | Kind::Text) {
                return Times::Numbers(fields.time(index, are_gaps));
            }
            if are_gaps || (column.is_elapsed && chosen.date.is_none()) {
                calendar = std::mem::take(&mut calendar).of_elapsed_times();
            }
            Times::Stamps {
                index,
                date: chosen.date,
                needs_day: column.kind != Kind::TimesOfDay,
                needs_time: column.always_timed,
            }
        });
        Self {
            times,
            stamps: StampCache::default(),
            calendar,
            rows: 0,
            negative: Tally::new("with a negative gap"),
            out_of_range: Tally::new("with a time out of range"),
        }
    }

    /// `None` for a row that has been counted as skipped.
    #[inline]
    pub fn of_row(&mut self, row: &Row, part: &mut Part) -> Option<i64> {
        let place = Place::Line(row.line);
        self.rows += 1;
        match self.times {
            Times::RowNumbers => Some(self.rows - 1),
            Times::Numbers(field) => {
                let Some(number) = field.number(row) else {
                    part.skip(NO_TIME, place, row.cell(field.index));
                    return None;
                };
                let time = field.nanoseconds(number);
                match time {
                    None => self.out_of_range.add(place, row.cell(field.index)),
                    Some(..0) => self.negative.add(place, row.cell(field.index)),
                    Some(_) => {}
                }
                time
            }
            Times::Stamps {
                index,
                date,
                needs_day,
                needs_time,
            } => {
                let mut stamp = (self.stamps.parse(row.cell(index)))
                    .filter(|stamp| stamp.day.is_some() == needs_day)
                    .filter(|stamp| stamp.time.is_some() || !needs_time);
                let mut at_fault = index;
                if let Some((time, date)) = stamp.zip(date) {
                    let day = Day::parse(row.cell(date));
                    (stamp, at_fault) = (day.map(|_| Stamp { day, ..time }), date);
                }
                let arrival = part.jobs.times.len();
                let time = stamp.and_then(|stamp| self.calendar.instant(stamp, arrival));
                if time.is_none() {
                    part.skip(NO_TIME, place, row.cell(at_fault));
                }
                time
            }
        }
    }

    /// Settles what the rows left open. Says whether the times are dates on an unknown local clock.
    pub fn finish(&self, zone: Option<&Zone>, part: &mut Part) -> Result<bool, Cause> {
        // One such time is an outlier; many mean that the unit is wrong.
        if let Some(first) = self.out_of_range.first()
            && self.out_of_range.count > 1.max(self.rows as u64 / 100)
        {
            let unit = part.notes.resolved.unit.unwrap_or(Unit::S);
            return Err(Cause::WhichUnit(first.to_owned(), unit.label()));
        }
        part.skip_all(self.out_of_range.clone());
        let (is_dated, is_local) = match self.times {
            Times::RowNumbers => (false, false),
            Times::Numbers(field) => {
                let is_local = field.epoch.is_some_and(|epoch| epoch.unit == Unit::D);
                if let Some(zone) = zone.filter(|_| is_local) {
                    zone.to_utc(&mut part.jobs.times, &mut part.notes);
                }
                (field.epoch.is_some(), is_local)
            }
            Times::Stamps { .. } => {
                self.calendar
                    .settle(&mut part.jobs.times, zone, &mut part.notes);
                part.offsets = self.calendar.offsets(&part.jobs.times);
                part.has_times_of_day = self.calendar.has_times_of_day();
                (self.calendar.is_dated(), !self.calendar.has_offsets())
            }
        };
        if is_dated {
            part.origin = Origin::Epoch;
        }
        Ok(is_dated && is_local && zone.is_none())
    }
}
