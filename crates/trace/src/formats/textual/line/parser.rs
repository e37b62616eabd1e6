//! What turns a line into a row.

use crate::formats::textual::keys::Keys;
use crate::table::row::Row;
use crate::text::bytes::digit_count;

#[derive(Clone, Copy, PartialEq)]
pub enum Parsed {
    Row,
    /// A line of the format that gives no row, or none yet.
    Ignored,
    /// Not a line of the format.
    Unknown,
}

impl From<Option<()>> for Parsed {
    fn from(filled: Option<()>) -> Self {
        filled.map_or(Self::Unknown, |()| Self::Row)
    }
}

pub trait LineParser {
    /// Fills an empty row. The line is not blank, and may be a comment.
    fn parse(&mut self, line: &[u8], keys: &mut Keys, row: &mut Row) -> Parsed;

    /// At the end of the file, fills an empty row with a record that was still open, if any.
    fn flush(&mut self, _row: &mut Row) -> bool {
        false
    }

    /// Completes "3 rows …" for unknown lines.
    fn flaw(&self) -> &'static str {
        "not in the format of the others"
    }
}

impl<F: FnMut(&[u8], &mut Keys, &mut Row) -> Parsed> LineParser for F {
    fn parse(&mut self, line: &[u8], keys: &mut Keys, row: &mut Row) -> Parsed {
        self(line, keys, row)
    }
}

/// Runs of bytes between blanks.
pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

/// The first word, and what follows the blanks after it.
pub fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let text = text.trim_ascii_start();
    let length = text.iter().position(u8::is_ascii_whitespace);
    let (word, rest) = text.split_at(length.unwrap_or(text.len()));
    (word, rest.trim_ascii_start())
}

/// What comes before and after the first `mark`.
pub fn split_at_mark<'t>(text: &'t [u8], mark: &str) -> Option<(&'t [u8], &'t [u8])> {
    let at = memchr::memmem::find(text, mark.as_bytes())?;
    Some((&text[..at], &text[at + mark.len()..]))
}

/// The text between the quotes that `text` starts with, and what follows them.
#[inline]
pub fn split_quoted(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let inside = text.strip_prefix(b"\"")?;
    let end = memchr::memchr_iter(b'"', inside).find(|&at| {
        let escapes = inside[..at].iter().rev();
        escapes.take_while(|&&byte| byte == b'\\').count() % 2 == 0
            && inside.get(at + 1).is_none_or(u8::is_ascii_whitespace)
    })?;
    Some((&inside[..end], &inside[end + 1..]))
}

pub fn is_digits(text: &[u8]) -> bool {
    !text.is_empty() && digit_count(text) == text.len()
}

/// The number of decimals, if the text is digits on both sides of a point.
pub fn decimals(text: &[u8]) -> Option<usize> {
    let whole = Some(digit_count(text)).filter(|&whole| whole > 0)?;
    let fraction = text[whole..].strip_prefix(b".")?;
    is_digits(fraction).then_some(fraction.len())
}
