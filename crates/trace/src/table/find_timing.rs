//! Which columns hold a job's duration, its wait and its outcome, where nobody has said.

use super::column::{Column, Kind, is_trending};
use super::expression::Term;
use super::names::{Name, Role};
use super::outcome::means_gave_up;
use super::row::{Row, is_full_sample};
use crate::notes::shown;
use crate::options::{Comparison, DurationKind, Filter};
use crate::text::bytes::is_one_of;

const SERVICE: &str = "service svc ser exec execution run runtime running processing process handle \
                       handling talk compute busy work bearbeitungszeit bearbeitungsdauer";
const RESPONSE: &str = "response resp latency elapsed sojourn turnaround rt rtt total took taken \
                        antwortzeit latenz latence latencia";
const LENGTH: &str = "duration dur dauer laufzeit durée duree duración duracion durata duração duur \
                      длительность 所要時間 処理時間 耗时";
const WAIT: &str =
    "wait waits waiting waited queue queued queueing queuing q wartezeit attente espera";
/// Words that may stand beside those for a wait.
const BESIDE_WAIT: &str = "time duration dur delay latency length in for total job task request req call \
                           customer de temps tiempo";
/// Words that make a duration a summary, a setting, or one stage among several.
const NOT_THE_JOBS: &str = "avg average mean median max min p percentile std stddev sum cumulative \
    timeout limit ttl budget expected estimated requested deadline interval idle cpu user sys gc \
    connect connection dns tls ssl handshake first ttfb ttft header lock think uptime age offset \
    since per rate count id code status size type zone delay";
/// A column with more different values holds messages.
const MAX_STATUSES: usize = 10;
const JUDGED_MESSAGES: usize = 100;
const TRUE: &[&str] = &["1", "1.0", "true", "t", "yes", "y"];
const FALSE: &[&str] = &["0", "0.0", "false", "f", "no", "n"];

/// A duration or a wait that was found.
pub struct Found {
    pub terms: Vec<Term>,
    /// `None` if the name does not say.
    pub kind: Option<DurationKind>,
    /// Other columns that could be meant as well.
    pub rivals: Vec<usize>,
    pub assumed: bool,
}

pub struct Finder<'a> {
    pub columns: &'a [Column],
    pub rows: &'a [&'a Row],
    /// The column of arrivals.
    pub time: usize,
    /// Columns that have another meaning.
    pub taken: Vec<usize>,
}

