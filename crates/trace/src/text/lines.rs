//! Lines that end in LF, CR LF or CR.

use std::io::BufRead;

use super::bytes::trim;
use crate::error::Cause;
use crate::limits::{self, Limit};
use crate::window::Window;

pub struct Lines<'w, 'a> {
    window: &'w mut Window<'a>,
    /// The current line's length, without and with its line end.
    length: usize,
    extent: usize,
    number: u64,
    /// Further lines that `extent` covers.
    joined: u64,
}

impl<'w, 'a> Lines<'w, 'a> {
    pub fn new(window: &'w mut Window<'a>) -> Self {
        Self {
            window,
            length: 0,
            extent: 0,
            number: 0,
            joined: 0,
        }
    }

    /// Moves to the next line that is not blank, and says whether there is one.
    #[inline]
    pub fn advance(&mut self) -> Result<bool, Cause> {
        loop {
            self.window.consume(self.extent);
            self.number += 1 + std::mem::take(&mut self.joined);
            self.end_after(0)?;
            // The last line of a stream that was cut off may hold half a number.
            if self.extent == 0 || (self.is_unterminated() && self.window.is_cut_off()) {
                return Ok(false);
            }
            if !trim(self.text()).is_empty() {
                return Ok(true);
            }
        }
    }

    #[inline]
    pub fn text(&self) -> &[u8] {
        &self.window.buffered()[..self.length]
    }

    /// From 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    pub fn is_unterminated(&self) -> bool {
        self.length == self.extent
    }

    /// The current line and up to `length` bytes after it.
    pub fn with_following(&mut self, length: usize) -> Result<&[u8], Cause> {
        Ok(self.window.peek(self.length + length)?)
    }

    /// Makes the current line run on to the first line end after `offset`.
    pub fn join_through(&mut self, offset: usize) -> Result<(), Cause> {
        self.joined += count_line_ends(&self.window.buffered()[self.length..offset]);
        self.end_after(offset)
    }

    /// What is buffered after the current line, and the number of its first line.
    pub fn ahead(&self) -> (&[u8], u64) {
        let text = &self.window.buffered()[self.extent..];
        (text, self.number + self.joined + 1)
    }

    /// Makes the next advance pass over `count` whole lines ahead, of `length` bytes in all.
    pub fn pass(&mut self, count: u64, length: usize) {
        self.joined += count;
        self.extent += length;
    }

    #[inline(always)]
    fn end_after(&mut self, mut searched: usize) -> Result<(), Cause> {
        let length = loop {
            let bytes = self.window.buffered();
            if let Some(offset) = memchr::memchr2(b'\n', b'\r', &bytes[searched..]) {
                break searched + offset;
            }
            searched = bytes.len();
            if searched > limits::RECORD || !self.window.extend()? {
                break searched;
            }
        };
        if length > limits::RECORD {
            return Err(Limit::Line(self.number).into());
        }
        self.length = length;
        self.extent = match self.window.peek(length + 2)?[length..] {
            [] => length,
            [b'\r', b'\n'] => length + 2,
            _ => length + 1,
        };
        Ok(())
    }
}

pub fn count_line_ends(text: &[u8]) -> u64 {
    let ends = memchr::memchr2_iter(b'\n', b'\r', text);
    ends.filter(|&at| !text[at..].starts_with(b"\r\n")).count() as u64
}

/// Also true of the fence around text copied from Markdown.
#[inline]
pub fn is_comment(line: &[u8]) -> bool {
    matches!(
        trim(line),
        [b'#' | b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..]
    )
}
