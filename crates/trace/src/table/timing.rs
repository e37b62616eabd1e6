//! How each row gives its job's duration, wait and outcome, and the lag of its stamp.

use super::end_stamps::look_like_ends;
use super::outcome::Outcomes;
use super::row::Row;
use super::span::{Span, StampReader};
use crate::arrivals::SizeKind;
use crate::part::{Part, Timing};
use crate::tally::{Place, Tally};

/// What lies between a job's arrival and its stamp.
pub enum Lag {
    None,
    /// The stamp marks the end.
    WaitAndService,
    /// Whatever the user chose to move the times back by.
    Given(Span),
}

pub struct TimingReader {
    pub duration: Option<Span>,
    pub wait: Option<Span>,
    /// The wait of a job that has no start of service to measure it to.
    pub whole_stay: Option<Span>,
    pub includes_wait: bool,
    pub lag: Lag,
    /// Nothing says whether the stamps are arrivals or ends.
    pub assumes_arrivals: bool,
    pub outcomes: Outcomes,
    pub stamps: StampReader,
    pub flaws: Flaws,
}

pub struct Flaws {
    no_duration: Tally,
    no_wait: Tally,
    too_short: Tally,
}

impl Default for Flaws {
    fn default() -> Self {
        Self {
            no_duration: Tally::new("without a readable duration"),
            no_wait: Tally::new("without a readable wait"),
            too_short: Tally::new("whose wait is longer than the response time"),
        }
    }
}

impl TimingReader {
    /// Whether rows have nothing for it to read.
    pub fn is_idle(&self) -> bool {
        self.spans().next().is_none() && self.outcomes.is_empty()
    }

    pub fn spans(&self) -> impl Iterator<Item = &Span> {
        let lag = match &self.lag {
            Lag::Given(span) => Some(span),
            _ => None,
        };
        self.duration.iter().chain(&self.wait).chain(lag)
    }

    /// Fails, with the column at fault, only if the row has no arrival without its lag.
    pub fn of_row(&mut self, row: &Row) -> Result<Timing, usize> {
        let (place, stamps) = (Place::Line(row.line), &mut self.stamps);
        let given_lag = match &self.lag {
            Lag::Given(span) => span.of_row(row, stamps).ok_or(span.main_column())?,
            _ => 0,
        };
        let gave_up = self.outcomes.gave_up(|column| row.cell(column));
        let stay = self.whole_stay.as_ref().filter(|_| gave_up);
        let stay = stay.and_then(|span| span.of_row(row, stamps));
        let mut read = |span: &Option<Span>, fallback: Option<i64>, flaws: &mut Tally| {
            let Some(span) = span else { return 0 };
            span.of_row(row, stamps).or(fallback).unwrap_or_else(|| {
                flaws.add(place, row.cell(span.main_column()));
                0
            })
        };
        let duration = read(
            &self.duration,
            gave_up.then_some(0),
            &mut self.flaws.no_duration,
        );
        let wait = read(&self.wait, stay, &mut self.flaws.no_wait);
        if self.includes_wait && duration < wait && !gave_up {
            self.flaws.too_short.add(place, &[]);
        }
        Ok(Timing {
            gave_up,
            ..self.timing(duration, wait, given_lag)
        })
    }

    /// The same, but for the outcome, from each column's value in nanoseconds, unless there is a flaw to report.
    #[inline(always)]
    pub fn of_values(&self, values: &[i64]) -> Option<Timing> {
        let read =
            |span: &Option<Span>| span.as_ref().map_or(Some(0), |span| span.of_values(values));
        let (duration, wait) = (read(&self.duration)?, read(&self.wait)?);
        let given_lag = match &self.lag {
            Lag::Given(span) => span.of_values(values)?,
            _ => 0,
        };
        (!self.includes_wait || duration >= wait).then(|| self.timing(duration, wait, given_lag))
    }

    #[inline(always)]
    fn timing(&self, duration: i64, wait: i64, given_lag: i64) -> Timing {
        let service = match self.includes_wait {
            true => (duration - wait).max(0),
            false => duration,
        };
        let lag = match self.lag {
            Lag::WaitAndService => service.saturating_add(wait),
            _ => given_lag,
        };
        Timing {
            service,
            wait,
            lag,
            gave_up: false,
        }
    }

    /// Warns of flaws, and drops a field that no row had.
    pub fn finish(&self, part: &mut Part) {
        let (jobs, notes) = (&mut part.jobs, &mut part.notes);
        if !self.outcomes.note(notes) {
            jobs.gave_up = None;
        }
        if part.size_kind != Some(SizeKind::Seconds)
            && self.flaws.no_duration.count == jobs.times.len() as u64
        {
            jobs.durations = None;
        }
        if self.flaws.no_wait.count == jobs.times.len() as u64 {
            jobs.waits = None;
        }
        if self.assumes_arrivals && look_like_ends(jobs) {
            notes.warn(
                "The times were taken as arrivals, but they look like each job's end: less their \
                 durations, they bunch far more. If they are ends, say so, or bursts are understated.",
            );
        }
        for (what, tally) in [
            ("duration", &self.flaws.no_duration),
            ("wait", &self.flaws.no_wait),
            ("service time", &self.flaws.too_short),
        ] {
            if let Some(rows) = tally.describe() {
                notes.warn(match tally.count == jobs.times.len() as u64 {
                    true => format!("No {what} was found, in {rows}."),
                    false if 10 * tally.count > jobs.times.len() as u64 => format!(
                        "A {what} of 0 was taken for {rows}. If they are no jobs, filter them out."
                    ),
                    false => format!("A {what} of 0 was taken for {rows}."),
                });
            }
        }
    }
}
