//! The sizes past which an input is refused, which bound the memory and time of reading it.

pub const ARRIVALS: usize = 50_000_000;
/// Bytes in one line, row of a sheet, JSON record, XML element or capture block.
pub const RECORD: usize = 16_000_000;
/// Different clients, and the bytes in all their labels.
pub const CLIENTS: usize = 1_000_000;
pub const CLIENT_LABELS: usize = 100_000_000;
pub const COLUMNS: usize = 16_384;
/// Levels of JSON, XML, Parquet groups or MATLAB structures.
pub const NESTING: usize = 64;
/// Bytes that all the compressed data of one input unpack to.
pub const UNPACKED: u64 = 64_000_000_000;
/// How many times its own size an input may unpack to, once past [`ANY_RATIO`] bytes.
pub const RATIO: u64 = 500;
pub const ANY_RATIO: u64 = 256_000_000;
/// Archives and compressions within each other. A .tar.gz has two.
pub const LAYERS: usize = 5;
/// Files and folders in an archive, or variables in a MATLAB file.
pub const MEMBERS: usize = 20_000;
/// Bytes of past output that a zstd or xz decoder keeps. `zstd --long` asks for this much.
pub const DICTIONARY: u64 = 1 << 27;
/// Bytes in memory at once of the formats that cannot be read from start to end.
pub const HELD: usize = 500_000_000;
/// Bytes in a Parquet file's footer, which describes its columns and row groups.
pub const PARQUET_FOOTER: usize = 32_000_000;
/// Bytes in one decompressed Parquet page. Writers aim at 1 MB, but DuckDB at 100 MB.
pub const PARQUET_PAGE: usize = 128_000_000;
/// Bytes in a workbook.
pub const WORKBOOK: usize = 100_000_000;
pub const UNPACKED_WORKBOOK: u64 = 1_000_000_000;
/// Bytes of memory for a part of a workbook that is held whole, such as its shared strings.
pub const WORKBOOK_PART: u64 = 256_000_000;

const MB: usize = 1_000_000;

/// A limit that an input went past.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Limit {
    #[error("it has more arrivals than the limit of {} million", ARRIVALS / 1_000_000)]
    Arrivals,
    #[error(
        "its clients are over the limit of {} million, or {} MB of labels; \
         choose a column that has fewer different values",
        CLIENTS / 1_000_000,
        CLIENT_LABELS / MB
    )]
    Clients,
    #[error("line {0} is longer than the limit of {size} MB", size = RECORD / MB)]
    Line(u64),
    #[error("line {0} has more columns than the limit of {COLUMNS}")]
    Columns(u64),
    #[error("line {0} is nested deeper than the limit of {NESTING} levels")]
    Nesting(u64),
    #[error(
        "its decompressed size is over the limit of {} GB; unpack it first",
        UNPACKED / 1_000_000_000
    )]
    Unpacked,
    #[error("its decompressed size is over the limit of {RATIO} times the file's; unpack it first")]
    Ratio,
    #[error("it is packed in more layers than the limit of {LAYERS}; unpack it first")]
    Layers,
    #[error("it has more members than the limit of {MEMBERS}; take out those that you need")]
    Members,
    #[error("it has a tar header over the limit of {} MB; unpack it first", RECORD / MB)]
    TarHeader,
    #[error(
        "it was compressed with a window over the limit of {} MiB; unpack it first",
        DICTIONARY >> 20
    )]
    Dictionary,
    #[error(
        "it takes more than the limit of {} MB to hold in memory; \
         unpack it, or save it as CSV, which is read in slices",
        HELD / MB
    )]
    Held,
    #[error(
        "its footer is over the limit of {} MB; write fewer row groups or columns",
        PARQUET_FOOTER / MB
    )]
    ParquetFooter,
    #[error(
        "it has a page over the limit of {} MB; write smaller pages or row groups",
        PARQUET_PAGE / MB
    )]
    ParquetPage,
    #[error(
        "its cells come to more text than the limit of {RATIO} times the file's size; \
         save only the columns that you need"
    )]
    Cells,
    #[error(
        "the workbook is over the limit of {} MB, or {} GB decompressed; save the sheet as CSV",
        WORKBOOK / MB,
        UNPACKED_WORKBOOK / 1_000_000_000
    )]
    Workbook,
    #[error(
        "the workbook's shared strings or styles are over the limit of {} MB; \
         save the sheet as CSV",
        WORKBOOK_PART / 1_000_000
    )]
    WorkbookPart,
    #[error("a cell is longer than the limit of {} MB; remove it", RECORD / MB)]
    WorkbookCell,
    #[error(
        "row {0} is longer than the limit of {size} MB; remove its long cells",
        size = RECORD / MB
    )]
    Row(u64),
}
