//! Bytes to a [`Trace`], with a note of every decision taken.

mod arrivals;
mod error;
mod notes;
mod options;
mod table;

use std::io::Read;

pub use arrivals::{SizeKind, Trace, TraceError};
pub use error::ReadError;
pub use notes::{Decision, ReadNotes};
pub use options::{ReadOptions, Unit, Values};

#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub trace: Trace,
    pub notes: ReadNotes,
}

/// Reads each input to its end, without seeking, and merges them into one stream of arrivals.
pub fn read(
    inputs: impl IntoIterator<Item = impl Read>,
    options: &ReadOptions,
) -> Result<Reading, ReadError> {
    let mut notes = ReadNotes::default();
    let mut rows = Vec::new();
    for mut input in inputs {
        let mut bytes = Vec::new();
        input.read_to_end(&mut bytes)?;
        if bytes.starts_with(&[0x1f, 0x8b]) {
            let packed = std::mem::take(&mut bytes);
            flate2::read::MultiGzDecoder::new(&packed[..]).read_to_end(&mut bytes)?;
        }
        rows.extend(table::read(
            &String::from_utf8_lossy(&bytes),
            options,
            &mut notes,
        )?);
    }
    rows.sort_by_key(|row| row.0);
    let (times, sizes) = rows.into_iter().unzip();
    let sized = notes.resolved.size_column.is_some();
    let trace = Trace::new(times, sized.then_some((SizeKind::Bytes, sizes)))?;
    Ok(Reading { trace, notes })
}
