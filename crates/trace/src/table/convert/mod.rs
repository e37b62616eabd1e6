//! Each row to an arrival, or to a reason why it is none.

mod skim;

use super::choose::Chosen;
use super::column::{Column, Kind};
use super::fields::{Field, Fields};
use super::filter::RowFilter;
use super::names::Role;
use super::row::{CUT_OFF, Row, State};
use crate::part::{Origin, Part, push_lean};
use crate::tally::{Place, Tally};
use crate::text::calendar::Calendar;
use crate::text::date::Stamp;
use crate::text::is_one_of;
use crate::text::iso::StampCache;
use crate::{Cause, Choice, ReadOptions, SizeKind, Unit, Values};

const TOTALS: &[&str] = &[
    "total",
    "totals",
    "total:",
    "grand total",
    "sum",
    "mean",
    "average",
];
const NO_TIME: &str = "without a readable time";

enum Times {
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

pub struct Converter {
    filter: RowFilter,
    times: Times,
    size: Option<Field>,
    count: Option<Field>,
    move_back: Option<Field>,
    width: usize,
    /// Off where "Total" is an ordinary value.
    skips_totals: bool,
    stamps: StampCache,
    calendar: Calendar,
    rows: i64,
    out_of_range: Tally,
    sizeless: Tally,
    leftovers: Leftovers,
}

/// What can be judged only once it is known whether the rows are times, gaps or counts.
pub struct Leftovers {
    /// One for each row, if there is a column of counts.
    pub counts: Vec<u32>,
    pub uncounted: Tally,
    pub negative: Tally,
}

impl Converter {
    pub fn new(
        filter: RowFilter,
        chosen: &Chosen,
        columns: &[Column],
        rows: &[&Row],
        options: &ReadOptions,
        part: &mut Part,
    ) -> Self {
        let mut fields = Fields {
            columns,
            options,
            notes: &mut part.notes,
        };
        let times = match chosen.time.map(|index| (index, &columns[index])) {
            None => Times::RowNumbers,
            Some((index, column)) if matches!(column.kind, Kind::Numbers | Kind::Text) => {
                let are_gaps = options
                    .values
                    .map_or(column.role == Role::Gap, |values| values == Values::Gaps);
                let (field, from_epoch) = fields.time(index, are_gaps);
                part.origin = if from_epoch {
                    Origin::Epoch
                } else {
                    Origin::Unknown
                };
                Times::Numbers(field)
            }
            Some((index, column)) => Times::Stamps {
                index,
                date: chosen.date,
                needs_day: column.kind != Kind::TimesOfDay,
                needs_time: column.always_timed,
            },
        };
        let size = chosen.size.map(|index| fields.size(index));
        let move_back = (chosen.move_back)
            .map(|index| fields.duration("Moved back by", index, options.move_back_unit));
        let count = chosen.count.map(|index| fields.whole(index));
        part.notes.resolved.move_back_unit = move_back.and_then(|field| field.unit);
        part.size_kind =
            size.map(|field| field.unit.map_or(SizeKind::Bytes, |_| SizeKind::Seconds));
        Self {
            filter,
            times,
            size,
            count,
            move_back,
            width: rows
                .iter()
                .rev()
                .skip(1)
                .map(|row| row.len())
                .min()
                .unwrap_or(0),
            skips_totals: rows.iter().filter(|row| is_total(row)).count() <= 2,
            stamps: StampCache::default(),
            calendar: Calendar::new(options.date_order),
            rows: 0,
            out_of_range: Tally::new("with a time out of range"),
            sizeless: Tally::new("without a readable size"),
            leftovers: Leftovers {
                counts: Vec::new(),
                uncounted: Tally::new("without a readable count"),
                negative: Tally::new("with a negative gap"),
            },
        }
    }

