//! Rows of any source, with the meaning that a declaration gives them.

use super::declaration::{Declaration, Derive, Layout, Meaning, Syntax};
use super::first_rows::{FirstRows, position};
use super::known::{KNOWN, layouts};
use super::line::wrapper::prefer_wrapper_stamps;
use super::queues::Queues;
use crate::choice::Choice;
use crate::error::Cause;
use crate::format::Format;
use crate::limits::Limit;
use crate::notes::shown;
use crate::options::ReadOptions;
use crate::part::Part;
use crate::table::row::{CUT_OFF, Classifier, Row, Rows, Skim, State};
use crate::table::schema::Schema;

/// Rows among which a known header is sought.
const HEADER_ROWS: usize = 30;

pub type Found = (&'static Declaration, &'static Layout);

/// Reads rows by the layout that was `found` from their syntax, or else by one that knows their
/// columns, or else as any table.
pub fn read(
    source: &mut dyn Rows,
    found: Option<Found>,
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    let mut declared = Declared {
        source,
        options,
        found,
        names: None,
        derived: Vec::new(),
        classifier: None,
        cell: Vec::new(),
        header_width: 0,
        queues: None,
    };
    let result = crate::table::read(&mut declared, input, options, part);
    if let Some((declaration, _)) = declared.found {
        // A workbook has to be opened as one, whatever its columns are.
        match part.notes.resolved.format {
            Some(Format::Xlsx | Format::Parquet) => {
                part.notes.decide("Columns", declaration.label, false)
            }
            _ => part.notes.note_format(declaration.format()),
        }
    }
    (declared.queues).map_or(Ok(()), |queues| queues.ask(&mut part.notes))?;
    result
}

struct Declared<'s> {
    source: &'s mut dyn Rows,
    options: &'s ReadOptions,
    found: Option<Found>,
    names: Option<Vec<String>>,
    derived: Vec<(usize, Derive)>,
    classifier: Option<Classifier>,
    /// Scratch space.
    cell: Vec<u8>,
    /// 0 if there is no header.
    header_width: usize,
    queues: Option<Queues>,
}

impl Declared<'_> {
    fn meaning(&self) -> Option<&'static Meaning> {
        self.found.map(|(_, layout)| &layout.meaning)
    }

    fn match_columns(&self, columns: &[String], rows: &[Row]) -> Option<Found> {
        let rows: Vec<_> = rows.iter().filter(|row| row.has_content()).collect();
        let first = FirstRows {
            columns,
            rows: &rows,
            options: self.options,
        };
        // A format that only names its columns leaves them open to all others.
        let is_open = (self.found).is_some_and(|it| Some(it.0.format()) == self.options.format);
        let asked = self.options.format.filter(|_| !is_open);
        layouts(asked).find(|(_, layout)| {
            let is_there = |name: &&str| position(columns, name).is_some();
            matches!(layout.syntax, Syntax::Columns(names) if names.iter().all(is_there))
                && (layout.meaning.confirm)(&first)
        })
    }

    /// The index of a row that is the header of a known layout.
    fn match_header(&self, sample: &[Row]) -> Option<(usize, Found)> {
        let above_data = |row: &&Row| !row.cell(0).first().is_some_and(u8::is_ascii_digit);
        let top = sample.iter().take(HEADER_ROWS).take_while(above_data);
        top.enumerate().find_map(|(index, row)| {
            let names: Vec<_> = row.cells().map(shown).collect();
            Some((index, self.match_columns(&names, &sample[index + 1..])?))
        })
    }

    fn needs_rows(&self) -> bool {
        !self.derived.is_empty() || self.queues.is_some()
    }

    fn complete(&mut self, row: &mut Row) {
        if (!self.needs_rows() && self.classifier.is_none()) || !row.has_content() {
            return;
        }
        // A derived cell would hide that the row is short.
        if row.state == State::Unterminated && row.len() < self.header_width {
            let start = row.cell(0).to_vec();
            return row.reject(CUT_OFF, &start);
        }
        for (index, derive) in &mut self.derived {
            self.cell.clear();
            derive(row, &mut self.cell);
            row.set(*index, &self.cell);
        }
        if let Some(classifier) = &mut self.classifier {
            let kind = classifier.classify(|column| row.cell(column));
            row.set(classifier.column, kind);
        }
        if let Some(queues) = &mut self.queues {
            queues.count(row);
        }
    }
}

