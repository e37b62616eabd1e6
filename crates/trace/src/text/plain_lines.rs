//! A table's lines, read where they lie in the buffer for as long as they hold nothing unusual.
//!
//! Each step gives `None` rather than judge anything doubtful, and the line is then left to the
//! general splitter.

use wide::u8x16;

use super::swar::length_before;
use crate::limits;
use crate::options::Separator;

/// Where a cell's content starts and ends in its line.
pub type Extent = (usize, usize);

/// A place in the text.
#[derive(Clone, Copy)]
pub struct PlainLines<'a> {
    rest: &'a [u8],
    separator: Option<u8>,
    /// The number of this line.
    pub line: u64,
}

impl<'a> PlainLines<'a> {
    pub fn new(text: &'a [u8], line: u64, separator: Separator) -> Self {
        Self {
            rest: text,
            separator: (separator.byte()).or((separator == Separator::Blanks).then_some(b' ')),
            line,
        }
    }

    /// The number of bytes ahead.
    pub fn unread(&self) -> usize {
        self.rest.len()
    }

    /// Finds a line's first cells and moves to the next line. Gives the text from the line's start
    /// on, past its end, so that a parser can always take eight bytes at once.
    #[inline(always)]
    pub fn split(&mut self, cells: &mut [Extent]) -> Option<&'a [u8]> {
        let text = self.rest;
        self.rest = match self.split_unquoted(cells).map(|length| &text[length..]) {
            Some([b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..]) => rest,
            _ => self.split_any(cells)?,
        };
        self.line += 1;
        (text.len() - self.rest.len() < limits::COLUMNS).then_some(text)
    }

    /// Moves past a line of just two values, without splitting it first. Each reader takes the text
    /// from its cell's start on, and gives the value and its length.
    #[inline(always)]
    pub fn pair<A, B>(
        &mut self,
        first: impl Fn(&[u8]) -> Option<(A, usize)>,
        second: impl Fn(&[u8]) -> Option<(B, usize)>,
    ) -> Option<(A, B)> {
        let separator = self.separator.filter(|&it| it != b' ')?;
        let (first, length) = first(self.rest)?;
        let rest = self.rest[length..].strip_prefix(&[separator])?;
        let (second, length) = second(rest)?;
        let ([b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..]) = &rest[length..] else {
            return None;
        };
        (self.rest, self.line) = (rest, self.line + 1);
        Some((first, second))
    }

    /// Looks at 16 bytes at once, up to the first that ends the line or needs thought. Gives its
    /// offset if all the cells came before it.
    #[inline(always)]
    fn split_unquoted(&self, cells: &mut [Extent]) -> Option<usize> {
        let merges = self.splits_at(b' ');
        let (mut start, mut found) = (0, 0);
        for (number, &chunk) in self.rest.as_chunks().0.iter().enumerate() {
            let bytes = u8x16::new(chunk);
            let equal_to = |byte| bytes.cmp_eq(u8x16::splat(byte)).move_mask();
            let separators = self.separator.map_or(0, equal_to);
            let controls = bytes.min(u8x16::splat(b' ' - 1)).cmp_eq(bytes).move_mask();
            let brackets = if merges {
                equal_to(b'(') | equal_to(b'[')
            } else {
                0
            };
            let stops = (controls | brackets | equal_to(b'"')) & !separators;
            let stop = stops & stops.wrapping_neg();
            let mut ends = separators & stop.wrapping_sub(1) | stop;
            while ends != 0 && found < cells.len() {
                let end = 16 * number + ends.trailing_zeros() as usize;
                cells[found] = (start, end);
                found += usize::from(!merges || start < end);
                (start, ends) = (end + 1, ends & (ends - 1));
            }
            if stop != 0 {
                return (found == cells.len())
                    .then_some(16 * number + stop.trailing_zeros() as usize);
            }
        }
        None
    }

    /// Goes cell by cell, through quotes too. Gives the text after the line.
    #[inline(never)]
    fn split_any(mut self, cells: &mut [Extent]) -> Option<&'a [u8]> {
        let length = self.rest.len();
        for (index, cell) in cells.iter_mut().enumerate() {
            if index > 0 {
                self.next_cell()?;
            }
            *cell = self
                .content()
                .map(|(start, end)| (length - start, length - end))?;
        }
        self.after_line()
    }

    #[inline(always)]
    fn splits_at(&self, byte: u8) -> bool {
        self.separator == Some(byte)
    }

    /// Moves past a cell, and gives the bytes that are unread at each end of its content.
    #[inline(always)]
    fn content(&mut self) -> Option<(usize, usize)> {
        while self.take(b' ') {}
        let is_quoted = self.take(b'"');
        let stop = self.separator.filter(|_| !is_quoted).unwrap_or(b'"');
        let start = self.rest.len();
        self.rest = &self.rest[length_before(stop, self.rest)..];
        let end = self.rest.len();
        (!is_quoted || self.take(b'"')).then_some((start, end))
    }

    /// Moves from the end of a cell's content to the next cell.
    #[inline(always)]
    fn next_cell(&mut self) -> Option<()> {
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

    /// The next line, from the end of a cell's content.
    #[inline(always)]
    fn after_line(mut self) -> Option<&'a [u8]> {
        loop {
            match self.rest {
                [b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..] => return Some(rest),
                [b'\r', _, ..] => return Some(&self.rest[1..]),
                [b' ', rest @ ..] if self.separator.is_none() => self.rest = rest,
                _ => {
                    self.next_cell()?;
                    // Only a quote can hide the line's end, so cells without one are passed as one.
                    match self.rest.split_at(length_before(b'"', self.rest)) {
                        (_, end @ [b'\n' | b'\r', ..]) => self.rest = end,
                        _ => _ = self.content()?,
                    }
                }
            }
        }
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
