//! Files that are no trace, named so that the refusal says what to do.

const PICTURE: &str = "a picture, not a trace";
const ARCHIVE: &str = "compressed or archived with something other than one gzip; unpack it first";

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
    (0, b"\x1f\x8b", ARCHIVE),
    (0, b"\x28\xb5\x2f\xfd", ARCHIVE),
    (0, b"\xfd7zXZ", ARCHIVE),
    (4, b"1AY&SY", ARCHIVE),
    (0, b"7z\xbc\xaf", ARCHIVE),
    (0, b"Rar!\x1a", ARCHIVE),
    (0, b"\x04\x22\x4d\x18", ARCHIVE),
    (257, b"ustar", ARCHIVE),
    (
        0,
        b"\xd0\xcf\x11\xe0",
        "an old or encrypted Office file; save it as .xlsx or CSV",
    ),
    (0, b"PAR1\x15", "a Parquet file; export it as CSV"),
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
