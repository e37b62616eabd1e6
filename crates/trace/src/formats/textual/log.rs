//! Any log with a timestamp somewhere on each line.

use std::ops::Range;

use super::keys::Keys;
use super::line::parser::{LineParser, Parsed, words};
use super::line::rows::LineReader;
use super::line::wrapper::Wrapping;
use crate::options::DecimalMark;
use crate::table::row::{NO_STAMP, Row};
use crate::text::bytes::{digit_count, is_one_of};
use crate::text::date::Stamp;
use crate::text::lines::is_comment;
use crate::text::number::Number;

/// How far into a line its timestamp may start.
const REACH: usize = 400;
const LEVELS: &[&str] = &[
    "trace", "debug", "info", "notice", "warn", "warning", "error", "critical", "fatal",
];

/// `lines` are the file's first.
pub fn reader(lines: &[&[u8]]) -> LineReader {
    let mut keys = Keys::default();
    keys.add(&["time", "level", "message"]);
    let before = |line: &&[u8]| Some(words_in(&line[..find_stamp(line)?.start]));
    let places: Vec<_> = lines.iter().filter_map(before).collect();
    let is_usual =
        |&place: &usize| 4 * places.iter().filter(|&&other| other == place).count() >= places.len();
    LineReader {
        wrapping: Wrapping::default(),
        parser: Box::new(Entries {
            usual_words: (0..=1).find(is_usual).filter(|_| !places.is_empty()),
        }),
        keys,
        stamp_column: None,
    }
}

/// Whether the lines start with an entry that has a level, and soon after it one that runs on.
/// The text of an exception there could pass for a table's header.
pub fn starts_with_long_entry(lines: &[&[u8]]) -> bool {
    let leading_stamp = |line: &[u8]| find_stamp(line).filter(|stamp| stamp.start <= 1);
    lines.split_first().is_some_and(|(first, others)| {
        let has_level = leading_stamp(first).is_some_and(|stamp| {
            let mut next = words(&first[stamp.end..]).take(3);
            next.any(|word| is_one_of(word, LEVELS))
        });
        has_level && others.iter().take(4).any(|it| leading_stamp(it).is_none())
    })
}

struct Entries {
    /// The words before an entry's timestamp, if entries begin with it or nearly so.
    usual_words: Option<usize>,
}

impl LineParser for Entries {
    fn parse(&mut self, line: &[u8], _: &mut Keys, row: &mut Row) -> Parsed {
        let stamp = find_stamp(line).filter(|_| !is_comment(line));
        // A date further in is part of the entry above, as in the text of an exception.
        let stamp = stamp.filter(|stamp| match (self.usual_words, &line[..stamp.start]) {
            (None, _) | (_, []) => true,
            (Some(0), before @ [b' ' | b'\t', ..]) => words_in(before) == 0,
            (Some(usual), before) => words_in(before) <= usual + 1,
        });
        stamp.map(|stamp| split(line, stamp, row)).into()
    }

    fn flaw(&self) -> &'static str {
        NO_STAMP
    }
}

fn words_in(text: &[u8]) -> usize {
    let is_text = |word: &&[u8]| word.iter().any(u8::is_ascii_alphanumeric);
    words(text).filter(is_text).count()
}

fn split(line: &[u8], stamp: Range<usize>, row: &mut Row) {
    let mut words = line
        .split(|byte| !byte.is_ascii_alphabetic())
        .filter(|word| word.len() > 3)
        .take(4);
    row.push(&line[stamp.clone()]);
    row.push(
        words
            .find(|word| is_one_of(word, LEVELS))
            .unwrap_or_default(),
    );
    row.push(&line[..stamp.start]);
    row.append(&line[stamp.end..]);
}

/// The first date with a time, time of day, or number that counts from 1970.
pub fn find_stamp(line: &[u8]) -> Option<Range<usize>> {
    let starts = (0..line.len().min(REACH)).filter(|&at| match (line[at], line[..at].last()) {
        (b'0'..=b'9', before) => !matches!(before, Some(b'0'..=b'9' | b'.')),
        (b'A'..=b'Z', before) => !before.is_some_and(u8::is_ascii_alphabetic),
        _ => false,
    });
    if let Some((_, length)) = Stamp::scan_after_short_date(line) {
        return Some(0..length);
    }
    let stamp = starts
        .clone()
        .find_map(|at| Some(at..at + stamp_length(line, at)?));
    // A number further in is more likely an identifier, unless the line has no other time.
    let number = |at: usize| Some(at..at + epoch_length(&line[at..])?);
    (starts.clone().take(1).find_map(number))
        .or(stamp)
        .or_else(|| starts.clone().find_map(number))
        .or_else(|| uptime(line))
}

fn stamp_length(line: &[u8], at: usize) -> Option<usize> {
    let (stamp, length) = Stamp::scan(&line[at..]).filter(|(stamp, _)| stamp.time.is_some())?;
    let (text, rest) = line[at..].split_at(length);
    // Not a piece of a MAC address, nor a ratio.
    let in_address =
        line[..at].ends_with(b":") || matches!(rest, [b':', b'0'..=b'9' | b'a'..=b'f', ..]);
    if stamp.day.is_none() && (in_address || text.iter().filter(|&&byte| byte == b':').count() < 2)
    {
        return None;
    }
    // The comma in "12:00:00,1500,GET" ends a cell; the one in "12:00:00,150 INFO" does not.
    let digits = text
        .iter()
        .rev()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    let ends_cell =
        text[..length - digits].ends_with(b",") && (rest.starts_with(b",") || digits % 3 != 0);
    Some(if ends_cell {
        length - digits - 1
    } else {
        length
    })
}

/// Seconds to nanoseconds since 1970, from the years 2001 to 2039.
fn epoch_length(text: &[u8]) -> Option<usize> {
    let whole = digit_count(text);
    let decimals = text[whole..].strip_prefix(b".").map_or(0, digit_count);
    (matches!(whole, 10 | 13 | 16 | 19) && matches!(text, [b'1', ..] | [b'2', b'0' | b'1', ..]))
        .then_some(whole + decimals + usize::from(decimals > 0))
}

/// The kernel's `[   12.345678]`.
fn uptime(line: &[u8]) -> Option<Range<usize>> {
    let end = 1 + line
        .strip_prefix(b"[")?
        .iter()
        .take(24)
        .position(|&byte| byte == b']')?;
    let number = line[1..end].trim_ascii_start();
    Number::parse(number, DecimalMark::Point).map(|_| end - number.len()..end)
}
