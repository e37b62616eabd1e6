//! What tcpdump prints, with any of its timestamp options.

use super::line_format::{LineFormat, words};
use crate::DecimalMark;
use crate::table::row::{NO_STAMP, Row};
use crate::text::date::Stamp;
use crate::text::digit_count;
use crate::text::number::Number;

/// Only with `-e` is the frame's length printed; `inner_length` is that of some layer within it.
pub const FORMAT: LineFormat = LineFormat {
    names: &[
        "time",
        "source",
        "source_port",
        "destination",
        "destination_port",
        "bytes",
        "inner_length",
    ],
    split,
    // Details and hex dumps are indented; the rest is what tcpdump says of itself.
    continues: |line| {
        line[0].is_ascii_whitespace()
            || [&b"tcpdump: "[..], b"listening on ", b"reading from "]
                .iter()
                .any(|start| line.starts_with(start))
            || words(line)
                .nth(1)
                .is_some_and(|word| word.starts_with(b"packet"))
    },
    flaw: NO_STAMP,
};

pub fn recognise(lines: &[&[u8]]) -> bool {
    let packets = lines.iter().filter_map(|line| split_time(line));
    let named = packets.clone().filter(|(_, rest)| {
        let mut start = words(rest).take(5);
        start.any(|word| matches!(word, b"IP" | b"IP6" | b"ARP," | b"ethertype"))
    });
    let unindented = lines.iter().filter(|line| !line[0].is_ascii_whitespace());
    let named = named.count();
    2 * named > packets.count() && 20 * named > unindented.count()
}

fn split_time(line: &[u8]) -> Option<(&[u8], &[u8])> {
    // Gaps are printed after one blank.
    let line = line.strip_prefix(b" ").unwrap_or(line);
    let length = match Stamp::scan(line) {
        Some((stamp, length)) => stamp.time.map(|_| length)?,
        None => line
            .iter()
            .position(|&byte| byte == b' ')
            .filter(|&length| {
                line[..length].contains(&b'.')
                    && Number::parse(&line[..length], DecimalMark::Point).is_some()
            })?,
    };
    Some(line.split_at(length)).filter(|(_, rest)| rest.starts_with(b" "))
}

fn split(line: &[u8], row: &mut Row) -> Option<()> {
    let (time, rest) = split_time(line)?;
    row.push(time);
    let triples = words(rest)
        .zip(words(rest).skip(1))
        .zip(words(rest).skip(2));
    // With -e, the MAC addresses come first and end in a comma.
    let arrows = triples.filter(|((_, arrow), _)| *arrow == b">");
    let ends = arrows
        .clone()
        .find(|(_, to)| !to.ends_with(b","))
        .or(arrows.clone().next());
    for end in ends.map_or([&[][..]; 2], |((from, _), to)| [from, to]) {
        let (host, port) = split_port(
            end.strip_suffix(b":")
                .or(end.strip_suffix(b","))
                .unwrap_or(end),
        );
        row.push(host);
        row.push(port);
    }
    let mut lengths = memchr::memmem::find_iter(rest, b"length ").map(|at| {
        let number = &rest[at + b"length ".len()..];
        &number[..digit_count(number)]
    });
    let has_frame = memchr::memmem::find(rest, b" ethertype ").is_some();
    row.push(
        has_frame
            .then(|| lengths.next())
            .flatten()
            .unwrap_or_default(),
    );
    row.push(lengths.last().unwrap_or_default());
    Some(())
}

fn split_port(end: &[u8]) -> (&[u8], &[u8]) {
    let dots = end.iter().filter(|&&byte| byte == b'.').count();
    let is_bare_address = dots == 3
        && end
            .iter()
            .all(|&byte| byte == b'.' || byte.is_ascii_digit());
    match memchr::memrchr(b'.', end) {
        Some(dot) if !is_bare_address => (&end[..dot], &end[dot + 1..]),
        _ => (end, &[]),
    }
}
