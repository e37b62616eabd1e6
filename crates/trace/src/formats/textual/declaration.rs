//! What is declared of a known format: how to recognise it, and which field is what.

use super::first_rows::FirstRows;
use super::keys::Keys;
use super::line::parser::LineParser;
use crate::format::Format;
use crate::notes::Decision;
use crate::options::{DurationKind, Filter, Moment, NO_COLUMN, Unit, Values};
use crate::table::row::{Row, RowKind};
use crate::table::schema::Schema;

/// One value of `--input-format`.
pub struct Declaration {
    pub name: &'static str,
    pub label: &'static str,
    /// The first that fits a file is taken.
    pub layouts: &'static [Layout],
}

impl Declaration {
    pub const fn format(&self) -> Format {
        let (name, label) = (self.name, self.label);
        Format::Known { name, label }
    }
}

/// One of the ways in which a program writes its records.
pub struct Layout {
    pub syntax: Syntax,
    pub meaning: Meaning,
    #[cfg(test)]
    pub samples: &'static [Sample],
}

pub enum Syntax {
    /// Any table, JSON or key-value log that has all these columns.
    Columns(&'static [&'static str]),
    /// Comma-separated values with no header, which begin with these columns.
    Csv(&'static [&'static str]),
    /// Lines that fit one of these [patterns](super::line::pattern).
    Patterns {
        patterns: &'static [&'static str],
        /// How the lines start that belong to the format and are no records.
        ignored: &'static [&'static str],
    },
    /// Lines that take code to read.
    Lines(fn(&mut Keys) -> Box<dyn LineParser>),
    /// Records within JSON.
    Nested {
        /// The keys that lead to them, joined by dots. Arrays on the way are gone through.
        path: &'static str,
        /// Text that the start of the file must hold.
        mark: &'static str,
        shape: RecordShape,
    },
    JmeterXml,
}

/// How the records at the end of a path in JSON are stored.
#[derive(Clone, Copy, PartialEq)]
pub enum RecordShape {
    /// A list with one item for each. Items that are arrays have these columns.
    Rows(&'static [&'static str]),
    /// An object with one list for each column.
    Columns,
}

/// A column that is computed from the others.
pub struct Derived {
    pub name: &'static str,
    /// Is given the names of the columns.
    pub prepare: fn(&[String]) -> Derive,
}

/// Writes a row's cell.
pub type Derive = Box<dyn FnMut(&Row, &mut Vec<u8>)>;

/// A column that tells jobs from other rows, as a [`Classifier`](crate::table::row::Classifier).
pub struct RowKinds {
    pub name: &'static str,
    pub reads: [&'static str; 5],
    pub prepare: fn() -> RowKind,
}

/// Which column is what. Of several names, the first whose column has values is taken.
pub struct Meaning {
    /// A further test of whether a file is of this layout.
    pub confirm: fn(&FirstRows) -> bool,
    /// Completes "it is …" for a file that holds no trace.
    pub refusal: Option<&'static str>,
    pub derived: &'static [Derived],
    pub kinds: Option<RowKinds>,
    /// What one job is, for the notes.
    pub job: &'static str,
    /// If empty, the layout only names its columns, and other declarations may know them.
    pub time: &'static [&'static str],
    pub date: Option<&'static str>,
    pub time_marks: Moment,
    /// Each is a column or `END - START`.
    pub duration: &'static [&'static str],
    pub duration_kind: DurationKind,
    pub wait: &'static [&'static str],
    pub bytes: &'static [&'static str],
    pub units: &'static [(&'static str, Unit)],
    /// The rows that are jobs, as filters.
    pub filters: &'static [&'static str],
    /// The jobs that gave up waiting, as filters.
    pub gave_up: &'static [&'static str],
    /// The column of counts, rates or totals, if rows are bins.
    pub count: Option<&'static str>,
    /// `None` for bins of a kind that the format does not settle.
    pub values: Option<Values>,
    /// A column whose values are different queues. If there are several, the user must choose.
    pub queue: Option<&'static str>,
    pub warning: Option<&'static str>,
    /// Settles what depends on the rows.
    pub refine: fn(&FirstRows, &mut Schema),
}

