//! The rows of a log, from its lines.

use super::parser::{LineParser, Parsed};
use super::wrapper::{Unwrapper, Wrapping};
use crate::error::Cause;
use crate::formats::textual::keys::Keys;
use crate::table::row::{Row, Rows, State};
use crate::text::bytes::trim;
use crate::text::decoration::plain;
use crate::text::lines::{Lines, is_comment};
use crate::window::Window;

/// How a file's lines are to be read.
pub struct LineReader {
    pub wrapping: Wrapping,
    pub parser: Box<dyn LineParser>,
    pub keys: Keys,
    /// The column for the wrapper's stamps.
    pub stamp_column: Option<usize>,
}

pub struct LineRows<'w, 'a> {
    lines: Lines<'w, 'a>,
    reader: LineReader,
    unwrapper: Unwrapper,
    scratch: Vec<u8>,
    ended: bool,
}

impl<'w, 'a> LineRows<'w, 'a> {
    pub fn new(window: &'w mut Window<'a>, reader: LineReader) -> Self {
        Self {
            lines: Lines::new(window),
            reader,
            unwrapper: Unwrapper::default(),
            scratch: Vec::new(),
            ended: false,
        }
    }
}

impl Rows for LineRows<'_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        let reader = &mut self.reader;
        while !self.ended && self.lines.advance()? {
            let (mut stamp, mut line) = (&[][..], self.lines.text());
            if !reader.wrapping.is_bare() {
                match self.unwrapper.unwrap(&reader.wrapping, line) {
                    Some(inner) if !trim(inner.1).is_empty() => (stamp, line) = inner,
                    _ => continue,
                }
            }
            let line = plain(line, &mut self.scratch);
            row.start(self.lines.number());
            match reader.parser.parse(line, &mut reader.keys, row) {
                Parsed::Ignored => continue,
                Parsed::Unknown if is_comment(line) => continue,
                Parsed::Unknown => row.reject(reader.parser.flaw(), line),
                Parsed::Row => {
                    if let Some(column) = reader.stamp_column {
                        row.set(column, stamp);
                    }
                    if self.lines.is_unterminated() {
                        row.state = State::Unterminated;
                    }
                }
            }
            return Ok(true);
        }
        self.ended = true;
        row.start(self.lines.number());
        Ok(reader.parser.flush(row))
    }

    fn names(&self) -> Option<Vec<String>> {
        Some(self.reader.keys.names())
    }
}
