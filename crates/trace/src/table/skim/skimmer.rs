//! Lines to jobs, for as long as they hold nothing unusual.

use super::number_cell::NumberCell;
use crate::clients::label_in;
use crate::limits::Limit;
use crate::part::{Part, Timing};
use crate::table::converter::{Converter, TOTALS};
use crate::table::row::Classifier;
use crate::table::times::Times;
use crate::table::timing::TimingReader;
use crate::tally::Place;
use crate::text::bytes::{is_one_of, trim};
use crate::text::day::Day;
use crate::text::instant::{DAY, SECOND};
use crate::text::iso::Template;
use crate::text::plain_lines::{Extent, PlainLines};

/// What to read from a column.
#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Size(NumberCell),
    /// The time, or a term of a duration or a wait.
    Number(NumberCell),
    /// The time as a date.
    Time,
    /// The start or the end of a duration or a wait.
    Stamp,
}

pub struct Skimmer {
    /// The columns that hold values.
    cells: Vec<(usize, Cell)>,
    time: usize,
    /// Up to the last column that matters: where each cell of the current line is, and its
    /// nanoseconds.
    extents: Vec<Extent>,
    values: Vec<i64>,
}

impl Skimmer {
    /// `None` if rows need more than this can do.
    pub fn new(converter: &Converter, classifier: Option<&Classifier>) -> Option<Self> {
        let timing = &converter.timing;
        let (time, time_as_operand) = match converter.time.times {
            Times::Numbers(field) => (field.index, Cell::Number(NumberCell::new(field))),
            Times::Stamps {
                index,
                date: None,
                needs_day: true,
                ..
            } => (index, Cell::Stamp),
            _ => return None,
        };
        let mut wanted = Vec::from_iter(
            converter
                .size
                .map(|field| (field.index, Cell::Size(NumberCell::new(field)))),
        );
        for span in timing.spans() {
            let numbers = span
                .terms
                .iter()
                .map(|&(field, _)| (field.index, Cell::Number(NumberCell::new(field))));
            let stamps = span
                .stamps
                .into_iter()
                .flatten()
                .map(|at| (at, Cell::Stamp));
            wanted.extend(numbers.chain(stamps));
        }
        let needs_zone =
            timing.stamps.zone.is_some() && wanted.iter().any(|it| it.1 == Cell::Stamp);
        let added = classifier.map(|it| it.column);
        let texts = (converter.filter.columns().filter(|&at| Some(at) != added))
            .chain(classifier.into_iter().flat_map(|it| it.reads).flatten())
            .chain(timing.outcomes.columns())
            .chain(converter.client);
        let width = 1 + wanted
            .iter()
            .map(|it| it.0)
            .chain(texts)
            .fold(time, usize::max);
        if converter.count.is_some() || needs_zone || added.is_some_and(|added| added < width) {
            return None;
        }
        let mut cells = vec![(time, time_as_operand)];
        for (at, cell) in wanted {
            match cells.iter().find(|other| other.0 == at) {
                None => cells.push((at, cell)),
                Some(other) => (other.1 == cell).then_some(())?,
            }
        }
        if time_as_operand == Cell::Stamp {
            cells[0].1 = Cell::Time;
        }
        Some(Self {
            cells,
            time,
            extents: vec![(0, 0); width],
            values: vec![0; width],
        })
    }

    /// Takes lines up to the first that is not a plain job, or plainly left out by the filter.
    pub fn skim(
        &mut self,
        converter: &mut Converter,
        lines: &mut PlainLines,
        mut classifier: Option<&mut Classifier>,
        part: &mut Part,
    ) -> Result<(), Limit> {
        let Converter {
            time: reader,
            timing,
            filter,
            client,
            ..
        } = converter;
        let (first, like) = (part.jobs.times.len(), reader.stamps.last());
        let (is_timed, has_outcomes) = (!timing.is_idle(), !timing.outcomes.is_empty());
        let is_filtered = !filter.is_empty() || classifier.is_some();
        let starts_with_text = self.cells.iter().all(|cell| cell.0 > 0);
        if let ([(0, Cell::Time), (1, Cell::Size(size))], Some(like)) = (&self.cells[..], like)
            && self.extents.len() == 2
            && !(is_timed || is_filtered || client.is_some())
        {
            skim_stamps_and_bytes(lines, like, size, part)?;
        }
        let mut ahead = *lines;
        while let Some(text) = ahead.split(&mut self.extents)
            && let Some(size) = self.read_values(text, like, timing)
        {
            let cell = |column: usize| trim(&text[self.extents[column].0..self.extents[column].1]);
            let job = is_timed.then(|| timing.of_values(&self.values));
            if matches!(job, Some(None)) || (starts_with_text && !starts_data(cell(0))) {
                break;
            }
            let place = Place::Line(std::mem::replace(lines, ahead).line);
            if is_filtered {
                let kind = classifier.as_mut().map_or(&[][..], |it| it.classify(cell));
                if !filter.passes_all(|at| {
                    if at < self.extents.len() {
                        cell(at)
                    } else {
                        kind
                    }
                }) {
                    part.filtered_out += 1;
                    continue;
                }
            }
            if let Some(Some(job)) = job {
                let gave_up = has_outcomes && timing.outcomes.gave_up(cell);
                part.push_timing(Timing { gave_up, ..job });
            }
            if let Some(column) = *client {
                part.push_client(label_in(cell(column)))?;
            }
            part.push(self.values[self.time], size, place)?;
        }
        let taken = part.jobs.times.len() - first;
        // These rows all have one date and offset, so the calendar needs to see only the first.
        if let Some(like) = like.filter(|_| taken > 0) {
            reader.calendar.instant(like.stamp, first);
        }
        reader.rows += taken as i64;
        Ok(())
    }

    /// Fills `values` from a line that was split, and gives its size. Times are `like` the last.
    #[inline(always)]
    fn read_values(
        &mut self,
        line: &[u8],
        like: Option<&Template>,
        timing: &TimingReader,
    ) -> Option<f32> {
        let mut size = 0.0;
        for (column, cell) in &self.cells {
            let (mut start, mut end) = self.extents[*column];
            while start < end && line[start] == b' ' {
                start += 1;
            }
            while start < end && line[end - 1] == b' ' {
                end -= 1;
            }
            let (text, length) = (&line[start..], end - start);
            let like = match cell {
                Cell::Size(cell) => {
                    size = cell.size(text, length)?;
                    continue;
                }
                Cell::Number(cell) => {
                    self.values[*column] = cell.nanoseconds(text, length)?;
                    continue;
                }
                Cell::Time => like?,
                Cell::Stamp => timing.stamps.caches[*column].last()?,
            };
            let (time, _) = like.scan(text).filter(|scanned| scanned.1 == length)?;
            self.values[*column] = midnight(like)? + time;
        }
        Some(size)
    }
}

/// The longest tables are mostly of this kind, and one pass reads them in two thirds of the time.
#[inline(never)]
fn skim_stamps_and_bytes(
    lines: &mut PlainLines,
    like: &Template,
    size: &NumberCell,
    part: &mut Part,
) -> Result<(), Limit> {
    let mut ahead = *lines;
    while let Some(midnight) = midnight(like)
        && let Some((time, bytes)) =
            ahead.pair(|text| like.scan(text), |text| size.whole_bytes(text))
    {
        part.push(midnight + time, bytes, Place::Line(ahead.line - 1))?;
    }
    *lines = ahead;
    Ok(())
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
        [b'A'..=b'Z' | b'a'..=b'z', ..] => !is_one_of(cell, TOTALS),
        _ => false,
    }
}
