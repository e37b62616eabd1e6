//! The common and combined log formats of Apache and nginx.

use super::line_format::{LineFormat, words};
use crate::table::row::Row;
use crate::text::date::Stamp;

const REFERRER: usize = 6;
const AGENT: usize = 7;
const MAX_CELLS: usize = 32;

/// Fields after these, such as a request's duration, are known by their numbers.
pub const FORMAT: LineFormat = LineFormat {
    names: &[
        "client", "time", "method", "path", "status", "bytes", "referrer", "agent",
    ],
    split,
    continues: |_| false,
    flaw: "not in the format of an access log",
};

fn split(line: &[u8], row: &mut Row) -> Option<()> {
    let (client, time, rest) = memchr::memchr_iter(b'[', line).take(4).find_map(|open| {
        let (stamp, length) = Stamp::scan(&line[open + 1..])?;
        let (time, rest) = line[open + 1..].split_at(length);
        let rest = rest.strip_prefix(b"] ").filter(|_| stamp.day.is_some())?;
        Some((words(&line[..open]).next().unwrap_or_default(), time, rest))
    })?;
    let (request, mut rest) = split_quoted(rest)?;
    let mut request = words(request);
    for cell in [Some(client), Some(time), request.next(), request.next()] {
        row.push(cell.unwrap_or_default());
    }
    let mut quoted = REFERRER..=AGENT;
    while let Some(word) = words(rest).next().filter(|_| row.len() < MAX_CELLS) {
        rest = rest.trim_ascii_start();
        if let Some((text, after)) = split_quoted(rest) {
            row.set(quoted.next().unwrap_or(row.len()), text);
            rest = after;
            continue;
        }
        rest = &rest[word.len()..];
        match row.len() {
            5 if word == b"-" => row.push(b"0"),
            ..REFERRER => row.push(word),
            // nginx formats often label a field: rt=0.012.
            next => row.set(
                next.max(AGENT + 1),
                word.rsplit(|&byte| byte == b'=').next()?,
            ),
        }
    }
    Some(())
}

/// The text between the quotes that `text` starts with, and what follows them.
fn split_quoted(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let inside = text.strip_prefix(b"\"")?;
    let end = memchr::memchr_iter(b'"', inside).find(|&at| {
        let escapes = inside[..at]
            .iter()
            .rev()
            .take_while(|&&byte| byte == b'\\')
            .count();
        escapes % 2 == 0 && inside.get(at + 1).is_none_or(u8::is_ascii_whitespace)
    })?;
    Some((&inside[..end], &inside[end + 1..]))
}