impl Meaning {
    /// What holds unless a declaration says otherwise.
    pub const PLAIN: Self = Self {
        confirm: |_| true,
        refusal: None,
        derived: &[],
        kinds: None,
        job: "each request",
        time: &[],
        date: None,
        time_marks: Moment::Arrival,
        duration: &[],
        duration_kind: DurationKind::Response,
        wait: &[],
        bytes: &[],
        units: &[],
        filters: &[],
        gave_up: &[],
        count: None,
        values: Some(Values::Times),
        queue: None,
        warning: None,
        refine: |_, _| {},
    };

    pub fn only_names_columns(&self) -> bool {
        self.time.is_empty() && self.refusal.is_none()
    }

    pub fn schema(&self, first: &FirstRows) -> Schema {
        if self.only_names_columns() {
            return Schema::default();
        }
        let spelled = |expression: &&str| {
            let term = |name| first.spelling(name).filter(|_| first.has_values(name));
            let terms: Option<Vec<_>> = expression.split(" - ").map(term).collect();
            terms.map(|terms| terms.join(" - "))
        };
        let or_none = |choices: &[&str]| {
            let found = choices.iter().find_map(spelled);
            Some(found.unwrap_or_else(|| NO_COLUMN.to_owned()))
        };
        let filters = |texts: &[&str]| {
            let parsed = texts.iter().filter_map(|text| text.parse::<Filter>().ok());
            let spelled = parsed.filter_map(|filter| {
                let column = first.spelling(&filter.column)?;
                Some(Filter { column, ..filter })
            });
            spelled.collect()
        };
        let units = self.units.iter();
        let mut schema = Schema {
            time_column: self.time.iter().find_map(spelled),
            date_column: self.date.and_then(|name| first.spelling(name)),
            time_marks: Some(self.time_marks),
            duration: or_none(self.duration),
            duration_kind: Some(self.duration_kind),
            wait_column: or_none(self.wait),
            size_column: or_none(self.bytes),
            gave_up: filters(self.gave_up),
            values: self.values,
            count_column: self.count.and_then(|name| first.spelling(name)),
            filters: filters(self.filters),
            units: (units.filter_map(|&(name, unit)| Some((first.spelling(name)?, unit))))
                .collect(),
            decisions: vec![decision("Jobs", self.job, false)],
            warnings: self.warning.into_iter().map(str::to_owned).collect(),
            ..Schema::default()
        };
        (self.refine)(first, &mut schema);
        schema
    }
}

pub fn decision(topic: &str, value: impl Into<String>, assumed: bool) -> Decision {
    Decision {
        topic: topic.to_owned(),
        value: value.into(),
        assumed,
    }
}

/// A small file, and the jobs that it must give. Times are in milliseconds.
#[cfg(test)]
pub struct Sample {
    pub text: &'static str,
    /// After the first.
    pub arrivals: &'static [f64],
    /// How far an arrival may be off, where the clock is coarse.
    pub tolerance: f64,
    pub durations: &'static [f64],
    pub waits: &'static [f64],
    pub bytes: &'static [f64],
    pub gave_up: &'static [bool],
    /// Part of a warning that must be given.
    pub warning: Option<&'static str>,
}

#[cfg(test)]
impl Sample {
    /// Most samples tell of the same two jobs, which end in the other order.
    pub const TWO_JOBS: Self = Self {
        durations: &[900.0, 40.0],
        bytes: &[512.0, 64.0],
        ..Self::TWO_ARRIVALS
    };

    pub const TWO_ARRIVALS: Self = Self {
        text: "",
        arrivals: &[0.0, 257.0],
        tolerance: 1e-3,
        durations: &[],
        waits: &[],
        bytes: &[],
        gave_up: &[],
        warning: None,
    };

    pub const fn two_jobs(text: &'static str) -> Self {
        Self {
            text,
            ..Self::TWO_JOBS
        }
    }

    pub const fn without_bytes(self) -> Self {
        Self { bytes: &[], ..self }
    }

    /// For stamps of whole seconds.
    pub const fn coarse(self) -> Self {
        Self {
            tolerance: 1000.0,
            ..self
        }
    }
}
