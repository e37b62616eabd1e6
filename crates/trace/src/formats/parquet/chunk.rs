//! One column of one row group, read a page at a time.

use super::compression::{UNCOMPRESSED, decompress};
use super::encoding::{Decoded, Decoder, RLE, Runs, take_prefixed};
use super::fault::damaged;
use super::schema::{Leaf, Storage};
use super::thrift::Thrift;
use crate::error::Cause;
use crate::formats::budget::{Budget, Held};
use crate::limits::{self, Limit};
use crate::notes::quoted;

/// Fields of the structs in parquet.thrift.
const CHUNK_METADATA: i64 = 3;
const CODEC: i64 = 4;
const DATA_OFFSET: i64 = 9;
const DICTIONARY_OFFSET: i64 = 11;
const UNPACKED_SIZE: i64 = 2;
const PACKED_SIZE: i64 = 3;
const CHECKSUM: i64 = 4;
const DATA_HEADER: i64 = 5;
const DICTIONARY_HEADER: i64 = 7;
const DATA_HEADER_V2: i64 = 8;
const VALUES: i64 = 1;
const ENCODING: i64 = 2;
const LEVEL_ENCODING: i64 = 3;
const V2_ENCODING: i64 = 4;
const V2_DEFINITION_BYTES: i64 = 5;
const V2_REPETITION_BYTES: i64 = 6;
const V2_IS_COMPRESSED: i64 = 7;

pub struct Chunk<'a> {
    leaf: &'a Leaf,
    budget: &'a Budget,
    codec: i64,
    /// The file from the next page on.
    pages: &'a [u8],
    dictionary: Held<'a>,
    /// Where each entry starts, in four bytes, if their lengths vary.
    entries: Held<'a>,
    page: Held<'a>,
    /// Rows of this page that are still to come.
    left: usize,
    /// Which rows are null, if any can be.
    levels: Option<Runs>,
    /// `None` is damage unless all the rows are null.
    decoder: Option<Decoder>,
    last: Vec<u8>,
}

impl<'a> Chunk<'a> {
    /// `description` is the footer's `ColumnChunk`.
    pub fn new(
        file: &'a [u8],
        description: Thrift,
        leaf: &'a Leaf,
        budget: &'a Budget,
    ) -> Option<Self> {
        let metadata = description.field(CHUNK_METADATA)?;
        let data = metadata.size(DATA_OFFSET)?;
        // Some writers give an offset of 0 for a dictionary that is not there.
        let dictionary = metadata.size(DICTIONARY_OFFSET).filter(|&at| at > 0);
        Some(Self {
            leaf,
            budget,
            codec: metadata.integer(CODEC)?,
            pages: file.get(dictionary.map_or(data, |at| at.min(data))..)?,
            dictionary: budget.buffer(),
            entries: budget.buffer(),
            page: budget.buffer(),
            left: 0,
            levels: None,
            decoder: None,
            last: Vec::new(),
        })
    }

    /// Writes the next row's cell, which stays empty for a null.
    pub fn next(&mut self, text: &mut Vec<u8>) -> Result<(), Cause> {
        while self.left == 0 {
            self.turn_page()?;
        }
        self.left -= 1;
        (self.decode(text)).ok_or_else(|| self.damaged("has values that cannot be decoded"))
    }

    fn decode(&mut self, text: &mut Vec<u8>) -> Option<()> {
        if let Some(levels) = &mut self.levels
            && levels.next(&self.page)? < self.leaf.defined.into()
        {
            return Some(());
        }
        let value = match self.decoder.as_mut()?.next(&self.page, &mut self.last)? {
            Decoded::Plain(value) => value,
            Decoded::Index(index) => match self.leaf.storage {
                Storage::Fixed(length) => self.dictionary.chunks_exact(length).nth(index)?,
                _ => {
                    let start = u32::from_le_bytes(*self.entries.as_chunks().0.get(index)?);
                    take_prefixed(&self.dictionary, &mut (start as usize))?
                }
            },
        };
        // A value this long takes its row past the limit, so the rest need not be copied.
        (self.leaf).write(&value[..value.len().min(limits::RECORD)], text);
        Some(())
    }