    #[inline]
    pub fn take(&mut self, row: &Row, part: &mut Part) -> Result<(), Cause> {
        let place = Place::Line(row.line);
        let first = row.cell(0);
        let flaw = match row.state {
            State::Unreadable(reason) => Some(reason),
            // "#N/A" and "#17" start like comments, and must not vanish unreported.
            State::Comment if row.len() >= self.width && is_glued_comment(first) => {
                Some("starting with a comment sign")
            }
            State::Comment => return Ok(()),
            State::Whole if first.first().is_some_and(u8::is_ascii_digit) => None,
            _ if first.is_empty() && row.width() == 0 => return Ok(()),
            State::Unterminated if row.len() < self.width => Some(CUT_OFF),
            _ => (self.skips_totals && is_total(row)).then_some("of totals"),
        };
        if let Some(reason) = flaw {
            part.skip(reason, place, first);
        } else if !self.filter.keeps(row) {
            part.filtered_out += 1;
        } else if let Some(time) = self.start_time(row, part) {
            let size = self.size.map_or(0.0, |field| {
                field.size(row).unwrap_or_else(|| {
                    self.sizeless.add(place, row.cell(field.index));
                    0.0
                })
            });
            if let Some(field) = self.count {
                let count = field.number(row).map(|number| number.value());
                let count = count.filter(|count| *count >= 0.0 && count.fract() == 0.0);
                if count.is_none() {
                    self.leftovers.uncounted.add(place, row.cell(field.index));
                }
                push_lean(&mut self.leftovers.counts, count.unwrap_or(0.0) as u32);
            }
            part.push(time, size, place)?;
        }
        Ok(())
    }

    #[inline]
    fn start_time(&mut self, row: &Row, part: &mut Part) -> Option<i64> {
        let time = self.time(row, part)?;
        let Some(field) = self.move_back else {
            return Some(time);
        };
        let start = field
            .duration(row)
            .and_then(|duration| time.checked_sub(duration));
        if start.is_none() {
            part.skip(
                "without a readable duration",
                Place::Line(row.line),
                row.cell(field.index),
            );
        }
        start
    }

    #[inline]
    fn time(&mut self, row: &Row, part: &mut Part) -> Option<i64> {
        let place = Place::Line(row.line);
        self.rows += 1;
        match self.times {
            Times::RowNumbers => Some(self.rows - 1),
            Times::Numbers(field) => {
                let Some(number) = field.number(row) else {
                    part.skip(NO_TIME, place, row.cell(field.index));
                    return None;
                };
                let time = number.nanoseconds(field.unit?);
                match time {
                    None => self.out_of_range.add(place, row.cell(field.index)),
                    Some(..0) => self.leftovers.negative.add(place, row.cell(field.index)),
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
                let stamp = self
                    .stamps
                    .parse(row.cell(index))
                    .filter(|stamp| stamp.day.is_some() == needs_day)
                    .filter(|stamp| stamp.time.is_some() || !needs_time);
                let stamp = match date {
                    None => stamp,
                    Some(date) => stamp.and_then(|stamp| {
                        let day = Some(Stamp::parse(row.cell(date))?.day?);
                        Some(Stamp { day, ..stamp })
                    }),
                };
                let time = stamp.and_then(|stamp| self.calendar.instant(stamp, part.times.len()));
                if time.is_none() {
                    part.skip(NO_TIME, place, row.cell(index));
                }
                time
            }
        }
    }

    pub fn finish(self, part: &mut Part) -> Result<Leftovers, Cause> {
        // One such time is a wild one; many mean that the unit is wrong.
        if let Some(first) = self.out_of_range.first()
            && self.out_of_range.count > 1.max(self.rows as u64 / 100)
        {
            let unit = part.notes.resolved.unit.unwrap_or(Unit::S);
            return Err(Cause::WhichUnit(first.to_owned(), unit.label()));
        }
        part.skip_all(self.out_of_range);
        if let Some(rows) = self.sizeless.describe() {
            part.notes
                .warn(format!("A size of 0 was taken for {rows}."));
        }
        self.calendar.settle(&mut part.times, &mut part.notes);
        if matches!(self.times, Times::Stamps { .. }) && self.calendar.is_dated() {
            part.origin = Origin::Epoch;
        }
        Ok(self.leftovers)
    }
}

#[inline]
fn is_total(row: &Row) -> bool {
    row.filled()
        .next()
        .is_some_and(|first| first[0] > b'9' && is_one_of(first, TOTALS))
}

fn is_glued_comment(cell: &[u8]) -> bool {
    matches!(cell, [b'#' | b'%', b'0'..=b'9' | b'A'..=b'Z', ..])
}
