//! The fast path for most rows of most tables: a time and perhaps a size, parsed in one pass over
//! the text. Its plain twin is [`Converter::take`], which also gets every row that this leaves.

use super::{Converter, TOTALS, Times};
use crate::Limit;
use crate::part::Part;
use crate::table::fields::Field;
use crate::tally::Place;
use crate::text::date::{Day, Stamp};
use crate::text::plain_lines::PlainLines;
use crate::text::{is_one_of, trim};

impl Converter {
    /// Whether rows need nothing but their time and size read.
    pub fn can_skim(&self) -> bool {
        let time = match self.times {
            Times::Numbers(field) => field.index,
            Times::Stamps {
                index,
                date: None,
                needs_day: true,
                ..
            } => index,
            _ => return false,
        };
        self.filter.is_empty()
            && self.count.or(self.move_back).is_none()
            && self.size.is_none_or(|size| size.index != time)
    }

    /// Takes lines up to the first that is not a plain arrival.
    pub fn skim(&mut self, lines: &mut PlainLines, part: &mut Part) -> Result<(), Limit> {
        let (before, size) = (part.times.len(), self.size);
        let is_cut_up = |field: Field| lines.splits_at(field.mark.byte());
        match self.times {
            _ if size.is_some_and(is_cut_up) => {}
            Times::Numbers(field) if !is_cut_up(field) => {
                let scan = |text: &[u8]| field.scan(text, |number| number.nanoseconds(field.unit?));
                take_lines(lines, field.index, size, scan, |time, _| Some(time), part)?;
            }
            Times::Stamps { index, .. } if !lines.splits_at(b' ') => {
                // A row that the calendar refuses is read again, which only a full date allows.
                if let Some(like) = self.stamps.last()
                    && matches!(like.stamp.day, Some(Day::Known(_)))
                {
                    let instant = |time, index| {
                        let time = Some(time);
                        self.calendar.instant(Stamp { time, ..like.stamp }, index)
                    };
                    take_lines(lines, index, size, |text| like.scan(text), instant, part)?;
                }
            }
            _ => {}
        }
        self.rows += (part.times.len() - before) as i64;
        Ok(())
    }
}

/// `instant` gets what `scan_time` found, and the index that the arrival will have.
#[inline(never)]
fn take_lines(
    lines: &mut PlainLines,
    time_index: usize,
    size: Option<Field>,
    scan_time: impl Fn(&[u8]) -> Option<(i64, usize)>,
    mut instant: impl FnMut(i64, usize) -> Option<i64>,
    part: &mut Part,
) -> Result<(), Limit> {
    let mut ahead = *lines;
    while let Some((time, size)) = read_line(&mut ahead, time_index, size, &scan_time)
        && let Some(time) = instant(time, part.times.len())
    {
        part.push(time, size, Place::Line(lines.line))?;
        *lines = ahead;
    }
    Ok(())
}

#[inline(always)]
fn read_line(
    lines: &mut PlainLines,
    time_index: usize,
    size_field: Option<Field>,
    scan_time: &impl Fn(&[u8]) -> Option<(i64, usize)>,
) -> Option<(i64, f32)> {
    let last = size_field.map_or(time_index, |field| field.index.max(time_index));
    let (mut time, mut size, mut index) = (0, 0.0, 0);
    loop {
        match size_field {
            _ if index == time_index => time = lines.value(scan_time)?,
            Some(field) if index == field.index => {
                size = lines.value(|text| field.scan(text, |number| field.size_of(number)))?;
            }
            _ => _ = lines.text().filter(|cell| index > 0 || starts_data(cell))?,
        }
        if index == last {
            return lines.next_line().map(|()| (time, size));
        }
        lines.next_cell()?;
        index += 1;
    }
}

/// Whether a row with this first cell is surely neither a comment nor a row of totals.
fn starts_data(cell: &[u8]) -> bool {
    match cell {
        [b'0'..=b'9', ..] => true,
        [b'A'..=b'Z' | b'a'..=b'z', ..] => !is_one_of(trim(cell), TOTALS),
        _ => false,
    }
}

#[cfg(test)]
mod tests;
