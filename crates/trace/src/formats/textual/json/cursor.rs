//! A place in a stream of JSON.

use std::io::BufRead;

use crate::error::Cause;
use crate::limits::{self, Limit};
use crate::notes::quoted;
use crate::table::row::Row;
use crate::text::lines::{count_line_ends, is_comment};
use crate::window::Window;

pub struct Cursor<'w, 'a> {
    pub window: &'w mut Window<'a>,
    /// From 1.
    pub line: u64,
}

impl Cursor<'_, '_> {
    pub fn advance(&mut self, length: usize) {
        self.line += count_line_ends(&self.window.buffered()[..length]);
        self.window.consume(length);
    }

    /// Moves past blanks, commas and comments, to the byte that it returns.
    pub fn skip_to_value(&mut self) -> Result<Option<u8>, Cause> {
        loop {
            let length = match *self.window.peek(3)? {
                [] => return Ok(None),
                [b'{', ..] => return Ok(Some(b'{')),
                [b'\n', ..] => {
                    self.line += 1;
                    self.window.consume(1);
                    continue;
                }
                [b'\r', b'\n', ..] => 2,
                [0..=b' ' | b',', ..] => 1,
                [0xef, 0xbb, 0xbf] => 3,
                ref start if is_comment(start) => self.line_length()?,
                [first, ..] => return Ok(Some(first)),
            };
            self.advance(length);
        }
    }

    pub fn line_length(&mut self) -> Result<usize, Cause> {
        loop {
            if let Some(length) = memchr::memchr2(b'\n', b'\r', self.window.buffered()) {
                return Ok(length);
            }
            if !self.extend()? {
                return Ok(self.window.buffered().len());
            }
        }
    }

    pub fn extend(&mut self) -> Result<bool, Cause> {
        if self.window.buffered().len() > limits::RECORD {
            return Err(Limit::Line(self.line).into());
        }
        Ok(self.window.extend()?)
    }

    /// Moves past an array or object of any length, or to the end of the file.
    pub fn skip_container(&mut self) -> Result<u64, Cause> {
        let (mut depth, mut in_string, mut escaped, mut skipped) = (0_u64, false, false, 0);
        loop {
            self.window.peek(1)?;
            let text = self.window.buffered();
            let end = text.iter().position(|&byte| {
                match byte {
                    _ if escaped => escaped = false,
                    b'\\' => escaped = in_string,
                    b'"' => in_string = !in_string,
                    b'[' | b'{' if !in_string => depth += 1,
                    b']' | b'}' if !in_string => depth -= 1,
                    _ => {}
                }
                depth == 0
            });
            let length = end.map_or(text.len(), |end| end + 1);
            self.advance(length);
            skipped += length as u64;
            if end.is_some() || length == 0 {
                return Ok(skipped);
            }
        }
    }

    /// The refusal of a file that is not valid from here on.
    pub fn damage(&self) -> Cause {
        Cause::Damaged {
            format: "JSON",
            fault: format!("line {}: {}", self.line, quoted(self.window.buffered())),
        }
    }

    /// Moves past the rest of a line that is not JSON, and makes `row` say so.
    pub fn reject_line(&mut self, row: &mut Row) -> Result<(), Cause> {
        let length = self.line_length()?;
        row.line = self.line;
        row.reject("not in valid JSON", &self.window.buffered()[..length]);
        self.advance(length);
        Ok(())
    }
}