    fn turn_page(&mut self) -> Result<(), Cause> {
        let before = self.pages.len();
        let page = Thrift::take_struct(&mut self.pages).and_then(|header| {
            let packed = self.pages.split_off(..header.size(PACKED_SIZE)?)?;
            Some((header, packed, header.size(UNPACKED_SIZE)?))
        });
        let bad_header = |chunk: &Self| chunk.damaged("has a page whose header cannot be read");
        let (header, mut packed, length) = page.ok_or_else(|| bad_header(self))?;
        // Any number of row groups could point at the same pages.
        self.budget.add_unpacked(before - self.pages.len())?;
        if let Some(stated) = header.integer(CHECKSUM) {
            let mut checksum = flate2::Crc::new();
            checksum.update(packed);
            if checksum.sum() != stated as u32 {
                return Err(self.damaged("has a page whose checksum does not match"));
            }
        }
        self.page = self.budget.buffer();
        let started = if let Some(data) = header.field(DATA_HEADER) {
            decompress(self.codec, packed, length, &mut self.page, self.budget)?;
            self.start_page(data)
        } else if let Some(data) = header.field(DATA_HEADER_V2) {
            // The levels come first, and are never compressed.
            let levels = (data.size(V2_DEFINITION_BYTES))
                .filter(|&levels| levels <= length && data.size(V2_REPETITION_BYTES) == Some(0))
                .and_then(|levels| packed.split_off(..levels));
            let levels = levels.ok_or_else(|| bad_header(self))?;
            let codec = match data.truth(V2_IS_COMPRESSED) {
                Some(false) => UNCOMPRESSED,
                _ => self.codec,
            };
            self.page.extend(levels)?;
            decompress(
                codec,
                packed,
                length - levels.len(),
                &mut self.page,
                self.budget,
            )?;
            self.start_values(data, V2_ENCODING, 0, levels.len())
        } else if header.field(DICTIONARY_HEADER).is_some() && self.dictionary.is_empty() {
            decompress(
                self.codec,
                packed,
                length,
                &mut self.dictionary,
                self.budget,
            )?;
            Some(self.index_dictionary()?)
        } else {
            None
        };
        started.ok_or_else(|| bad_header(self))
    }

    fn start_page(&mut self, header: Thrift) -> Option<()> {
        let mut values = 0;
        if self.leaf.defined > 0 {
            header
                .integer(LEVEL_ENCODING)
                .filter(|&encoding| encoding == RLE)?;
            take_prefixed(&self.page, &mut values)?;
        }
        self.start_values(header, ENCODING, 4, values)
    }

    /// `levels` and `values` say where each starts in the page.
    fn start_values(
        &mut self,
        header: Thrift,
        encoding_field: i64,
        levels: usize,
        values: usize,
    ) -> Option<()> {
        self.left = header.size(VALUES)?;
        self.levels =
            (self.leaf.defined.checked_ilog2()).and_then(|bit| Runs::new(levels, bit + 1));
        let encoding = header.integer(encoding_field)?;
        self.decoder = Decoder::new(encoding, self.leaf.storage, &self.page, values);
        Some(())
    }

    fn index_dictionary(&mut self) -> Result<(), Limit> {
        let (mut start, mut end) = (0_u32, 0);
        while matches!(self.leaf.storage, Storage::Variable)
            && take_prefixed(&self.dictionary, &mut end).is_some()
        {
            self.entries.extend(&start.to_le_bytes())?;
            start = end as u32;
        }
        Ok(())
    }

    /// `fault` completes "column x …".
    fn damaged(&self, fault: &str) -> Cause {
        damaged(format!("column {} {fault}", quoted(&self.leaf.name)))
    }
}
