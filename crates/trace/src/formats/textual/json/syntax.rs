//! One JSON value, walked without building it.
//!
//! Numbers stay text, since serde_json would round `1700000000.123456789` to a float. Commas before
//! a closing bracket and bare words such as `NaN` are let through.

use std::borrow::Cow;

use crate::limits;
use crate::text::swar::{bytes_equal_to, first_marked, first_word};

#[derive(Clone, Copy, PartialEq)]
pub enum Fault {
    /// The text ends inside the value.
    Incomplete,
    Invalid,
    TooDeep,
}

/// Receives each value that is no object: the keys that lead to it joined by dots, its offset and
/// its text. An array comes whole, or as far as the text goes.
pub type Visitor<'v> = dyn FnMut(&[u8], usize, &[u8]) + 'v;

pub struct Walker<'a> {
    text: &'a [u8],
    pub at: usize,
    path: &'a mut Vec<u8>,
}

impl<'a> Walker<'a> {
    /// `path` is scratch space.
    pub fn new(text: &'a [u8], path: &'a mut Vec<u8>) -> Self {
        path.clear();
        Self { text, at: 0, path }
    }

    /// Walks one value. The items of an outermost array come one by one, with an empty path.
    pub fn record(&mut self, visitor: &mut Visitor) -> Result<(), Fault> {
        if self.peek()? != b'[' {
            return self.value(0, visitor);
        }
        self.items(b']', |walker| walker.value(1, visitor))
    }

    pub fn value(&mut self, depth: usize, visitor: &mut Visitor) -> Result<(), Fault> {
        if depth >= limits::NESTING {
            return Err(Fault::TooDeep);
        }
        let first = self.peek()?;
        let start = self.at;
        match first {
            b'{' => self.items(b'}', |walker| walker.member(depth, visitor)),
            b'[' => {
                let mut ignore = |_: &[u8], _, _: &[u8]| {};
                let result = self.items(b']', |walker| walker.value(depth + 1, &mut ignore));
                visitor(self.path, start, &self.text[start..self.at]);
                result
            }
            b'"' => self.string().map(|text| visitor(self.path, start, &text)),
            _ => {
                let is_bare = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
                self.at += self.text[start..]
                    .iter()
                    .take_while(|byte| is_bare(byte))
                    .count();
                match &self.text[start..self.at] {
                    [] => return Err(Fault::Invalid),
                    _ if self.at == self.text.len() => return Err(Fault::Incomplete),
                    b"null" => visitor(self.path, start, &[]),
                    word => visitor(self.path, start, word),
                }
                Ok(())
            }
        }
    }

    /// The next byte that is not blank.
    #[inline(always)]
    pub fn peek(&mut self) -> Result<u8, Fault> {
        if let Some(&next @ b'!'..) = self.text.get(self.at) {
            return Ok(next);
        }
        self.at = self.text.len() - self.text[self.at..].trim_ascii_start().len();
        self.text.get(self.at).copied().ok_or(Fault::Incomplete)
    }

    /// Walks the items or members of the array or object that starts here and ends in `close`.
    pub fn items(
        &mut self,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.at += 1;
        while self.peek()? != close {
            item(self)?;
            match self.peek()? {
                b',' => self.at += 1,
                next if next == close => {}
                _ => return Err(Fault::Invalid),
            }
        }
        self.at += 1;
        Ok(())
    }

    /// Moves past a value.
    pub fn skip(&mut self, depth: usize) -> Result<(), Fault> {
        self.value(depth, &mut |_, _, _| {})
    }

    /// Moves past a key and its colon.
    #[inline(always)]
    pub fn key(&mut self) -> Result<Cow<'a, [u8]>, Fault> {
        if self.peek()? != b'"' {
            return Err(Fault::Invalid);
        }
        let key = self.string()?;
        if self.peek()? != b':' {
            return Err(Fault::Invalid);
        }
        self.at += 1;
        Ok(key)
    }

    /// The text that is still to be walked.
    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    fn member(&mut self, depth: usize, visitor: &mut Visitor) -> Result<(), Fault> {
        let (outer, key) = (self.path.len(), self.key()?);
        self.path.extend((outer > 0).then_some(b'.'));
        // A cut keeps a huge key from being compared again for each value below it.
        self.path.extend_from_slice(&key[..key.len().min(256)]);
        let result = self.value(depth + 1, visitor);
        self.path.truncate(outer);
        result
    }

    /// Keys and most values are short and plain, and are passed without a call.
    #[inline(always)]
    fn string(&mut self) -> Result<Cow<'a, [u8]>, Fault> {
        let inside = &self.text[self.at + 1..];
        for (index, bytes) in inside.as_chunks::<8>().0.iter().take(4).enumerate() {
            let word = first_word(bytes);
            let marks = [b'"', b'\\', b'\n'].map(|byte| bytes_equal_to(byte, word));
            match 8 * index + first_marked(marks[0] | marks[1] | marks[2]) {
                length if length == 8 * index + 8 => {}
                length if inside[length] == b'"' => {
                    self.at += length + 2;
                    return Ok(Cow::Borrowed(&inside[..length]));
                }
                _ => break,
            }
        }
        self.any_string()
    }

    fn any_string(&mut self) -> Result<Cow<'a, [u8]>, Fault> {
        let (text, start) = (self.text, self.at);
        let (mut end, mut escaped) = (start + 1, false);
        loop {
            let rest = text.get(end..).ok_or(Fault::Incomplete)?;
            end += memchr::memchr3(b'"', b'\\', b'\n', rest).ok_or(Fault::Incomplete)?;
            match text[end] {
                b'"' => break,
                b'\\' => (end, escaped) = (end + 2, true),
                _ => return Err(Fault::Invalid),
            }
        }
        self.at = end + 1;
        let unescaped = escaped.then(|| serde_json::from_slice::<String>(&text[start..=end]).ok());
        Ok(unescaped
            .flatten()
            .map_or(Cow::Borrowed(&text[start + 1..end]), |text| {
                text.into_bytes().into()
            }))
    }
}

/// Whether the text starts with an array of objects, or with an empty one.
pub fn is_array_of_objects(text: &[u8]) -> bool {
    let inside = text.strip_prefix(b"[").map(<[u8]>::trim_ascii_start);
    matches!(inside, Some([b'{' | b']', ..]))
}