impl Finder<'_> {
    pub fn duration(&self) -> Option<Found> {
        let ranks = self.lengths().filter_map(|at| Some((self.rank(at)?, at)));
        let mut ranked: Vec<_> = ranks.collect();
        ranked.sort_unstable();
        let named = ranked.first().map(|&(best, column)| {
            let rivals = ranked[1..].iter().filter(|(rank, _)| *rank == best);
            let rivals: Vec<_> = rivals.map(|&(_, rival)| rival).collect();
            let found = Found {
                terms: vec![Term::of_column(column, 1.0)],
                kind: kind_of(&self.columns[column].name),
                assumed: best >= Rank::OnlyAUnit || !rivals.is_empty(),
                rivals,
            };
            (best, found)
        });
        let between = self.end().map(|end| match self.service_start(Some(end)) {
            Some(start) => between(start, end, Some(DurationKind::Service)),
            None => {
                let is_whole_stay = self.columns[self.time].name.is_enqueue();
                between(
                    self.time,
                    end,
                    is_whole_stay.then_some(DurationKind::Response),
                )
            }
        });
        match named {
            Some((Rank::OnlyAUnit, found)) if between.is_some() || !found.rivals.is_empty() => {
                between
            }
            Some((Rank::Upstream, _)) if between.is_some() => between,
            // Without a unit, the stamps know better.
            Some((_, mut found)) if between.is_none() || self.has_unit(&found) => {
                if self.excludes_wait(&found) {
                    found.kind = Some(DurationKind::Service);
                }
                Some(found)
            }
            _ => between,
        }
    }

    /// Whether a column of durations is nearer to the time from each job's start to its end than to
    /// that from its arrival, as Slurm's `Elapsed` is.
    fn excludes_wait(&self, found: &Found) -> bool {
        let compare = || {
            let (column, end) = (&self.columns[found.terms[0].column?], self.end()?);
            let misfit = |from: usize| {
                let misfits = self.rows.iter().filter_map(|row| {
                    let between = self.columns[from].seconds_until(&self.columns[end], row)?;
                    Some((column.seconds(row)? - between).abs())
                });
                misfits.sum::<f64>()
            };
            Some(2.0 * misfit(self.service_start(Some(end))?) < misfit(self.time))
        };
        compare().unwrap_or(false)
    }

    /// Whether a logger wrote the time as it reported each job done.
    pub fn logs_ends(&self) -> bool {
        let says_done = |cell: &[u8]| {
            let name = Name::new(&shown(cell));
            name.has("completed complete finished done") || (name.has("slow") && name.has("query"))
        };
        let mut messages = self
            .columns
            .iter()
            .filter(|it| it.name.is_one_of("msg message"));
        let time = &self.columns[self.time];
        time.name.is_one_of("logged")
            || (time.role == Role::Time
                && messages.any(|column| {
                    let first = &self.rows[..self.rows.len().min(JUDGED_MESSAGES)];
                    let done = first.iter().filter(|row| says_done(row.cell(column.index)));
                    10 * done.count() >= 8 * first.len()
                }))
    }

    /// With no duration to compare it to, a wait needs a unit of its own.
    pub fn wait(&self, has_duration: bool) -> Option<Found> {
        let mut named = self.lengths().filter(|&at| is_wait(&self.columns[at]));
        let found = named.next().map(|column| Found {
            terms: vec![Term::of_column(column, 1.0)],
            kind: None,
            rivals: named.collect(),
            assumed: false,
        });
        let between = (self.service_start(self.end())).map(|start| between(self.time, start, None));
        match found {
            Some(found) if (between.is_none() && has_duration) || self.has_unit(&found) => {
                Some(found)
            }
            _ => between,
        }
    }

    /// The column whose words say how each job ended, if some may say that it gave up.
    pub fn outcome_words(&self, has_waits: bool) -> Option<usize> {
        let named = |names| {
            let texts = self.columns.iter().filter(|it| it.kind == Kind::Text);
            texts
                .filter(move |it| it.name.has(names))
                .map(|it| it.index)
        };
        let shows_some = |&at: &usize| self.rows.iter().any(|row| means_gave_up(row.cell(at)));
        let is_few = |&at: &usize| self.columns[at].distinct <= MAX_STATUSES;
        // The first rows of a long list of calls may have nobody who gave up.
        let may_show_later = |at: &usize| has_waits && is_full_sample(self.rows) && is_few(at);
        (named("outcome status result disposition state").find(shows_some))
            .or_else(|| named("outcome disposition").find(|_| has_waits))
            .or_else(|| named("status result state").find(may_show_later))
    }

    /// Tests on columns of flags, which a row passes if its job gave up.
    pub fn gave_up_flags(&self, names: &[String]) -> Vec<Filter> {
        let mut filters = Vec::new();
        for column in self.columns {
            let (gave_up, served) = match &column.name {
                name if name.has("abandoned abandon reneged gave") => (TRUE, FALSE),
                name if name.has("answered served") => (FALSE, TRUE),
                _ => continue,
            };
            let cells = || self.rows.iter().map(|row| row.cell(column.index));
            if !cells().all(|it| it.is_empty() || is_one_of(it, TRUE) || is_one_of(it, FALSE)) {
                continue;
            }
            let mut tests: Vec<_> = (cells().filter(|cell| is_one_of(cell, gave_up)))
                .map(|cell| (Comparison::Is, cell))
                .collect();
            // Where the first rows show only one value, any other is the opposite.
            if tests.is_empty() && column.constant && is_full_sample(self.rows) {
                let only = cells()
                    .next()
                    .filter(|_| cells().all(|it| is_one_of(it, served)));
                tests.extend(only.map(|cell| (Comparison::IsNot, cell)));
            }
            for (comparison, cell) in tests {
                let filter = Filter {
                    column: names[column.index].clone(),
                    comparison,
                    value: shown(cell),
                };
                if !filters.contains(&filter) {
                    filters.push(filter);
                }
            }
        }
        filters
    }

    fn has_unit(&self, found: &Found) -> bool {
        let mut columns = found.terms.iter().filter_map(|term| term.column);
        columns.all(|at| {
            self.columns[at].stated_unit().is_some() || self.columns[at].kind != Kind::Numbers
        })
    }

    fn others(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|at| *at != self.time && !self.taken.contains(at))
    }

    /// The columns whose cells could be lengths of time.
    fn lengths(&self) -> impl Iterator<Item = usize> {
        self.others().filter(|&at| {
            let column = &self.columns[at];
            matches!(column.kind, Kind::Numbers | Kind::TimesOfDay)
                && column.epoch.is_none()
                && !column.is_part_of_time
                && !matches!(
                    column.role,
                    Role::Bytes | Role::Count | Role::Index | Role::Gap
                )
                && !column
                    .name
                    .has("start started begin end ended finish finished exit at timestamp")
        })
    }

    fn rank(&self, at: usize) -> Option<Rank> {
        let column = &self.columns[at];
        let name = &column.name;
        let has_unit = column.stated_unit().is_some();
        let is_timed = has_unit
            || name.has("time duration dur length latency")
            || column.kind == Kind::TimesOfDay;
        let is_clock = column.values.len() >= 10 && is_trending(&column.values);
        if name.has(WAIT)
            || name.has_before_unit(NOT_THE_JOBS)
            || column.values.iter().all(|&it| it <= 0.0)
        {
            None
        } else if name.has(SERVICE) && (is_timed || name.has("runtime") || !column.is_whole()) {
            Some(Rank::Service)
        } else if name.has("upstream backend origin db target integration")
            && column.role == Role::Duration
        {
            Some(Rank::Upstream)
        } else if name.has(LENGTH)
            || (name.has(RESPONSE)
                && !name.has("length")
                && (is_timed || !name.has("response resp total")))
            || (name.has("request req query") && name.has("time") && column.kind == Kind::Numbers)
        {
            // JMeter's and others' latency ends at the first byte.
            let rank = if name.has("latency rtt") {
                Rank::Latency
            } else {
                Rank::Whole
            };
            (!is_clock || !name.has("elapsed time")).then_some(rank)
        } else {
            (has_unit && !is_clock && column.role != Role::Start && !name.is_unit())
                .then_some(Rank::OnlyAUnit)
        }
    }

    /// The column that stamps each job's end.
    fn end(&self) -> Option<usize> {
        let is_end = |&at: &usize| {
            let column = &self.columns[at];
            column.role == Role::End && !column.name.has("updated") && self.follows(self.time, at)
        };
        self.others().find(is_end)
    }

    /// The column that stamps the start of service, where the time column stamps an enqueueing.
    fn service_start(&self, end: Option<usize>) -> Option<usize> {
        let is_enqueued = self.columns[self.time].name.is_enqueue();
        let is_start = |&at: &usize| {
            let column = &self.columns[at];
            let is_started = is_enqueued && column.role == Role::Start && !column.name.is_enqueue();
            (is_started || (column.name.has("answered") && column.kind != Kind::Numbers))
                && self.follows(self.time, at)
                && end.is_none_or(|end| self.follows(at, end))
        };
        self.others().find(is_start)
    }

    /// Whether nearly every row that has both has a time in `later` that is not before `earlier`'s.
    fn follows(&self, earlier: usize, later: usize) -> bool {
        let (earlier, later) = (&self.columns[earlier], &self.columns[later]);
        let lengths = self
            .rows
            .iter()
            .filter_map(|row| earlier.seconds_until(later, row));
        let lengths: Vec<_> = lengths.collect();
        (earlier.kind == Kind::Numbers) == (later.kind == Kind::Numbers)
            && later.kind != Kind::Dates
            && lengths.iter().any(|&length| length > 0.0)
            && 20 * lengths.iter().filter(|&&length| length < 0.0).count() <= lengths.len()
    }
}

/// How surely a name means the duration of the row's job, from most to least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Service,
    Whole,
    Latency,
    Upstream,
    OnlyAUnit,
}

fn between(start: usize, end: usize, kind: Option<DurationKind>) -> Found {
    Found {
        terms: vec![Term::of_column(end, 1.0), Term::of_column(start, -1.0)],
        kind,
        rivals: Vec::new(),
        assumed: false,
    }
}

pub fn kind_of(name: &Name) -> Option<DurationKind> {
    (name.has(SERVICE).then_some(DurationKind::Service))
        .or(name.has(RESPONSE).then_some(DurationKind::Response))
}

/// A bare "queue" is a queue's name or length.
fn is_wait(column: &Column) -> bool {
    let name = &column.name;
    name.has(WAIT)
        && name.has_only_units_and(&[WAIT, BESIDE_WAIT])
        && (!name.has("queue queued q")
            || name.has("wait time duration delay latency")
            || column.stated_unit().is_some())
}
