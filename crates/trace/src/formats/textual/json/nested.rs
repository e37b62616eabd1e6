//! Records at a path within JSON. Only one record at a time has to fit in memory.

use super::columns::{Columns, index_name};
use super::cursor::Cursor;
use super::records::NO_VALUE;
use super::syntax::{Fault, Visitor, Walker, is_array_of_objects};
use crate::error::Cause;
use crate::formats::textual::keys::{Keys, MAX_KEYS};
use crate::limits::{self, Limit};
use crate::notes::shown;
use crate::table::header::is_value;
use crate::table::names::{Name, Role};
use crate::table::row::{CUT_OFF, Row, Rows};

/// How far into an object on the path its labels are sought.
const LABEL_REACH: usize = 1 << 20;
/// Every record gets a copy of each label, so they are kept few and short.
const MAX_LABELS: usize = 128;
const MAX_LABEL_BYTES: usize = 256;
/// Bytes from which a list that is passed over is worth a warning.
const LONG_LIST: u64 = 1 << 18;

/// Where a file's records are.
pub struct Location {
    /// Keys joined by dots. Arrays on the way are gone through.
    pub path: String,
    /// The path leads to objects of [`Columns`], and not to lists of records.
    pub in_columns: bool,
    /// For records that are arrays.
    pub names: Vec<String>,
    /// A declaration says which column is what, so no label can be mistaken for one.
    pub is_declared: bool,
}

impl Location {
    pub fn of_rows(path: &str) -> Self {
        Self {
            path: path.to_owned(),
            in_columns: false,
            names: Vec::new(),
            is_declared: false,
        }
    }
}

/// An array or object that the cursor is in.
#[derive(Clone, Copy)]
struct Level {
    close: u8,
    /// Bytes of the path that lead here.
    matched: usize,
    /// How many labels there were outside it.
    outer_labels: usize,
}

/// Why a step could not be taken.
enum Stop {
    Syntax(Fault),
    Refusal(Cause),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Syntax(fault)
    }
}

impl From<Cause> for Stop {
    fn from(cause: Cause) -> Self {
        Self::Refusal(cause)
    }
}

pub struct Nested<'w, 'a> {
    cursor: Cursor<'w, 'a>,
    location: Location,
    levels: Vec<Level>,
    /// The values beside the path in the enclosing objects, such as a service's name. They are
    /// further columns of each record.
    labels: Vec<(Vec<u8>, Vec<u8>)>,
    columns: Option<Columns>,
    keys: Keys,
    scratch: Vec<u8>,
    reached_path: bool,
    long_lists: Vec<String>,
    ended: bool,
}

impl<'w, 'a> Nested<'w, 'a> {
    pub fn new(cursor: Cursor<'w, 'a>, location: Location) -> Self {
        let mut keys = Keys::default();
        for (index, name) in location.names.iter().enumerate() {
            keys.label(index, name.as_bytes());
        }
        Self {
            cursor,
            location,
            levels: Vec::new(),
            labels: Vec::new(),
            columns: None,
            keys,
            scratch: Vec::new(),
            reached_path: false,
            long_lists: Vec::new(),
            ended: false,
        }
    }

    pub fn has_reached_path(&self) -> bool {
        self.reached_path
    }

    /// The paths of long arrays of objects that were passed over.
    pub fn long_lists(&self) -> &[String] {
        &self.long_lists
    }

