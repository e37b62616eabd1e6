//! The limits on a workbook, checked before the library that reads it takes any memory.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::error::Cause;
use crate::formats::budget::Budget;
use crate::limits::{self, Limit};
use crate::notes::shown;

/// Unpacks every part to measure it, before the library holds any. A zip's own sizes may be false.
pub fn check(bytes: &[u8], budget: &Budget) -> Result<(), Cause> {
    if bytes.len() > limits::WORKBOOK {
        return Err(Limit::Workbook.into());
    }
    let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if zip.decompressed_size() > Some(limits::UNPACKED_WORKBOOK.into()) {
        return Err(Limit::Workbook.into());
    }
    let (mut total, mut buffer) = (0, vec![0; 1 << 16]);
    for index in 0..zip.len() {
        // The library will not open such a part either, and may not need it.
        let Ok(mut file) = zip.by_index(index) else {
            continue;
        };
        let mut meter = PartMeter::new(file.name_raw());
        while let length @ 1.. = file.read(&mut buffer).map_err(damaged)? {
            total += length as u64;
            if total > limits::UNPACKED_WORKBOOK {
                return Err(Limit::Workbook.into());
            }
            budget.add_unpacked(length)?;
            meter.add(&buffer[..length])?;
        }
    }
    Ok(())
}

/// Bounds the memory that the library takes for one part of a workbook.
struct PartMeter {
    /// For each tag, or `None` for a part that is never held whole.
    tag_cost: Option<u64>,
    cost: u64,
    /// Bytes since a cell or row started. The library holds one cell of a sheet at a time.
    cell_length: usize,
    is_sheet: bool,
}

impl PartMeter {
    fn new(name: &[u8]) -> Self {
        let name = String::from_utf8_lossy(name).to_lowercase();
        let tag_cost = match name.rsplit(['/', '\\']).next().unwrap_or(&name) {
            // A string takes at least two tags, and 24 bytes beside its text.
            "sharedstrings.xml" => Some(12),
            "styles.xml" => Some(400),
            file if file.starts_with("workbook") || file.starts_with("theme") => Some(400),
            file if file.ends_with(".rels") => Some(400),
            _ => None,
        };
        Self {
            tag_cost,
            cost: 0,
            cell_length: 0,
            is_sheet: tag_cost.is_none() && name.contains("sheet") && name.ends_with(".xml"),
        }
    }

    fn add(&mut self, bytes: &[u8]) -> Result<(), Limit> {
        if let Some(tag_cost) = self.tag_cost {
            self.cost +=
                bytes.len() as u64 + tag_cost * memchr::memchr_iter(b'<', bytes).count() as u64;
        }
        let mut tags = memchr::memrchr_iter(b'<', bytes);
        self.cell_length = match tags.find(|&at| starts_cell_or_row(&bytes[at + 1..])) {
            Some(at) => bytes.len() - at,
            None => self.cell_length + bytes.len(),
        };
        match self.cost > limits::WORKBOOK_PART {
            true => Err(Limit::WorkbookPart),
            false if self.is_sheet && self.cell_length > limits::RECORD => Err(Limit::WorkbookCell),
            false => Ok(()),
        }
    }
}

/// `tag` follows a `<`, and its name may have a prefix.
fn starts_cell_or_row(tag: &[u8]) -> bool {
    let mut names = tag.split(|byte| b" \t\r\n/<>".contains(byte));
    let name = names
        .next()
        .and_then(|name| name.rsplit(|&byte| byte == b':').next());
    matches!(name, Some(b"c" | b"row"))
}

pub fn damaged(error: impl ToString) -> Cause {
    Cause::Damaged {
        format: ".xlsx",
        fault: shown(error.to_string()),
    }
}
