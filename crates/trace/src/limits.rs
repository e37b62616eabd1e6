//! The sizes past which an input is refused.

pub const ARRIVALS: usize = 50_000_000;
/// Bytes in one line, JSON record, XML element or capture block.
pub const RECORD: usize = 16_000_000;
pub const COLUMNS: usize = 16_384;
/// Levels of JSON or XML.
pub const NESTING: usize = 64;
/// Bytes that a gzip file unpacks to.
pub const UNPACKED: u64 = 64_000_000_000;
/// How many times its own size a gzip file may unpack to, once past [`ANY_RATIO`] bytes.
pub const RATIO: u64 = 500;
pub const ANY_RATIO: u64 = 256_000_000;
/// Bytes in a workbook, which is held whole because its index comes last.
pub const WORKBOOK: usize = 100_000_000;
pub const UNPACKED_WORKBOOK: u64 = 1_000_000_000;

/// A limit that an input went past.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Limit {
    #[error("it has more arrivals than the limit of {} million", ARRIVALS / 1_000_000)]
    Arrivals,
    #[error("line {0} is longer than the limit of {size} MB", size = RECORD / 1_000_000)]
    Line(u64),
    #[error("line {0} has more columns than the limit of {COLUMNS}")]
    Columns(u64),
    #[error("line {0} is nested deeper than the limit of {NESTING} levels")]
    Nesting(u64),
    #[error("its decompressed size is over the limit of {} GB", UNPACKED / 1_000_000_000)]
    Unpacked,
    #[error("its decompressed size is over the limit of {RATIO} times the file's; unpack it first")]
    Ratio,
    #[error(
        "the workbook is over the limit of {} MB, or {} GB decompressed; save the sheet as CSV",
        WORKBOOK / 1_000_000,
        UNPACKED_WORKBOOK / 1_000_000_000
    )]
    Workbook,
}
