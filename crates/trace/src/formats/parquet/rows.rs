//! The rows of a Parquet file, one row group after another.

use super::chunk::Chunk;
use super::fault::damaged;
use super::schema::{Leaf, leaves};
use super::thrift::Thrift;
use crate::error::Cause;
use crate::formats::budget::Budget;
use crate::formats::textual::declared;
use crate::limits::{self, Limit};
use crate::notes::listed;
use crate::options::ReadOptions;
use crate::part::Part;
use crate::table::row::{Row, Rows};

const MAGIC: &[u8] = b"PAR1";
/// Fields of the structs in parquet.thrift.
const FILE_ROW_GROUPS: i64 = 4;
const GROUP_COLUMNS: i64 = 1;
const GROUP_ROWS: i64 = 3;
/// What a cell costs beside its text, so that rows of nulls count too.
const CELL_OVERHEAD: usize = 4;

/// "PAR1" could start a text, but a page header or a footer follows it.
pub fn recognise(head: &[u8]) -> bool {
    head.starts_with(b"PAR1\x15")
}

pub fn read(
    file: &[u8],
    input: usize,
    options: &ReadOptions,
    budget: &Budget,
    part: &mut Part,
) -> Result<(), Cause> {
    let footer = footer(file)?;
    let leaves = leaves(footer)?;
    let names = |repeated| {
        let leaves = leaves.iter().filter(|leaf| leaf.is_repeated == repeated);
        leaves.map(|leaf| leaf.name.clone()).collect::<Vec<_>>()
    };
    let (names, lists) = (names(false), names(true));
    if names.is_empty() {
        let reason = "all its columns are lists or maps; write one row for each arrival";
        return Err(Cause::NoArrivals(reason.to_owned()));
    } else if !lists.is_empty() {
        (part.notes).decide("Lists and maps left out", listed(&lists), false);
    }
    let mut groups = footer.list(FILE_ROW_GROUPS);
    let rows = groups.clone().filter_map(|group| group.size(GROUP_ROWS));
    if rows.fold(0, usize::saturating_add) > limits::ARRIVALS && options.filters.is_empty() {
        return Err(Limit::Arrivals.into());
    }
    let mut source = ParquetRows {
        file,
        leaves: &leaves,
        names,
        groups: &mut groups,
        chunks: Vec::new(),
        left: 0,
        line: 0,
        text: Vec::new(),
        written: 0,
        budget,
    };
    declared::read(&mut source, None, input, options, part)
}

fn footer(file: &[u8]) -> Result<Thrift<'_>, Cause> {
    if !file.starts_with(MAGIC) {
        return Err(Cause::NotATrace("not a Parquet file"));
    }
    let end = file.strip_suffix(MAGIC).and_then(<[u8]>::split_last_chunk);
    let (before, length) =
        end.ok_or_else(|| damaged("it is cut off, and only its end describes its columns"))?;
    let length = u32::from_le_bytes(*length) as usize;
    let unreadable = || damaged("its footer cannot be read");
    let start = before.len().checked_sub(length).ok_or_else(unreadable)?;
    if length > limits::PARQUET_FOOTER {
        return Err(Limit::ParquetFooter.into());
    }
    Thrift::take_struct(&mut &before[start..]).ok_or_else(unreadable)
}

struct ParquetRows<'a, 'g> {
    file: &'a [u8],
    leaves: &'a [Leaf],
    names: Vec<String>,
    groups: &'g mut dyn Iterator<Item = Thrift<'a>>,
    chunks: Vec<Chunk<'a>>,
    /// Rows of this group that are still to come.
    left: usize,
    line: u64,
    text: Vec<u8>,
    /// The bytes of all the cells so far.
    written: u64,
    budget: &'a Budget,
}

impl<'a> ParquetRows<'a, '_> {
    fn start_group(&mut self, group: Thrift<'a>) -> Option<()> {
        self.chunks.clear();
        self.left = group.size(GROUP_ROWS)?;
        let mut descriptions = group.list(GROUP_COLUMNS);
        for leaf in self.leaves {
            let description = descriptions.next()?;
            if !leaf.is_repeated && self.left > 0 {
                (self.chunks).push(Chunk::new(self.file, description, leaf, self.budget)?);
            }
        }
        Some(())
    }
}

impl Rows for ParquetRows<'_, '_> {
    fn next(&mut self, row: &mut Row) -> Result<bool, Cause> {
        while self.left == 0 {
            let Some(group) = self.groups.next() else {
                return Ok(false);
            };
            (self.start_group(group)).ok_or_else(|| damaged("a row group cannot be found"))?;
        }
        self.left -= 1;
        self.line += 1;
        row.start(self.line);
        let mut length = 0;
        for chunk in &mut self.chunks {
            self.text.clear();
            chunk.next(&mut self.text)?;
            length += self.text.len() + CELL_OVERHEAD;
            if length > limits::RECORD {
                return Err(Limit::Row(self.line).into());
            }
            row.push(&self.text);
        }
        self.written += length as u64;
        self.budget.check_cells(self.written)?;
        Ok(true)
    }

    fn names(&self) -> Option<Vec<String>> {
        Some(self.names.clone())
    }
}
