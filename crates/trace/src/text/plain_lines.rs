//! A table's lines, read where they lie in the buffer for as long as they hold nothing unusual.
//!
//! Each step gives `None` rather than judge anything doubtful, and the line is then left to the
//! general splitter.

use super::swar::length_before;
use crate::limits;
use crate::options::Separator;

/// A place in the text.
#[derive(Clone, Copy)]
pub struct PlainLines<'a> {
    rest: &'a [u8],
    /// The length of `rest` at the start of this line.
    at_start: usize,
    separator: Option<u8>,
    /// The number of this line.
    pub line: u64,
}

impl<'a> PlainLines<'a> {
    pub fn new(text: &'a [u8], line: u64, separator: Separator) -> Self {
        Self {
            rest: text,
            at_start: text.len(),
            separator: (separator.byte()).or((separator == Separator::Blanks).then_some(b' ')),
            line,
        }
    }

    /// The number of bytes ahead.
    pub fn unread(&self) -> usize {
        self.rest.len()
    }

    pub fn splits_at(&self, byte: u8) -> bool {
        self.separator == Some(byte)
    }

    /// Reads a cell's content, of which `scan` gives the meaning and the length.
    #[inline(always)]
    pub fn value<T>(&mut self, scan: impl FnOnce(&[u8]) -> Option<(T, usize)>) -> Option<T> {
        let quoted = self.open_cell();
        let (value, length) = scan(self.rest)?;
        self.close_cell(length, quoted).map(|_| value)
    }

    /// Reads a cell's content as it is.
    #[inline(always)]
    pub fn text(&mut self) -> Option<&'a [u8]> {
        let quoted = self.open_cell();
        let stop = if quoted { b'"' } else { self.separator? };
        self.close_cell(length_before(stop, self.rest), quoted)
    }

    /// Moves from the end of a cell's content to the next cell.
    #[inline(always)]
    pub fn next_cell(&mut self) -> Option<()> {
        if self.splits_at(b' ') {
            let before = self.rest.len();
            while self.take(b' ') || self.take(b'\t') {}
            // A bracket may hold the unit of the cell before it.
            let is_apart = self.rest.len() < before && !matches!(self.rest, [b'(' | b'[', ..]);
            return is_apart.then_some(());
        }
        while !self.take(self.separator?) {
            self.take(b' ').then_some(())?;
        }
        Some(())
    }

    /// Moves from the end of a cell's content to the next line.
    #[inline(always)]
    pub fn next_line(&mut self) -> Option<()> {
        self.rest = loop {
            match self.rest {
                [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] => break rest,
                [b'\r', _, ..] => break &self.rest[1..],
                [b' ', rest @ ..] if self.separator.is_none() => self.rest = rest,
                _ => {
                    self.next_cell()?;
                    // Only a quote can hide the line's end, so cells without one are passed as one.
                    match self.rest.split_at(length_before(b'"', self.rest)) {
                        (_, end @ [b'\n' | b'\r', ..]) => self.rest = end,
                        _ => _ = self.text()?,
                    }
                }
            }
        };
        let length = std::mem::replace(&mut self.at_start, self.rest.len()) - self.rest.len();
        self.line += 1;
        (length < limits::COLUMNS).then_some(())
    }

    /// Moves past padding and a quote, and says whether there was a quote.
    #[inline(always)]
    fn open_cell(&mut self) -> bool {
        while self.take(b' ') {}
        self.take(b'"')
    }

    #[inline(always)]
    fn close_cell(&mut self, length: usize, quoted: bool) -> Option<&'a [u8]> {
        let content;
        (content, self.rest) = self.rest.split_at_checked(length)?;
        (!quoted || self.take(b'"')).then_some(content)
    }

    #[inline(always)]
    fn take(&mut self, wanted: u8) -> bool {
        match self.rest {
            [first, rest @ ..] if *first == wanted => {
                self.rest = rest;
                true
            }
            _ => false,
        }
    }
}
