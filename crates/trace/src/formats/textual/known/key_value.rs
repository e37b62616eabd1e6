//! Logs that name their own fields. Other declarations may know those, or else they are read as a table's columns are.

#[cfg(test)]
use crate::formats::textual::declaration::Sample;
use crate::formats::textual::declaration::{Declaration, Layout, Meaning, Syntax};
use crate::formats::textual::first_rows::{is_instant, names_times};
use crate::formats::textual::keys::{Keys, MAX_KEYS};
use crate::formats::textual::line::parser::{LineParser, Parsed, split_quoted, split_word, words};
use crate::formats::textual::line::wrapper::STAMP_COLUMN;
use crate::table::header::is_value;
use crate::table::row::Row;

/// Pairs that a line must have.
const MIN_PAIRS: usize = 2;

pub const LOGFMT: Declaration = Declaration {
    name: "logfmt",
    label: "logfmt or LTSV",
    layouts: &[Layout {
        syntax: Syntax::Lines(|_| Box::new(pairs)),
        meaning: Meaning {
            // A time within a message is found only in an application log.
            confirm: |first| {
                let is_timed = |name: &String| {
                    name == STAMP_COLUMN
                        || first.mostly(name, is_instant)
                        || (names_times(name) && first.mostly(name, is_value))
                };
                first.columns.iter().any(is_timed)
            },
            ..Meaning::PLAIN
        },
        #[cfg(test)]
        samples: &[Sample::two_jobs(
            r#"start=2031-05-06T10:00:00.25Z level=info msg="sold \"a b\" at x=1" duration=0.9s bytes=512
level=info start=2031-05-06T10:00:00.507Z bytes=64 user= cached sample#load%=3 duration=40ms"#,
        )],
    }],
};

/// `key=value` between blanks, or `key:value` between tabs.
fn pairs(line: &[u8], keys: &mut Keys, row: &mut Row) -> Parsed {
    let (mut rest, mut count, mut flags) = (line.trim_ascii(), 0, 0);
    keys.start_record();
    while !rest.is_empty() {
        let in_key = |byte: &&u8| !matches!(byte, 0..=b' ' | b'=' | b'"' | b':' | b',');
        let (key, after) = rest.split_at(rest.iter().take_while(in_key).count());
        let value;
        (value, rest) = match (key.first(), after) {
            (None | Some(b'0'..=b'9'), _) => return Parsed::Unknown,
            (_, [b'=', text @ ..]) if text.first().is_none_or(u8::is_ascii_whitespace) => {
                (&[][..], text)
            }
            (_, [b'=', text @ ..]) => split_quoted(text).unwrap_or_else(|| split_word(text)),
            (_, [b':', text @ ..]) => {
                text.split_at(memchr::memchr(b'\t', text).unwrap_or(text.len()))
            }
            // A key may stand alone, but a line does not start with one, as a log's level does.
            (_, [] | [b' ', ..]) if count > 0 => {
                (flags, rest) = (flags + 1, after.trim_ascii_start());
                continue;
            }
            _ => return Parsed::Unknown,
        };
        rest = rest.trim_ascii_start();
        count += 1;
        if count > MAX_KEYS {
            break;
        }
        keys.set(row, key, value);
    }
    (count >= MIN_PAIRS.max(2 * flags)).then_some(()).into()
}

pub const W3C: Declaration = Declaration {
    name: "w3c",
    label: "W3C extended log",
    layouts: &[Layout {
        syntax: Syntax::Lines(|_| Box::new(Fields::default())),
        meaning: Meaning::PLAIN,
        #[cfg(test)]
        samples: &[Sample {
            text: "#Fields: date time c-ip sc-bytes\n2031-05-06 10:00:00.250 192.0.2.1 512
#Fields: date time sc-bytes\n2031-05-06 10:00:00.507 64",
            durations: &[],
            ..Sample::TWO_JOBS
        }],
    }],
};

/// The column of each field in the latest `#Fields:` line, which may change within a file.
#[derive(Default)]
struct Fields(Vec<Option<usize>>);

impl LineParser for Fields {
    fn parse(&mut self, line: &[u8], keys: &mut Keys, row: &mut Row) -> Parsed {
        if let Some(names) = line.strip_prefix(b"#Fields:") {
            self.0 = words(names)
                .take(MAX_KEYS)
                .map(|it| keys.index(it))
                .collect();
        }
        if line.starts_with(b"#") {
            return Parsed::Ignored;
        }
        let (is_tabbed, mut rest) = (line.contains(&b'\t'), line.trim_ascii());
        for (index, &column) in self.0.iter().enumerate() {
            if index > 0 && rest.is_empty() {
                return Parsed::Unknown;
            }
            let cell;
            (cell, rest) = match is_tabbed {
                true => split_at_tab(rest),
                false => split_string(rest).unwrap_or_else(|| split_word(rest)),
            };
            column.inspect(|&column| row.set(column, cell));
        }
        (rest.is_empty() && !self.0.is_empty()).then_some(()).into()
    }
}

fn split_at_tab(text: &[u8]) -> (&[u8], &[u8]) {
    memchr::memchr(b'\t', text).map_or((text, &[]), |at| (&text[..at], &text[at + 1..]))
}

/// The text in quotes that `text` starts with, in which a quote is doubled, and the next field on.
fn split_string(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let inside = text.strip_prefix(b"\"")?;
    let mut quotes = memchr::memchr_iter(b'"', inside);
    while let Some(at) = quotes.next() {
        match inside.get(at + 1) {
            Some(b'"') => _ = quotes.next(),
            None | Some(b' ') => return Some((&inside[..at], inside[at + 1..].trim_ascii_start())),
            Some(_) => break,
        }
    }
    None
}
