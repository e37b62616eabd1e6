//! A sliding view of a stream, with as much look-ahead as a parser asks for.

use std::io::{self, BufRead, ErrorKind, Read};

const FIRST_SLICE: usize = 1 << 14;
/// Small enough to stay in the processor's cache between being filled and being parsed.
const SLICE: usize = 1 << 18;

/// Every refill fills the whole buffer, so parsers cannot tell how the source sliced its bytes.
pub struct Window<'a> {
    source: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    ended: bool,
    cut_off: bool,
}

impl<'a> Window<'a> {
    pub fn new(source: impl Read + 'a) -> Self {
        Self {
            source: Box::new(source),
            buffer: Vec::new(),
            start: 0,
            end: 0,
            ended: false,
            cut_off: false,
        }
    }

    #[inline]
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// The next `length` bytes, or all that are left.
    #[inline]
    pub fn peek(&mut self, length: usize) -> io::Result<&[u8]> {
        while self.end - self.start < length && self.extend()? {}
        Ok(&self.buffer[self.start..self.end.min(self.start + length)])
    }

    /// Buffers more bytes, and says whether there were any.
    #[cold]
    pub fn extend(&mut self) -> io::Result<bool> {
        if self.ended {
            return Ok(false);
        }
        self.buffer.copy_within(self.start..self.end, 0);
        let kept = self.end - self.start;
        (self.start, self.end) = (0, kept);
        if self.buffer.len() < SLICE.max(2 * kept) {
            let length = FIRST_SLICE.max(2 * self.buffer.len());
            self.buffer.resize(length, 0);
        }
        while !self.ended && self.end < self.buffer.len() {
            match self.source.read(&mut self.buffer[self.end..]) {
                Ok(0) => self.ended = true,
                Ok(length) => self.end += length,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                    (self.ended, self.cut_off) = (true, true);
                }
                Err(error) => return Err(error),
            }
        }
        Ok(self.end > kept)
    }

    /// Whether the source stopped before its proper end, as a truncated gzip file does.
    pub fn is_cut_off(&self) -> bool {
        self.cut_off
    }
}

impl Read for Window<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(into)?;
        self.consume(length);
        Ok(length)
    }
}

impl BufRead for Window<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)?;
        Ok(self.buffered())
    }

    #[inline]
    fn consume(&mut self, length: usize) {
        self.start += length;
    }
}
