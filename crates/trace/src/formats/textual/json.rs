//! JSON Lines, JSON arrays, and an array inside one wrapping object.

use std::collections::HashMap;
use std::io::BufRead;

use super::json_syntax::{Fault, Walker};
use crate::notes::{quoted, shown};
use crate::table::names::{Name, Role};
use crate::table::row::{CUT_OFF, Row, Rows};
use crate::text::lines::{count_line_ends, is_comment};
use crate::text::trim;
use crate::window::Window;
use crate::{Cause, Limit, ReadNotes, limits};

/// Bytes in which the records of a wrapping object must start.
const HEAD: usize = 1 << 20;
/// Keys beyond these are ignored: some files have new ones in every record.
const MAX_KEYS: usize = 1024;

pub fn recognise(lines: &[&[u8]]) -> bool {
    let Some(first) = lines.first().map(|line| trim(line)) else {
        return false;
    };
    let mut path = Vec::new();
    let mut walker = Walker::new(first, &mut path);
    // A log's "[12.5] started" begins as an array does.
    let opens = matches!(first[0], b'{' | b'[')
        && match walker.value(0, &mut |_, _, _| {}) {
            Ok(()) => matches!(walker.peek(), Err(_) | Ok(b'{' | b',')),
            Err(fault) => {
                fault != Fault::Invalid || first.starts_with(b"{\"") || first.starts_with(b"[{")
            }
        };
    // A program may print a banner before its JSON log.
    opens || 2 * lines.iter().filter(|line| line.starts_with(b"{\"")).count() > lines.len()
}

#[derive(Clone, Copy, PartialEq)]
enum Frame {
    /// Values one after another.
    Sequence,
    Array,
    /// An array after which the rest of its object is ignored.
    Wrapped,
    Ended,
}

pub struct Records<'w, 'a> {
    window: &'w mut Window<'a>,
    frame: Frame,
    line: u64,
    keys: Keys,
    /// The key of a wrapped array, which names bare values in it.
    label: String,
    path: Vec<u8>,
}

#[derive(Default)]
struct Keys {
    paths: Vec<Vec<u8>>,
    indices: HashMap<Vec<u8>, usize>,
}

impl Keys {
    /// Most records have their keys in the same order, so `likely` saves the hashing.
    fn index(&mut self, path: &[u8], likely: usize) -> Option<usize> {
        if self.paths.get(likely).is_some_and(|known| known == path) {
            return Some(likely);
        }
        if !self.indices.contains_key(path) && self.paths.len() < MAX_KEYS {
            self.indices.insert(path.to_vec(), self.paths.len());
            self.paths.push(path.to_vec());
        }
        self.indices.get(path).copied()
    }
}

impl<'w, 'a> Records<'w, 'a> {
    pub fn new(window: &'w mut Window<'a>, notes: &mut ReadNotes) -> Result<Self, Cause> {
        let mut records = Self {
            window,
            frame: Frame::Sequence,
            line: 1,
            keys: Keys::default(),
            label: String::new(),
            path: Vec::new(),
        };
        records.skip_to_value()?;
        let head = records.window.peek(HEAD)?;
        // An object with a time of its own is a lone record, even if it holds a list.
        let (mut arrays, mut is_timed) = (Vec::new(), false);
        let mut walker = Walker::new(head, &mut records.path);
        let walked = walker.value(0, &mut |path, start, text| {
            if head[start] == b'[' {
                arrays.push((shown(path), start, text.len()));
            } else {
                is_timed = is_timed || names_arrivals(&shown(path));
            }
        });
        let repeats = match walked {
            Ok(()) => matches!(walker.peek(), Ok(b'{' | b'[' | b',')),
            Err(fault) => fault != Fault::Incomplete,
        };
        let of_objects = head
            .get(1..)
            .is_some_and(|rest| rest.trim_ascii_start().starts_with(b"{"));
        if head.starts_with(b"[") && (of_objects || !repeats || walked.is_err()) {
            records.frame = Frame::Array;
            records.advance(1);
        } else if !repeats
            && let Some(array @ (label, start, _)) =
                arrays.iter().max_by_key(|array| rank(array, head))
            && (rank(array, head).0 || !is_timed)
        {
            notes.decide(
                "Records",
                format!("the array {}", quoted(label)),
                arrays.len() > 1,
            );
            (records.frame, records.label) = (Frame::Wrapped, label.clone());
            records.advance(start + 1);
        }
        Ok(records)
    }

