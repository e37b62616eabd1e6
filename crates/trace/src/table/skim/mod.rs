//! The fast path for most rows of most tables: the few cells that matter, parsed in one pass over
//! the text. Its plain twin is [`Converter::take`], which also gets every row that this leaves.

use super::converter::{Converter, TOTALS};
use super::field::Field;
use super::times::Times;
use super::timing::TimingReader;
use crate::limits::Limit;
use crate::part::Part;
use crate::tally::Place;
use crate::text::bytes::{is_one_of, trim};
use crate::text::date::Stamp;
use crate::text::day::Day;
use crate::text::instant::{DAY, SECOND};
use crate::text::iso::Template;
use crate::text::plain_lines::PlainLines;

/// What to read from a column.
#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Nothing,
    Time,
    Size(Field),
    /// A term of a duration or a wait.
    Number(Field),
    /// The start or the end of one.
    Stamp,
    Outcome,
}

pub struct Skimmer {
    /// Up to the last column that matters.
    cells: Vec<Cell>,
    /// Nanoseconds in each of those columns of the current line.
    values: Vec<i64>,
}

impl Skimmer {
    /// `None` if rows need more than this can do.
    pub fn new(converter: &Converter) -> Option<Self> {
        let timing = &converter.timing;
        let (time, time_as_operand) = match converter.time.times {
            Times::Numbers(field) => (field.index, Cell::Number(field)),
            Times::Stamps {
                index,
                date: None,
                needs_day: true,
                ..
            } => (index, Cell::Stamp),
            _ => return None,
        };
        let mut wanted: Vec<_> = timing
            .gave_up
            .columns()
            .map(|at| (at, Cell::Outcome))
            .collect();
        wanted.extend(converter.size.map(|field| (field.index, Cell::Size(field))));
        for span in timing.spans() {
            wanted.extend(
                span.terms
                    .iter()
                    .map(|&(field, _)| (field.index, Cell::Number(field))),
            );
            wanted.extend(
                span.stamps
                    .into_iter()
                    .flatten()
                    .map(|at| (at, Cell::Stamp)),
            );
        }
        let needs_zone =
            timing.stamps.zone.is_some() && wanted.iter().any(|it| it.1 == Cell::Stamp);
        let needs_text = !converter.filter.is_empty() || converter.client.is_some();
        if needs_text || converter.count.is_some() || needs_zone {
            return None;
        }
        let width = wanted
            .iter()
            .map(|(at, _)| at + 1)
            .fold(time + 1, usize::max);
        let mut cells = vec![Cell::Nothing; width];
        cells[time] = time_as_operand;
        for (at, cell) in wanted {
            if ![Cell::Nothing, cell].contains(&std::mem::replace(&mut cells[at], cell)) {
                return None;
            }
        }
        cells[time] = Cell::Time;
        let outcomes = cells.iter().filter(|&&cell| cell == Cell::Outcome).count();
        let values = vec![0; width];
        (outcomes <= 1).then_some(Self { cells, values })
    }

    /// Takes lines up to the first that is not a plain job.
    pub fn skim(
        &mut self,
        converter: &mut Converter,
        lines: &mut PlainLines,
        part: &mut Part,
    ) -> Result<(), Limit> {
        let is_cut_up = |cell: &Cell| match cell {
            Cell::Size(field) | Cell::Number(field) => lines.splits_at(field.mark.byte()),
            Cell::Stamp => lines.splits_at(b' '),
            _ => false,
        };
        let (before, reader, timing) = (
            part.jobs.times.len(),
            &mut converter.time,
            &converter.timing,
        );
        match reader.times {
            _ if self.cells.iter().any(is_cut_up) => {}
            Times::Numbers(field) if !is_cut_up(&Cell::Number(field)) => {
                let scan = |text: &[u8]| scan_number(&field, text);
                self.take_lines(lines, timing, scan, |time, _| Some(time), part)?;
            }
            Times::Stamps { .. } if !is_cut_up(&Cell::Stamp) => {
                // A row that the calendar refuses is read again, which only a full date allows.
                if let Some(like) = reader.stamps.last()
                    && let Some(midnight) = midnight(like)
                {
                    let scan = |text: &[u8]| {
                        like.scan(text)
                            .map(|(time, length)| (midnight + time, length))
                    };
                    let instant = |time, index| {
                        let time = Some(time - midnight);
                        reader.calendar.instant(Stamp { time, ..like.stamp }, index)
                    };
                    self.take_lines(lines, timing, scan, instant, part)?;
                }
            }
            _ => {}
        }
        reader.rows += (part.jobs.times.len() - before) as i64;
        Ok(())
    }

