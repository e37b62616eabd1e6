//! Files that are no trace, named so that the refusal says what to do.

const PICTURE: &str = "a picture, not a trace";
const ARCHIVE: &str =
    "compressed or archived in a way that Burstlab does not read; unpack it first";
const PICKLE: &str = "a Python pickle; save the data as Parquet, .npy or CSV";

/// Offset, signature and description.
const SIGNATURES: &[(usize, &[u8], &str)] = &[
    (0, b"\x89PNG", "a picture (PNG image), not a trace"),
    (0, b"\xff\xd8\xff", "a picture (JPEG image), not a trace"),
    (0, b"GIF8", PICTURE),
    (0, b"II*\0", PICTURE),
    (0, b"MM\0*", PICTURE),
    (8, b"WEBPVP8", PICTURE),
    (4, b"ftyp", "a picture or a video, not a trace"),
    (0, b"%PDF", "a PDF document, not a trace"),
    (0, b"7z\xbc\xaf", ARCHIVE),
    (0, b"Rar!\x1a", ARCHIVE),
    (0, b"MSCF\0", ARCHIVE),
    (0, b"\x1f\x9d", ARCHIVE),
    (0, b"LZIP\x01", ARCHIVE),
    (0, b"\x89LZO", ARCHIVE),
    (0, b"\x5d\0\0\x80\0", ARCHIVE),
    (0, b"\xff\x06\0\0sNaPpY", ARCHIVE),
    (
        257,
        b"ustar",
        "a tar archive whose first header is damaged or cut off",
    ),
    (
        0,
        b"\xd0\xcf\x11\xe0",
        "an old or encrypted Office file; save it as .xlsx or CSV",
    ),
    (
        0,
        b"MATLAB 7.3 MAT-file",
        "a MATLAB file of version 7.3, which is HDF5; save it again with save(file, '-v7')",
    ),
    (
        0,
        b"\x89HDF\r\n",
        "an HDF5 file; export the data as CSV, Parquet or .npy",
    ),
    (
        0,
        b"Octave-1-",
        "in Octave's own binary format; save it again with save -v7",
    ),
    (
        0,
        b"PARE\x15",
        "an encrypted Parquet file; save it without encryption",
    ),
    (
        0,
        b"ARROW1\0",
        "an Arrow or Feather file; save it as Parquet or CSV",
    ),
    (0, b"Obj\x01", "an Avro file; save it as Parquet or CSV"),
    (0, b"\x80\x04\x95", PICKLE),
    (0, b"\x80\x05\x95", PICKLE),
    (
        0,
        b"SQLite format 3",
        "an SQLite database; export the table as CSV",
    ),
];

pub fn recognise(head: &[u8]) -> Option<&'static str> {
    let matches = |offset: usize, signature| {
        head.get(offset..)
            .is_some_and(|rest| rest.starts_with(signature))
    };
    SIGNATURES
        .iter()
        .find(|known| matches(known.0, known.1))
        .map(|known| known.2)
}

/// For bytes that have been decoded as text.
pub fn recognise_text(head: &[u8]) -> Option<&'static str> {
    let start = &head[..head.len().min(4096)];
    let has =
        |tag: &str| memchr::memmem::find(&start.to_ascii_lowercase(), tag.as_bytes()).is_some();
    let is_control = |byte: &&u8| matches!(byte, 1..=8 | 14..=25 | 28..=31);
    let zeros = start.iter().filter(|&&byte| byte == 0).count();
    if start.iter().filter(is_control).count() > 1 + start.len() / 50 || zeros > start.len() / 2 {
        Some("binary data in no format that Burstlab reads")
    } else if !start.trim_ascii_start().starts_with(b"<") || has("<testresults") {
        None
    } else if has("<html") || has("<!doctype html") {
        Some("a web page, not a trace")
    } else if has("<svg") {
        Some(PICTURE)
    } else {
        has("<?xml").then_some("XML, but not JMeter's results")
    }
}
