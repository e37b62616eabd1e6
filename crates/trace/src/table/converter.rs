//! Each row to a job, or to a reason why it is none.

use super::choose::Chosen;
use super::choose_timing::TimingChooser;
use super::field::Field;
use super::fields::Fields;
use super::filter::RowFilter;
use super::row::{CUT_OFF, Row, State};
use super::summer_time;
use super::times::TimeReader;
use super::timing::{Lag, TimingReader};
use crate::arrivals::SizeKind;
use crate::clients::label_in;
use crate::error::Cause;
use crate::jobs::push_lean;
use crate::notes::{Decision, ReadNotes};
use crate::part::Part;
use crate::tally::{Place, Tally};
use crate::text::bytes::is_one_of;
use crate::text::rate;

pub const TOTALS: &[&str] = &[
    "total",
    "totals",
    "total:",
    "grand total",
    "sum",
    "mean",
    "average",
];

pub struct Converter {
    pub filter: RowFilter,
    pub time: TimeReader,
    pub size: Option<Field>,
    pub count: Option<Field>,
    pub client: Option<usize>,
    pub timing: TimingReader,
    /// The fewest cells that a whole row has.
    width: usize,
    /// Off where "Total" is an ordinary value.
    skips_totals: bool,
    sizeless: Tally,
    amounts: Vec<f64>,
    uncounted: Tally,
    job_notes: JobNotes,
}

/// What can be judged only once it is known whether the rows are times, gaps or counts.
pub struct Leftovers {
    /// One for each row, if there is a column of counts. An unreadable one is NaN.
    pub amounts: Vec<f64>,
    pub uncounted: Tally,
    pub negative: Tally,
    pub job_notes: JobNotes,
}

/// What was noted of sizes and durations, which bins do not have.
pub struct JobNotes {
    decisions: Vec<Decision>,
    warnings: Vec<String>,
}

impl JobNotes {
    /// What follows the first so many decisions and warnings.
    fn after([decisions, warnings]: [usize; 2], notes: &ReadNotes) -> Self {
        Self {
            decisions: notes.decisions[decisions..].to_vec(),
            warnings: notes.warnings[warnings..].to_vec(),
        }
    }

    pub fn remove_from(&self, notes: &mut ReadNotes) {
        notes.decisions.retain(|it| !self.decisions.contains(it));
        notes.warnings.retain(|it| !self.warnings.contains(it));
    }
}

impl Converter {
    pub fn new(
        filter: RowFilter,
        chosen: &Chosen,
        client: Option<usize>,
        mut fields: Fields,
        rows: &[&Row],
    ) -> Result<Self, Cause> {
        let mut time = TimeReader::new(chosen, &mut fields);
        let noted = [fields.notes.decisions.len(), fields.notes.warnings.len()];
        let size = chosen.size.map(|index| fields.size(index));
        let chooser = TimingChooser {
            fields: &mut fields,
            chosen,
            rows,
        };
        let timing = chooser.choose(size.is_some_and(|size| size.unit.is_some()))?;
        time.calendar.likely_order = timing.spans().find_map(|span| span.likely_order(rows));
        let lengths = rows.iter().rev().skip(1).map(|row| row.len());
        Ok(Self {
            filter,
            time,
            size,
            count: chosen.count.map(|index| fields.whole(index)),
            client,
            timing,
            width: lengths.min().unwrap_or(0),
            skips_totals: rows.iter().filter(|row| is_total(row)).count() <= 2,
            sizeless: Tally::new("without a readable size"),
            job_notes: JobNotes::after(noted, fields.notes),
            amounts: Vec::new(),
            uncounted: Tally::new("without a readable count"),
        })
    }

    /// Starts the lists that the rows will fill.
    pub fn prepare(&self, part: &mut Part) {
        let timing = &self.timing;
        part.size_kind =
            (self.size).map(|size| size.unit.map_or(SizeKind::Bytes, |_| SizeKind::Seconds));
        part.jobs.durations = timing.duration.is_some().then(Vec::new);
        part.jobs.waits = timing.wait.is_some().then(Vec::new);
        part.jobs.gave_up = (!timing.outcomes.is_empty()).then(Vec::new);
        part.lags = (!matches!(timing.lag, Lag::None)).then(Vec::new);
        part.spreads_ties = matches!(timing.lag, Lag::WaitAndService);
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
        } else if let Some(time) = self.time.of_row(row, part) {
            self.push(time, row, part)?;
        }
        Ok(())
    }

    #[inline]
    fn push(&mut self, time: i64, row: &Row, part: &mut Part) -> Result<(), Cause> {
        let place = Place::Line(row.line);
        if !self.timing.is_idle() {
            match self.timing.of_row(row) {
                Ok(timing) => part.push_timing(timing),
                Err(column) => {
                    part.skip("without a readable duration", place, row.cell(column));
                    return Ok(());
                }
            }
        }
        let size = self.size.map_or(0.0, |field| {
            field.size(row).unwrap_or_else(|| {
                self.sizeless.add(place, row.cell(field.index));
                0.0
            })
        });
        if let Some(field) = self.count {
            let cell = row.cell(field.index);
            let amount = field.number(row).map(|number| number.value());
            let amount = amount
                .or_else(|| rate::parse(cell, field.mark))
                .filter(|it| *it >= 0.0);
            if amount.is_none() {
                self.uncounted.add(place, cell);
            }
            push_lean(&mut self.amounts, amount.unwrap_or(f64::NAN));
        }
        if let Some(column) = self.client {
            part.push_client(label_in(row.cell(column)))?;
        }
        Ok(part.push(time, size, place)?)
    }

    pub fn finish(mut self, part: &mut Part) -> Result<Leftovers, Cause> {
        if self.time.finish(self.timing.stamps.zone.as_ref(), part)? {
            summer_time::examine(&part.jobs.times, &mut part.notes)?;
        }
        let noted = [part.notes.decisions.len(), part.notes.warnings.len()];
        if let Some(rows) = self.sizeless.describe() {
            part.notes
                .warn(format!("A size of 0 was taken for {rows}."));
        }
        self.timing.finish(part);
        let later = JobNotes::after(noted, &part.notes);
        self.job_notes.decisions.extend(later.decisions);
        self.job_notes.warnings.extend(later.warnings);
        Ok(Leftovers {
            job_notes: self.job_notes,
            amounts: self.amounts,
            uncounted: self.uncounted,
            negative: self.time.negative,
        })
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