    /// Moves past one bracket, member or record, and says whether it filled `row`.
    fn step(&mut self, row: &mut Row) -> Result<bool, Stop> {
        if let Some(columns) = &mut self.columns {
            if columns.next(self.cursor.window.buffered(), &mut self.keys, row)? {
                self.add_labels(row);
                return Ok(true);
            }
            self.cursor.advance(columns.length);
            self.columns = None;
            self.leave();
        }
        let first = self.cursor.skip_to_value()?;
        row.start(self.cursor.line);
        let opens = matches!(first, Some(b'{' | b'['));
        let Some(&level) = self.levels.last() else {
            match first {
                None => self.ended = true,
                Some(_) if opens => self.enter(0, 0)?,
                Some(_) => self.cursor.reject_line(row)?,
            }
            return Ok(first.is_some() && !opens);
        };
        if first.ok_or(Fault::Incomplete)? == level.close {
            self.cursor.advance(1);
            self.leave();
            return Ok(false);
        }
        let mut walker = Walker::new(self.cursor.window.buffered(), &mut self.scratch);
        let key = (level.close == b'}').then(|| walker.key()).transpose()?;
        let opens = matches!(walker.peek()?, b'{' | b'[');
        // A group's first item may lie past the end of the window.
        if walker.rest().trim_ascii_end() == b"[" {
            return Err(Fault::Incomplete.into());
        }
        let (start, is_group) = (walker.at, is_array_of_objects(walker.rest()));
        let path = self.location.path.as_bytes();
        if level.matched == path.len() && !self.location.in_columns && !is_group {
            let key = key.map(|key| key.into_owned());
            return self.record(start, key, row).map(|()| true);
        }
        let matched = match &key {
            Some(key) if level.matched < path.len() => follow(path, level.matched, key),
            _ => Some(level.matched),
        };
        match matched {
            Some(matched) if opens => self.enter(start, matched)?,
            _ if opens => {
                let outer = shown(&path[..level.matched]);
                let other = format!("{outer}.{}", shown(key.unwrap_or_default()));
                self.cursor.advance(start);
                if self.cursor.skip_container()? > LONG_LIST && is_group {
                    self.long_lists
                        .push(other.trim_start_matches('.').to_owned());
                }
            }
            _ => {
                walker.skip(0)?;
                let length = walker.at;
                self.cursor.advance(length);
            }
        }
        Ok(false)
    }

    /// Goes into the array or object at `start`, to which `matched` bytes of the path lead.
    fn enter(&mut self, start: usize, matched: usize) -> Result<(), Stop> {
        if self.levels.len() == limits::NESTING {
            return Err(Fault::TooDeep.into());
        }
        let text = &self.cursor.window.buffered()[start..];
        let (is_object, is_end) = (text[0] == b'{', matched == self.location.path.len());
        if is_object && is_end && self.location.in_columns {
            self.columns = Some(Columns::of(text)?);
        }
        self.reached_path |= is_end;
        self.cursor.advance(start);
        let outer_labels = self.labels.len();
        // Outside any array, a label would be the same in every record.
        let is_listed = self.levels.iter().any(|level| level.close == b']');
        if is_object
            && (!is_end || self.location.in_columns)
            && (is_listed || self.location.is_declared)
        {
            self.read_labels()?;
        }
        self.cursor.advance(usize::from(self.columns.is_none()));
        self.levels.push(Level {
            close: if is_object { b'}' } else { b']' },
            matched,
            outer_labels,
        });
        Ok(())
    }

    fn leave(&mut self) {
        if let Some(level) = self.levels.pop() {
            self.labels.truncate(level.outer_labels);
        }
    }

    fn read_labels(&mut self) -> Result<(), Cause> {
        let (labels, is_declared) = (&mut self.labels, self.location.is_declared);
        let mut keep = |key: &[u8], _, text: &[u8]| {
            let is_label = !text.starts_with(b"[") && (is_declared || !is_value(text));
            let is_short = key.len().max(text.len()) <= MAX_LABEL_BYTES;
            if is_label && is_short && labels.len() < MAX_LABELS {
                labels.push((key.to_vec(), text.to_vec()));
            }
        };
        let mut walker = Walker::new(self.cursor.window.peek(LABEL_REACH)?, &mut self.scratch);
        // The labels before a fault are good, and the fault is met again when reading gets there.
        let _ = walker.value(0, &mut |key, _, text| {
            spread_attributes(key, text, &mut keep)
        });
        Ok(())
    }