    fn advance(&mut self, length: usize) {
        self.line += count_line_ends(&self.window.buffered()[..length]);
        self.window.consume(length);
    }

    /// Moves past blanks, commas and comments, to the byte that it returns.
    fn skip_to_value(&mut self) -> Result<Option<u8>, Cause> {
        loop {
            let length = match *self.window.peek(3)? {
                [] => return Ok(None),
                [b'\r', b'\n', ..] => 2,
                [0..=b' ' | b',', ..] => 1,
                [0xef, 0xbb, 0xbf] => 3,
                ref start if is_comment(start) => self.line_length()?,
                [first, ..] => return Ok(Some(first)),
            };
            self.advance(length);
        }
    }

    fn line_length(&mut self) -> Result<usize, Cause> {
        loop {
            if let Some(length) = memchr::memchr2(b'\n', b'\r', self.window.buffered()) {
                return Ok(length);
            }
            if !self.extend()? {
                return Ok(self.window.buffered().len());
            }
        }
    }

    fn extend(&mut self) -> Result<bool, Cause> {
        if self.window.buffered().len() > limits::RECORD {
            return Err(Limit::Line(self.line).into());
        }
        Ok(self.window.extend()?)
    }

    /// Fills `row` from the value at the window's start, and returns the value's length.
    fn walk(&mut self, row: &mut Row) -> Result<usize, Fault> {
        row.start(self.line);
        let mut next = 0;
        let mut walker = Walker::new(self.window.buffered(), &mut self.path);
        walker.record(&mut |path, _, text| {
            let index = match path {
                [] => Some(next).filter(|&index| index < MAX_KEYS),
                _ => self.keys.index(path, next),
            };
            if let Some(index) = index {
                row.set(index, text);
                next = index + 1;
            }
        })?;
        Ok(walker.at)
    }
}

/// The records are the longest array of objects; failing that, an array named as times are.
fn rank((label, start, length): &(String, usize, usize), head: &[u8]) -> (bool, usize) {
    let nested = matches!(head[start + 1..].trim_ascii_start(), [b'{' | b'[', ..]);
    (nested || names_arrivals(label), *length)
}

fn names_arrivals(key: &str) -> bool {
    matches!(
        Name::new(key).role(),
        Role::Start | Role::Time | Role::Gap | Role::Count
    )
}

impl Rows for Records<'_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        while self.frame != Frame::Ended {
            let first = self.skip_to_value()?;
            let in_array = self.frame != Frame::Sequence;
            if first.is_none() && !in_array {
                break;
            }
            if first == Some(b']') && in_array {
                self.advance(1);
                // Pages of results, one array after another.
                match (self.frame, self.skip_to_value()?) {
                    (Frame::Array, Some(b'[')) => self.advance(1),
                    (Frame::Array, _) => self.frame = Frame::Sequence,
                    _ => self.frame = Frame::Ended,
                }
                continue;
            }
            let walked = match in_array || matches!(first, Some(b'{' | b'[')) {
                true => self.walk(row),
                false => Err(Fault::Invalid),
            };
            row.line = self.line;
            match walked {
                Ok(length) if row.width() == 0 => {
                    row.reject("without a value", &self.window.buffered()[..length]);
                    self.advance(length);
                }
                Ok(length) => self.advance(length),
                Err(Fault::TooDeep) => return Err(Limit::Nesting(self.line).into()),
                Err(Fault::Incomplete) if self.extend()? => continue,
                Err(Fault::Incomplete) if in_array => {
                    row.reject(CUT_OFF, self.window.buffered());
                    self.frame = Frame::Ended;
                }
                Err(_) if in_array => {
                    let fault = format!("line {}: {}", self.line, quoted(self.window.buffered()));
                    return Err(Cause::Damaged {
                        format: "JSON",
                        fault,
                    });
                }
                Err(_) => {
                    let length = self.line_length()?;
                    row.reject("not in valid JSON", &self.window.buffered()[..length]);
                    self.advance(length);
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn names(&self) -> Option<Vec<String>> {
        if !self.keys.paths.is_empty() {
            return Some(self.keys.paths.iter().map(shown).collect());
        }
        let is_telling = Name::new(&self.label).role() != Role::Unknown;
        is_telling.then(|| vec![self.label.clone()])
    }
}