    /// `instant` gets what `scan_time` found, and the index that the job will have.
    #[inline(never)]
    fn take_lines(
        &mut self,
        lines: &mut PlainLines,
        timing: &TimingReader,
        scan_time: impl Fn(&[u8]) -> Option<(i64, usize)>,
        mut instant: impl FnMut(i64, usize) -> Option<i64>,
        part: &mut Part,
    ) -> Result<(), Limit> {
        let (mut ahead, is_timed) = (*lines, !timing.is_idle());
        while let Some((time, size, gave_up)) = self.read_line(&mut ahead, timing, &scan_time) {
            let job = is_timed.then(|| timing.of_values(&self.values, gave_up));
            if matches!(job, Some(None)) {
                break;
            }
            let Some(time) = instant(time, part.jobs.times.len()) else {
                break;
            };
            if let Some(Some(job)) = job {
                part.push_timing(job);
            }
            part.push(time, size, Place::Line(lines.line))?;
            *lines = ahead;
        }
        Ok(())
    }

    /// Fills `values`, and gives the time, the size and whether the job gave up.
    #[inline(always)]
    fn read_line(
        &mut self,
        lines: &mut PlainLines,
        timing: &TimingReader,
        scan_time: &impl Fn(&[u8]) -> Option<(i64, usize)>,
    ) -> Option<(i64, f32, bool)> {
        let (mut time, mut size, mut gave_up) = (0, 0.0, false);
        for (index, (cell, value)) in self.cells.iter().zip(&mut self.values).enumerate() {
            if index > 0 {
                lines.next_cell()?;
            }
            match cell {
                Cell::Time => {
                    time = lines.value(scan_time)?;
                    *value = time;
                }
                Cell::Size(field) => {
                    size = lines.value(|text| field.scan(text, |number| field.size_of(number)))?;
                }
                Cell::Number(field) => *value = lines.value(|text| scan_number(field, text))?,
                Cell::Stamp => {
                    let like = timing.stamps.caches[index].last()?;
                    *value = midnight(like)? + lines.value(|text| like.scan(text))?;
                }
                Cell::Nothing => _ = lines.text().filter(|text| index > 0 || starts_data(text))?,
                Cell::Outcome => {
                    let text = lines.text().filter(|text| index > 0 || starts_data(text))?;
                    gave_up = timing.gave_up.passes_any(|_| trim(text));
                }
            }
        }
        lines.next_line().map(|()| (time, size, gave_up))
    }
}

/// Never negative, as a negative gap or duration has to be reported.
#[inline(always)]
fn scan_number(field: &Field, text: &[u8]) -> Option<(i64, usize)> {
    field.scan(text, |number| {
        field.nanoseconds(number).filter(|&time| time >= 0)
    })
}

/// The start of a template's day in nanoseconds since 1970, if it is well within their range.
#[inline(always)]
fn midnight(template: &Template) -> Option<i64> {
    let Some(Day::Known(day @ -100_000..100_000)) = template.stamp.day else {
        return None;
    };
    Some(i64::from(day) * DAY - i64::from(template.stamp.offset.unwrap_or(0)) * 60 * SECOND)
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
