//! Which column holds the times or gaps.

use super::column::{Column, DATE, Kind, is_trending};
use super::date_like::refuse_if_date_like;
use super::names::Role;
use super::row::Row;
use crate::error::Cause;
use crate::notes::{EXAMPLE_ROWS, PossibleReading, ReadNotes, listed, quoted};
use crate::options::{ReadOptions, Values};

/// A score from which a column's name or content says that it holds times or gaps.
const EVIDENT: i32 = 40;
/// A score from which it at least behaves like times.
const PLAUSIBLE: i32 = 25;
const MAX_READINGS: usize = 4;

pub struct TimeFinder<'a> {
    pub columns: &'a [Column],
    pub rows: &'a [&'a Row],
    pub has_names: bool,
    pub values: Option<Values>,
    /// The column of counts, with which rows need no time.
    pub count: Option<usize>,
}

impl TimeFinder<'_> {
    pub fn find(&self, notes: &mut ReadNotes) -> Result<Option<usize>, Cause> {
        let columns = self.columns;
        let candidates = columns.iter().filter(|column| {
            !matches!(column.kind, Kind::Text | Kind::Rates) && Some(column.index) != self.count
        });
        let mut ranked: Vec<_> = candidates
            .map(|column| (self.score(column), column))
            .collect();
        ranked.sort_by_key(|&(score, _)| -score);
        self.refuse_unreadable_dates(ranked.first().copied(), notes)?;
        let Some(&(best, mut column)) = ranked.first() else {
            let first = notes.preview.first().unwrap_or(&notes.columns).join(" ");
            return (self.count.map(|_| None)).ok_or_else(|| Cause::NoTimes(quoted(first.trim())));
        };
        if best < PLAUSIBLE && self.count.is_some() {
            return Ok(None);
        }
        let others: Vec<_> = ranked[1..].iter().map(|&(_, other)| other).collect();
        if !self.is_credible(column, best, &others) {
            return Err(Cause::WhichColumn(listed(&notes.columns)));
        }
        let mut rivals = others;
        rivals.truncate(
            ranked[1..]
                .iter()
                .take_while(|other| other.0 == best)
                .count(),
        );
        let assumed = columns.len() > 1 && (best < EVIDENT || !rivals.is_empty());
        if best >= PLAUSIBLE {
            column = self.among_equals(column, &rivals, notes)?;
        }
        let name = notes.columns[column.index].clone();
        let customary = !self.has_names && column.index == 0;
        if assumed && !customary {
            let name = quoted(&name);
            notes.warn(format!(
                "Column {name} was assumed to hold the times or gaps."
            ));
        }
        notes.decide("Time column", name, assumed);
        Ok(Some(column.index))
    }

    /// How much a column looks like the times (or gaps) of arrivals.
    fn score(&self, column: &Column) -> i32 {
        let has_dates = || self.columns.iter().any(|column| column.kind == Kind::Dates);
        let trending = is_trending(&column.values);
        let named = matches!(column.role, Role::Start | Role::Time | Role::End);
        let base = match (column.kind, column.role) {
            (_, Role::Gap) if self.values == Some(Values::Gaps) => 150,
            (Kind::DatesWithTimes, _) => 100,
            (Kind::TimesOfDay, Role::Duration) => 30,
            (_, Role::Gap) => 55,
            (Kind::TimesOfDay, _) => 80 + 20 * i32::from(has_dates()),
            (Kind::Dates, _) => 45,
            (_, Role::Index | Role::Bytes | Role::Count) => 2,
            _ if column.epoch.is_some() => 50 + 50 * i32::from(named),
            _ if named => 60 + 10 * i32::from(trending),
            _ if column.is_row_number() => 1,
            _ if trending && self.values != Some(Values::Gaps) => 30,
            (_, Role::Duration) => 5,
            _ => 10,
        };
        let preference = match column.role {
            Role::Start if self.is_of_something_else(column) => 0,
            // A job that is retried was created long before it joins the queue again.
            Role::Start if column.name.is_enqueue() => {
                9 + i32::from(column.name.has("enqueue enqueued queued"))
            }
            Role::Start => 8,
            Role::Time => 4,
            Role::End => -8,
            Role::Gap => i32::from(column.name.has("displayed")),
            _ => 0,
        };
        let score = base + preference;
        if column.constant || column.coverage < 0.5 {
            score / 2
        } else {
            score
        }
    }

    /// Whether a start is that of a session, an account or the like: beside a row's own time, many
    /// rows share it, or it ranges far more widely.
    fn is_of_something_else(&self, start: &Column) -> bool {
        let is_dated =
            |column: &Column| column.kind == Kind::DatesWithTimes || column.epoch.is_some();
        let own = self
            .columns
            .iter()
            .find(|it| it.role == Role::Time && is_dated(it) && is_dated(start));
        own.is_some_and(|own| {
            let (low, high) = self.seconds_apart(start, own).unwrap_or_default();
            let is_named = start.name.has("session backend process boot connection");
            (is_named && start.distinct < own.distinct)
                || (4 * start.distinct <= own.distinct && high - low > 60.0)
                || (self.rows.len() >= 10
                    && high - low > 100.0 * span_of(&self.seconds_since_first(own)).max(1.0))
        })
    }

    /// The range of the time from one column to another, without the outer 5% of rows at each end.
    fn seconds_apart(&self, from: &Column, to: &Column) -> Option<(f64, f64)> {
        let mut apart: Vec<_> = self
            .rows
            .iter()
            .filter_map(|row| from.seconds_until(to, row))
            .collect();
        apart.sort_unstable_by(f64::total_cmp);
        let margin = apart.len() / 20;
        Some((*apart.get(margin)?, apart[apart.len() - 1 - margin]))
    }

    fn seconds_since_first(&self, column: &Column) -> Vec<f64> {
        let since_first = |row: &&Row| column.seconds_between(self.rows[0], column, row);
        self.rows.iter().filter_map(since_first).collect()
    }

    /// Numbers that nothing marks as times or gaps are believed only where they stand nearly alone.
    fn is_credible(&self, column: &Column, score: i32, others: &[&Column]) -> bool {
        let columns = self.columns;
        let filled = columns
            .iter()
            .filter(|it| it.coverage > 0.0 || it.kind != Kind::Text);
        let is_alone = filled.count() == 1 && columns.len() <= 2;
        if self.has_names {
            let is_unexplained = column.role == Role::Unknown && !column.is_row_number();
            let beside_row_numbers =
                columns.len() == 2 && others.iter().all(|it| it.is_row_number());
            return score >= PLAUSIBLE || is_alone || (is_unexplained && beside_row_numbers);
        }
        // Among words, a number that is not the first thing on nearly every line is any number.
        let has_words = columns
            .iter()
            .any(|it| it.kind == Kind::Text && it.distinct > 0);
        let leads = columns[..column.index].iter().all(Column::is_row_number);
        let is_identifier =
            column.is_whole() && 10 * column.distinct <= self.rows.len() && columns.len() > 2;
        !has_words
            || is_alone
            || self.values.is_some()
            || score >= EVIDENT
            || (column.coverage >= 0.7 && (score >= PLAUSIBLE || (leads && !is_identifier)))
    }

    /// Refuses to put other numbers in the place of dates that cannot be read.
    fn refuse_unreadable_dates(
        &self,
        best: Option<(i32, &Column)>,
        notes: &ReadNotes,
    ) -> Result<(), Cause> {
        let overrides = |dates: &&Column| match best {
            None => true,
            Some((_, best)) if best.epoch.is_some() => false,
            Some((_, best)) if matches!(best.kind, Kind::DatesWithTimes | Kind::TimesOfDay) => {
                false
            }
            Some((score, best)) => {
                score < EVIDENT
                    || (dates.role != Role::Unknown
                        && !matches!(best.role, Role::Start | Role::Gap))
            }
        };
        let mut unreadable = self.columns.iter().filter(overrides);
        unreadable.try_for_each(|column| {
            let is_timed = matches!(column.role, Role::Start | Role::Time | Role::End)
                && !column.name.has("zone slot range");
            refuse_if_date_like(column, is_timed || column.name.has(DATE), self.rows, notes)
        })
    }

    /// The first of several columns that score alike, unless another is finer or as likely.
    fn among_equals<'c>(
        &self,
        mut first: &'c Column,
        rivals: &[&'c Column],
        notes: &mut ReadNotes,
    ) -> Result<&'c Column, Cause> {
        let mut in_doubt = Vec::new();
        for &rival in rivals.iter().take(MAX_READINGS - 1) {
            if first.kind == Kind::Numbers && first.epoch.is_none() {
                // A serial number rises as times do, but is never written with decimals.
                if !self.has_names && first.decimals <= 0 && rival.decimals > 0 {
                    in_doubt.push(rival);
                }
                continue;
            }
            let Some((low, high)) = self.seconds_apart(first, rival) else {
                continue;
            };
            let times = self.seconds_since_first(first);
            let span = span_of(&times);
            if high - low <= 1.0 {
                first = if rival.distinct > first.distinct {
                    rival
                } else {
                    first
                };
            } else if (high - low <= 2.0 * span && low < 0.0)
                || (high - low > 2.0 * span && !is_trending(&times))
            {
                in_doubt.push(rival);
            }
        }
        if in_doubt.is_empty() {
            return Ok(first);
        }
        in_doubt.insert(0, first);
        let names: Vec<_> = in_doubt
            .iter()
            .map(|it| quoted(&notes.columns[it.index]))
            .collect();
        let readings = in_doubt
            .iter()
            .map(|column| reading_by(column.index, notes))
            .collect();
        let question = format!(
            "columns {} could each hold the arrival times; choose one",
            names.join(" and ")
        );
        Err(notes.ask(question, readings))
    }
}

fn span_of(since_first: &[f64]) -> f64 {
    since_first
        .iter()
        .fold(0.0, |span, time| time.abs().max(span))
}

fn reading_by(column: usize, notes: &ReadNotes) -> PossibleReading {
    let name = &notes.columns[column];
    let example = |(row, number): (&Vec<String>, usize)| {
        [row[column].clone(), format!("the arrival in row {number}")]
    };
    PossibleReading {
        label: format!("the times in column {}", quoted(name)),
        options: ReadOptions {
            time_column: Some(name.clone()),
            ..ReadOptions::default()
        },
        examples: notes
            .preview
            .iter()
            .zip(1..=EXAMPLE_ROWS)
            .map(example)
            .collect(),
    }
}
