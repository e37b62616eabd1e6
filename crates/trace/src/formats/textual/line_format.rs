//! What the formats of logs share: each line is a row, in columns that the format names.

use crate::Cause;
use crate::table::row::{Row, Rows, State};
use crate::text::lines::{Lines, is_comment};
use crate::window::Window;

/// A format with one arrival on a line, and no header.
pub struct LineFormat {
    pub names: &'static [&'static str],
    /// Pushes the line's cells, or gives `None` if it is not of this format.
    pub split: fn(&[u8], &mut Row) -> Option<()>,
    /// Whether a line only carries on the one before.
    pub continues: fn(&[u8]) -> bool,
    /// Completes "3 rows …".
    pub flaw: &'static str,
}

pub struct LineRows<'w, 'a> {
    lines: Lines<'w, 'a>,
    format: &'static LineFormat,
}

impl<'w, 'a> LineRows<'w, 'a> {
    pub fn new(window: &'w mut Window<'a>, format: &'static LineFormat) -> Self {
        let lines = Lines::new(window);
        Self { lines, format }
    }
}

impl Rows for LineRows<'_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        while self.lines.advance()? {
            let line = self.lines.text();
            row.start(self.lines.number());
            if is_comment(line) {
                continue;
            }
            if (self.format.split)(line, row).is_none() {
                if (self.format.continues)(line) {
                    continue;
                }
                row.reject(self.format.flaw, line);
            } else if self.lines.is_unterminated() {
                row.state = State::Unterminated;
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn names(&self) -> Option<Vec<String>> {
        let names = self.format.names.iter();
        Some(names.map(|&name| name.to_owned()).collect())
    }
}

/// Runs of bytes between blanks.
pub fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    text.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}