impl Rows for Declared<'_> {
    fn sample(&mut self) -> Result<Vec<Row>, Cause> {
        let mut sample = self.source.sample()?;
        self.names = self.source.names();
        let mut header = None;
        if self.meaning().is_none_or(Meaning::only_names_columns) {
            let matched = match &self.names {
                Some(names) => self.match_columns(names, &sample),
                None => self.match_header(&sample).map(|(index, found)| {
                    header = Some(index);
                    found
                }),
            };
            self.found = matched.or(self.found);
        }
        let is_asked = |known: &&Declaration| Some(known.format()) == self.options.format;
        if let Some(asked) = KNOWN.iter().find(is_asked)
            && (self.found).is_none_or(|(found, layout)| {
                found.name != asked.name && layout.meaning.only_names_columns()
            })
        {
            return Err(not_of(asked.format()));
        }
        let Some(meaning) = self.meaning() else {
            return Ok(sample);
        };
        if let Some(kind) = meaning.refusal {
            return Err(Cause::NotATrace(kind));
        }
        let mut names = match header {
            Some(index) => sample[index].cells().map(shown).collect(),
            None => self.names.clone().unwrap_or_default(),
        };
        self.header_width = header.map_or(0, |_| names.len());
        let mut add_column = |names: &mut Vec<String>, name: &str| {
            let width = sample.iter().map(Row::len).fold(names.len(), usize::max);
            names.resize(width, String::new());
            names.push(name.to_owned());
            if let Some(index) = header {
                sample[index].set(width, name.as_bytes());
            }
            width
        };
        for derived in meaning.derived {
            let derive = (derived.prepare)(&names);
            self.derived
                .push((add_column(&mut names, derived.name), derive));
        }
        self.classifier = meaning.kinds.as_ref().map(|kinds| Classifier {
            reads: kinds.reads.map(|name| position(&names, name)),
            column: add_column(&mut names, kinds.name),
            kind: (kinds.prepare)(),
        });
        self.queues = Queues::new(meaning, &names, self.options);
        self.names = header.is_none().then_some(names);
        for row in &mut sample[header.map_or(0, |index| index + 1)..] {
            self.complete(row);
        }
        Ok(sample)
    }

    #[inline]
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        let more = self.source.next(row)?;
        if more {
            self.complete(row);
        }
        Ok(more)
    }

    fn skim(&mut self, skim: &mut Skim) -> Result<(), Limit> {
        match self.needs_rows() {
            true => Ok(()),
            false => (self.source).skim(&mut |lines, _| skim(lines, self.classifier.as_mut())),
        }
    }

    fn classifier(&self) -> Option<&Classifier> {
        self.classifier.as_ref()
    }

    fn names(&self) -> Option<Vec<String>> {
        self.names.clone()
    }

    fn schema(&self, columns: &[String], rows: &[&Row]) -> Schema {
        let Some(meaning) = self.meaning() else {
            return self.source.schema(columns, rows);
        };
        let first = FirstRows {
            columns,
            rows,
            options: self.options,
        };
        let mut schema = meaning.schema(&first);
        if !meaning.only_names_columns() {
            prefer_wrapper_stamps(&first, &mut schema);
        }
        schema
    }
}

pub fn not_of(format: Format) -> Cause {
    let label = format.label();
    Cause::BadOption(format!(
        "its first lines are not those of the format that was chosen, {label}"
    ))
}
