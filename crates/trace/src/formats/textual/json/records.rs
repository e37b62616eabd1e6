//! Records at the top level: JSON Lines, and arrays.

use super::cursor::Cursor;
use super::syntax::{Fault, Walker};
use crate::error::Cause;
use crate::formats::textual::keys::{Keys, MAX_KEYS};
use crate::formats::textual::line::parser::{LineParser, Parsed};
use crate::limits::Limit;
use crate::table::row::{CUT_OFF, Row, Rows};
use crate::text::bytes::trim;

pub fn recognise(lines: &[&[u8]]) -> bool {
    let Some(first) = lines.first().map(|line| trim(line)) else {
        return false;
    };
    let mut path = Vec::new();
    let mut walker = Walker::new(first, &mut path);
    // A log's "[12.5] started" begins as an array does.
    let opens = matches!(first[0], b'{' | b'[')
        && match walker.skip(0) {
            Ok(()) => matches!(walker.peek(), Err(_) | Ok(b'{' | b',')),
            Err(fault) => {
                fault != Fault::Invalid || first.starts_with(b"{\"") || first.starts_with(b"[{")
            }
        };
    // A program may print a banner before its JSON log.
    opens || 2 * lines.iter().filter(|line| line.starts_with(b"{\"")).count() > lines.len()
}

/// For JSON Lines within a wrapper.
pub fn line_parser(_: &mut Keys) -> Box<dyn LineParser> {
    let mut path = Vec::new();
    Box::new(move |line: &[u8], keys: &mut Keys, row: &mut Row| {
        let is_record = trim(line).starts_with(b"{") && fill(line, &mut path, keys, row).is_ok();
        Parsed::from(is_record.then_some(()))
    })
}

/// Fills an empty row from the value that `text` starts with, and returns the value's length.
#[inline]
fn fill(text: &[u8], path: &mut Vec<u8>, keys: &mut Keys, row: &mut Row) -> Result<usize, Fault> {
    keys.start_record();
    let mut walker = Walker::new(text, path);
    walker.record(&mut |path, _, text| match path {
        [] if row.len() < MAX_KEYS => row.push(text),
        [] => {}
        _ => keys.set(row, path, text),
    })?;
    Ok(walker.at)
}

#[derive(Clone, Copy, PartialEq)]
enum Frame {
    /// Values one after another.
    Sequence,
    Array,
    Ended,
}

pub struct Records<'w, 'a> {
    cursor: Cursor<'w, 'a>,
    frame: Frame,
    keys: Keys,
    path: Vec<u8>,
}

impl<'w, 'a> Records<'w, 'a> {
    /// The records are the items of the array at the cursor, or else the values from there on.
    pub fn new(mut cursor: Cursor<'w, 'a>, in_array: bool) -> Self {
        cursor.advance(usize::from(in_array));
        Self {
            cursor,
            frame: if in_array {
                Frame::Array
            } else {
                Frame::Sequence
            },
            keys: Keys::default(),
            path: Vec::new(),
        }
    }
}

impl Rows for Records<'_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        let cursor = &mut self.cursor;
        while self.frame != Frame::Ended {
            let first = cursor.skip_to_value()?;
            let in_array = self.frame == Frame::Array;
            if first.is_none() && !in_array {
                break;
            }
            if first == Some(b']') && in_array {
                cursor.advance(1);
                // Pages of results, one array after another.
                match cursor.skip_to_value()? {
                    Some(b'[') => cursor.advance(1),
                    _ => self.frame = Frame::Sequence,
                }
                continue;
            }
            row.start(cursor.line);
            let text = cursor.window.buffered();
            let walked = match in_array || matches!(first, Some(b'{' | b'[')) {
                true => fill(text, &mut self.path, &mut self.keys, row),
                false => Err(Fault::Invalid),
            };
            match walked {
                Ok(length) if row.width() == 0 => {
                    row.reject(NO_VALUE, &text[..length]);
                    cursor.advance(length);
                }
                Ok(length) => cursor.advance(length),
                Err(Fault::TooDeep) => return Err(Limit::Nesting(cursor.line).into()),
                Err(Fault::Incomplete) if cursor.extend()? => continue,
                Err(Fault::Incomplete) if in_array => {
                    row.reject(CUT_OFF, cursor.window.buffered());
                    self.frame = Frame::Ended;
                }
                Err(_) if in_array => return Err(cursor.damage()),
                Err(_) => cursor.reject_line(row)?,
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn names(&self) -> Option<Vec<String>> {
        (!self.keys.is_empty()).then(|| self.keys.names())
    }
}

/// Completes "3 rows …".
pub const NO_VALUE: &str = "without a value";
