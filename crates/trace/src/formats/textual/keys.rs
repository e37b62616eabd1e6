//! The columns of a source whose records name their own fields.

use std::collections::HashMap;

use crate::notes::shown;
use crate::table::row::Row;

/// Keys beyond these are ignored: some files have new ones in every record.
pub const MAX_KEYS: usize = 1024;

/// Each key gets the next column when it is first seen.
#[derive(Default)]
pub struct Keys {
    names: Vec<Vec<u8>>,
    indices: HashMap<Vec<u8>, usize>,
    /// Most records have their keys in the same order, so trying this column saves the hashing.
    likely: usize,
}

impl Keys {
    #[inline]
    pub fn index(&mut self, key: &[u8]) -> Option<usize> {
        let is_likely = (self.names.get(self.likely)).is_some_and(|name| name == key);
        let index = match is_likely {
            true => self.likely,
            false => self.look_up(key)?,
        };
        self.likely = index + 1;
        Some(index)
    }

    fn look_up(&mut self, key: &[u8]) -> Option<usize> {
        if let Some(&index) = self.indices.get(key) {
            return Some(index);
        }
        let index = Some(self.names.len()).filter(|&index| index < MAX_KEYS)?;
        self.indices.insert(key.to_vec(), index);
        self.names.push(key.to_vec());
        Some(index)
    }

    /// Says that the next key is a record's first.
    #[inline]
    pub fn start_record(&mut self) {
        self.likely = 0;
    }

    #[inline]
    pub fn set(&mut self, row: &mut Row, key: &[u8], cell: &[u8]) {
        if let Some(index) = self.index(key) {
            row.set(index, cell);
        }
    }

    pub fn add(&mut self, names: &[&str]) {
        for name in names {
            self.index(name.as_bytes());
        }
    }

    /// Adds columns without names, up to `width` in all.
    pub fn widen(&mut self, width: usize) {
        self.names.resize(width.max(self.names.len()), Vec::new());
    }

    /// Names a column that is known by its position, unless it has a name.
    pub fn label(&mut self, index: usize, name: &[u8]) {
        self.widen(index + 1);
        if self.names[index].is_empty() {
            self.names[index] = name.to_vec();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub fn names(&self) -> Vec<String> {
        self.names.iter().map(shown).collect()
    }
}
