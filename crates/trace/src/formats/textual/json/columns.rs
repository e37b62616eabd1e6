//! A table stored as an object with one list for each column, as pandas writes it.

use super::survey::is_keyed_by_row;
use super::syntax::{Fault, Walker};
use crate::formats::textual::first_rows::is_instant;
use crate::formats::textual::keys::{Keys, MAX_KEYS};
use crate::table::row::Row;

/// The name for a column of the keys of rows.
pub fn index_name(key: &[u8]) -> &'static [u8] {
    if is_instant(key) {
        b"index_time"
    } else {
        b"index"
    }
}

struct Column {
    name: Vec<u8>,
    /// The offset of its next item.
    at: usize,
    is_keyed: bool,
    count: usize,
}

/// A place in each column of an object, which stays in the window until its last row is read.
pub struct Columns {
    columns: Vec<Column>,
    rows_left: usize,
    /// Of the whole object, in bytes.
    pub length: usize,
}

impl Columns {
    /// `text` starts with the object. Its longest lists are the columns.
    pub fn of(text: &[u8]) -> Result<Self, Fault> {
        let (mut columns, mut scratch) = (Vec::new(), Vec::new());
        let mut walker = Walker::new(text, &mut scratch);
        walker.items(b'}', |walker| {
            let name = walker.key()?;
            let is_keyed = walker.peek()? == b'{' && is_keyed_by_row(walker.rest());
            if !(is_keyed || walker.peek()? == b'[') || columns.len() == MAX_KEYS {
                return walker.skip(1);
            }
            let (at, mut count) = (walker.at + 1, 0);
            walker.items(if is_keyed { b'}' } else { b']' }, |walker| {
                is_keyed.then(|| walker.key()).transpose()?;
                count += 1;
                walker.skip(2)
            })?;
            columns.push(Column {
                name: name.into_owned(),
                at,
                is_keyed,
                count,
            });
            Ok(())
        })?;
        let rows_left = columns.iter().map(|it| it.count).max().unwrap_or(0);
        columns.retain(|column| column.count == rows_left);
        Ok(Self {
            columns,
            rows_left,
            length: walker.at,
        })
    }

    /// Fills an empty row, and says whether there was one.
    pub fn next(&mut self, text: &[u8], keys: &mut Keys, row: &mut Row) -> Result<bool, Fault> {
        if self.rows_left == 0 {
            return Ok(false);
        }
        self.rows_left -= 1;
        keys.start_record();
        let (mut index, mut scratch) = (None, Vec::new());
        for column in &mut self.columns {
            let mut walker = Walker::new(&text[column.at..], &mut scratch);
            walker.at += usize::from(walker.peek()? == b',');
            if column.is_keyed {
                index = Some(walker.key()?.into_owned());
            }
            walker.value(2, &mut |_, _, cell| keys.set(row, &column.name, cell))?;
            column.at += walker.at;
        }
        if let Some(index) = index {
            keys.set(row, index_name(&index), &index);
        }
        Ok(true)
    }
}