    /// Fills `row` from the value at `start`. `key` is its key, if its list is an object.
    fn record(&mut self, start: usize, key: Option<Vec<u8>>, row: &mut Row) -> Result<(), Stop> {
        let (keys, text) = (&mut self.keys, &self.cursor.window.buffered()[start..]);
        if key.is_some() && keys.is_empty() && !matches!(text[0], b'{' | b'[') {
            let name = Some(self.location.path.as_str()).filter(|path| !path.is_empty());
            keys.add(&[name.unwrap_or("value")]);
        }
        keys.start_record();
        let width = match self.location.names.len() {
            0 => MAX_KEYS,
            named => named,
        };
        let mut set = |key: &[u8], _, cell: &[u8]| match key {
            [] if row.len() < width => row.push(cell),
            [] => {}
            _ => keys.set(row, key, cell),
        };
        let mut walker = Walker::new(text, &mut self.scratch);
        walker.record(&mut |key, _, cell| spread_attributes(key, cell, &mut set))?;
        let length = walker.at;
        if row.width() == 0 {
            row.reject(NO_VALUE, &text[..length]);
        } else if !keys.is_empty() {
            if let Some(key) = key {
                keys.set(row, index_name(&key), &key);
            }
            self.add_labels(row);
        }
        self.cursor.advance(start + length);
        Ok(())
    }

    fn add_labels(&mut self, row: &mut Row) {
        for (key, text) in self.labels.iter().rev() {
            if let Some(index) = self.keys.index(key).filter(|&at| row.cell(at).is_empty()) {
                row.set(index, text);
            }
        }
    }
}

/// How much of `path` is matched after `key`, if that comes next.
fn follow(path: &[u8], matched: usize, key: &[u8]) -> Option<usize> {
    let rest = path[matched + usize::from(matched > 0)..].strip_prefix(key)?;
    matches!(rest, [] | [b'.', ..]).then(|| path.len() - rest.len())
}

/// Passes a value on. OpenTelemetry's and Jaeger's lists of `{"key": …, "value": …}` are passed as
/// if they were objects, so that each attribute is a column.
fn spread_attributes(key: &[u8], text: &[u8], visit: &mut Visitor) {
    if !(text.starts_with(b"[") && (key.ends_with(b"attributes") || key.ends_with(b"tags"))) {
        return visit(key, 0, text);
    }
    let (mut scratch, mut name, mut value) = (Vec::new(), Vec::new(), Vec::new());
    let mut is_spread = false;
    // A list that is cut short or of another kind gives the attributes that it has.
    let _ = Walker::new(text, &mut scratch).items(b']', |walker| {
        name.clear();
        value.clear();
        walker.value(1, &mut |field, _, text| match field {
            b"key" => name.extend([key, b".", text].into_iter().flatten()),
            _ if field.starts_with(b"value") => text.clone_into(&mut value),
            _ => {}
        })?;
        if !name.is_empty() {
            visit(&name[..name.len().min(MAX_LABEL_BYTES)], 0, &value);
            is_spread = true;
        }
        Ok(())
    });
    if !is_spread {
        visit(key, 0, text);
    }
}

impl Rows for Nested<'_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        while !self.ended {
            row.start(self.cursor.line);
            match self.step(row) {
                Ok(false) => {}
                Ok(true) => return Ok(true),
                Err(Stop::Refusal(cause)) => return Err(cause),
                Err(Stop::Syntax(Fault::TooDeep)) => {
                    return Err(Limit::Nesting(self.cursor.line).into());
                }
                Err(Stop::Syntax(Fault::Invalid)) => return Err(self.cursor.damage()),
                Err(Stop::Syntax(Fault::Incomplete)) if self.cursor.extend()? => {}
                Err(Stop::Syntax(Fault::Incomplete)) => {
                    row.reject(CUT_OFF, self.cursor.window.buffered());
                    self.ended = true;
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn names(&self) -> Option<Vec<String>> {
        if !self.keys.is_empty() {
            return Some(self.keys.names());
        }
        let label = shown(&self.location.path);
        (Name::new(&label).role() != Role::Unknown).then(|| vec![label])
    }
}
