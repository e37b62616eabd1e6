//! Tables as text. Unlike a strict CSV parser, this lets no stray quote swallow the rows below it.

use crate::error::Cause;
use crate::limits::{self, Limit};
use crate::options::Separator;
use crate::table::names::Name;
use crate::table::row::{Row, Rows, Skim, State};
use crate::text::bytes::trim;
use crate::text::date::Stamp;
use crate::text::lines::{Lines, is_comment};
use crate::text::plain_lines::PlainLines;
use crate::window::Window;

/// How far past its line a quoted cell may run.
const LONGEST_QUOTE: usize = 1 << 16;

#[derive(Clone, Copy)]
pub struct Splitter {
    pub separator: Separator,
    /// Between blanks, a date and the time after it are one cell.
    pub joins_dates: bool,
}

impl Splitter {
    #[inline]
    fn separates(self, byte: u8) -> bool {
        match self.separator {
            Separator::Blanks => byte == b' ' || byte == b'\t',
            _ => Some(byte) == self.separator.byte(),
        }
    }

    /// The offset of the quote that closes a cell whose content starts at `from`.
    fn closing_quote(self, text: &[u8], mut from: usize) -> Quote {
        while let Some(offset) = memchr::memchr(b'"', &text[from..]) {
            let at = from + offset;
            let next = text[at + 1..]
                .iter()
                .find(|&&byte| byte != b' ' || self.separates(byte));
            if text.get(at + 1) == Some(&b'"') {
                from = at + 2;
            } else if next
                .is_none_or(|&byte| self.separates(byte) || byte == b'\n' || byte == b'\r')
            {
                return Quote::Closed(at);
            } else if text[at - 1] == b'\\' {
                from = at + 1;
            } else {
                return Quote::Stray;
            }
        }
        Quote::Open(from)
    }

    /// The length of the unquoted cell that `text` starts with.
    #[inline]
    fn cell_length(self, text: &[u8]) -> usize {
        let end = |from: usize| {
            let length = text[from..].iter().position(|&byte| self.separates(byte));
            length.map_or(text.len(), |length| from + length)
        };
        let length = end(0);
        if self.separator != Separator::Blanks {
            return length;
        }
        if self.joins_dates
            && let Some((_, stamp)) = Stamp::scan(text)
        {
            return end(stamp);
        }
        // The unit in a header's "time (ms)".
        if let [b' ', b'(' | b'[', ..] = text[length..]
            && Name::new(&String::from_utf8_lossy(&text[length..end(length + 1)])).is_unit()
        {
            return end(length + 1);
        }
        length
    }
}

enum Quote {
    Closed(usize),
    /// Not closed up to here, nor after.
    Open(usize),
    Stray,
}

pub struct Delimited<'w, 'a> {
    lines: Lines<'w, 'a>,
    splitter: Splitter,
}

impl<'w, 'a> Delimited<'w, 'a> {
    pub fn new(window: &'w mut Window<'a>, splitter: Splitter) -> Self {
        let lines = Lines::new(window);
        Self { lines, splitter }
    }

    #[inline(never)]
    fn split(&mut self, row: &mut Row) -> Result<(), Cause> {
        let blanks = self.splitter.separator == Separator::Blanks;
        let mut start = 0;
        while let Some(rest) = self.lines.text().get(start..) {
            let padding = rest
                .iter()
                .take_while(|&&byte| byte == b' ' || (blanks && byte == b'\t'))
                .count();
            start += padding;
            if blanks && trim(rest).is_empty() {
                break;
            }
            if row.len() == limits::COLUMNS {
                return Err(Limit::Columns(row.line).into());
            }
            if rest.get(padding) == Some(&b'"')
                && let Some(end) = self.push_quoted(start, row)?
            {
                start = end + 1;
                continue;
            }
            let rest = &self.lines.text()[start..];
            let length = self.splitter.cell_length(rest);
            row.push(&rest[..length]);
            start += length + 1;
        }
        Ok(())
    }

    /// Pushes the cell whose quote opens at `start`, and returns where it ends, if it is closed.
    fn push_quoted(&mut self, start: usize, row: &mut Row) -> Result<Option<usize>, Cause> {
        let mut quote = self.splitter.closing_quote(self.lines.text(), start + 1);
        if let Quote::Open(from) = quote
            && row.state != State::Comment
        {
            quote = self
                .splitter
                .closing_quote(self.lines.with_following(LONGEST_QUOTE)?, from);
            if let Quote::Closed(end) = quote {
                self.lines.join_through(end)?;
            }
        }
        let Quote::Closed(end) = quote else {
            return Ok(None);
        };
        let text = self.lines.text();
        let mut content = &text[start + 1..end];
        row.push(&[]);
        while let Some(at) = memchr::memchr(b'"', content) {
            row.append(&content[..=at]);
            content = content[at + 1..]
                .strip_prefix(b"\"")
                .unwrap_or(&content[at + 1..]);
        }
        row.append(content);
        let rest = text[end..]
            .iter()
            .position(|&byte| self.splitter.separates(byte));
        Ok(Some(rest.map_or(text.len(), |length| end + length)))
    }
}

impl Rows for Delimited<'_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        if !self.lines.advance()? {
            return Ok(false);
        }
        row.start(self.lines.number());
        let text = self.lines.text();
        // The "#" in "#,time" names a column.
        let names_a_column = self.splitter.separator != Separator::Blanks
            && matches!(text, [b'#', next, ..] if self.splitter.separates(*next));
        if is_comment(text) && !names_a_column {
            row.state = State::Comment;
        } else if self.lines.is_unterminated() {
            row.state = State::Unterminated;
        }
        let is_short = text.len() < limits::COLUMNS;
        if !self
            .splitter
            .separator
            .byte()
            .is_some_and(|byte| is_short && row.split_unquoted(text, byte))
        {
            self.split(row)?;
        }
        Ok(true)
    }

    fn skim(&mut self, skim: &mut Skim) -> Result<(), Limit> {
        if self.splitter.joins_dates {
            return Ok(());
        }
        let (text, first) = self.lines.ahead();
        let mut plain = PlainLines::new(text, first, self.splitter.separator);
        skim(&mut plain, None)?;
        self.lines
            .pass(plain.line - first, text.len() - plain.unread());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(500))]

        #[test]
        fn the_fast_path_agrees_with_a_plain_split(line in "[-+,a ¬]{0,40}") {
            let mut row = Row::default();
            prop_assert!(row.split_unquoted(line.as_bytes(), b','));
            prop_assert!(row.cells().eq(line.split(',').map(|cell| cell.trim().as_bytes())));
        }
    }
}
