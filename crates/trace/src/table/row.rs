//! Rows of cells: what every format but a capture is turned into.

use super::schema::Schema;
use crate::error::Cause;
use crate::limits::Limit;
use crate::text::bytes::trim;
use crate::text::plain_lines::PlainLines;
use crate::text::swar::{bytes_equal_to, first_marked, first_word};

/// Flaws that several formats report. Each completes "3 rows …".
pub const CUT_OFF: &str = "cut off by the end of the file";
pub const NO_STAMP: &str = "without a timestamp";

pub const SAMPLE_ROWS: usize = 1000;
const SAMPLE_BYTES: usize = 4 << 20;

/// Reused from row to row, so that reading allocates nothing.
#[derive(Clone, Default)]
pub struct Row {
    text: Vec<u8>,
    cells: Vec<(usize, usize)>,
    pub line: u64,
    pub state: State,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum State {
    #[default]
    Whole,
    Comment,
    /// The last line, with no line end: perhaps cut off.
    Unterminated,
    /// Its one cell is the text, and this completes "3 rows …".
    Unreadable(&'static str),
}

impl Row {
    #[inline]
    pub fn start(&mut self, line: u64) {
        self.text.clear();
        self.cells.clear();
        (self.line, self.state) = (line, State::Whole);
    }

    #[inline]
    pub fn push(&mut self, cell: &[u8]) {
        self.cells
            .push((self.text.len(), self.text.len() + cell.len()));
        self.text.extend_from_slice(cell);
    }

    /// Fills an empty row with the cells of a line, unless the line has a quote.
    #[inline]
    pub fn split_unquoted(&mut self, line: &[u8], separator: u8) -> bool {
        let mut start = 0;
        for offset in (0..line.len()).step_by(8) {
            let word = first_word(&line[offset..]);
            if bytes_equal_to(b'"', word) != 0 {
                self.cells.clear();
                return false;
            }
            let mut found = bytes_equal_to(separator, word);
            while found != 0 {
                let end = offset + first_marked(found);
                self.cells.push((start, end));
                (start, found) = (end + 1, found & (found - 1));
            }
        }
        self.cells.push((start, line.len()));
        self.text.extend_from_slice(line);
        true
    }

    /// Adds to the cell that was pushed last.
    pub fn append(&mut self, more: &[u8]) {
        self.text.extend_from_slice(more);
        if let Some(last) = self.cells.last_mut() {
            last.1 = self.text.len();
        }
    }

    #[inline]
    pub fn set(&mut self, index: usize, cell: &[u8]) {
        if index == self.cells.len() {
            return self.push(cell);
        }
        self.cells.resize(self.cells.len().max(index + 1), (0, 0));
        self.cells[index] = (self.text.len(), self.text.len() + cell.len());
        self.text.extend_from_slice(cell);
    }

    /// Puts back the comma between a cell and the next.
    pub fn join_with_next(&mut self, index: usize) {
        let (second, first) = (self.cells.remove(index + 1), self.cells[index]);
        let start = self.text.len();
        self.text.extend_from_within(first.0..first.1);
        self.text.push(b',');
        self.text.extend_from_within(second.0..second.1);
        self.cells[index] = (start, self.text.len());
    }

    pub fn reject(&mut self, reason: &'static str, text: &[u8]) {
        self.start(self.line);
        self.push(text);
        self.state = State::Unreadable(reason);
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Trimmed, and empty past the row's end.
    #[inline]
    pub fn cell(&self, index: usize) -> &[u8] {
        self.cells
            .get(index)
            .map_or(&[], |&(start, end)| trim(&self.text[start..end]))
    }

    pub fn cells(&self) -> impl DoubleEndedIterator<Item = &[u8]> + ExactSizeIterator + Clone {
        (0..self.len()).map(|index| self.cell(index))
    }

    pub fn filled(&self) -> impl Iterator<Item = &[u8]> + Clone {
        self.cells().filter(|cell| !cell.is_empty())
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.cells()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }

    /// Whether it could be a header or data.
    pub fn has_content(&self) -> bool {
        matches!(self.state, State::Whole | State::Unterminated) && self.width() > 0
    }
}

/// Whether more rows probably follow these, which are the sample less its title and header.
pub fn is_full_sample(rows: &[&Row]) -> bool {
    10 * rows.len() >= 9 * SAMPLE_ROWS
}

/// Adds a column that says what kind of row each is, from a few of its cells and the rows before.
/// Unlike other computed columns, it needs no [`Row`], so the rows can still be skimmed.
pub struct Classifier {
    /// The columns whose cells `kind` is given. One that the file lacks gives empty cells.
    pub reads: [Option<usize>; 5],
    pub column: usize,
    /// Must be called once for each row, in order.
    pub kind: RowKind,
}

pub type RowKind = Box<dyn FnMut([&[u8]; 5]) -> &'static [u8]>;

impl Classifier {
    #[inline]
    pub fn classify<'c>(&mut self, cell: impl Fn(usize) -> &'c [u8]) -> &'static [u8] {
        let mut cells = [&[][..]; 5];
        for (slot, column) in cells.iter_mut().zip(self.reads) {
            *slot = column.map_or(&[], &cell);
        }
        (self.kind)(cells)
    }
}

/// Moves past the lines that it can read without a [`Row`].
pub type Skim<'s> = dyn FnMut(&mut PlainLines, Option<&mut Classifier>) -> Result<(), Limit> + 's;

pub trait Rows {
    /// Fills `row`, and says whether there was one.
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause>;

    /// Offers the rows ahead as text, where the format has them so.
    fn skim(&mut self, _skim: &mut Skim) -> Result<(), Limit> {
        Ok(())
    }

    fn classifier(&self) -> Option<&Classifier> {
        None
    }

    /// The names of the columns seen so far, where the format gives them and no header does.
    fn names(&self) -> Option<Vec<String>> {
        None
    }

    /// What the format says of these columns. It is asked once, with the sample's rows of data.
    fn schema(&self, _columns: &[String], _sample: &[&Row]) -> Schema {
        Schema::default()
    }

    /// The first rows, from which the rest are understood.
    fn sample(&mut self) -> Result<Vec<Row>, Cause> {
        let (mut rows, mut row) = (Vec::new(), Row::default());
        let (mut bytes, mut with_content) = (0, 0);
        while with_content < SAMPLE_ROWS && bytes < SAMPLE_BYTES && self.next(&mut row)? {
            bytes += size_of::<Row>() + row.text.len() + size_of_val(&row.cells[..]);
            with_content += usize::from(row.has_content());
            rows.push(row.clone());
        }
        Ok(rows)
    }
}
