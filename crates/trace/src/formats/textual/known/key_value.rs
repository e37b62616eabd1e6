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
level=info start=2031-05-06T10:00:00.507Z bytes=64 user= duration=40ms"#,
        )],
    }],
};

/// `key=value` between blanks, or `key:value` between tabs.
fn pairs(line: &[u8], keys: &mut Keys, row: &mut Row) -> Parsed {
    let (mut rest, mut count) = (line.trim_ascii(), 0);
    keys.start_record();
    while !rest.is_empty() {
        let in_key = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_.-@/".contains(byte);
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
            _ => return Parsed::Unknown,
        };
        rest = rest.trim_ascii_start();
        count += 1;
        if count > MAX_KEYS {
            break;
        }
        keys.set(row, key, value);
    }
    (count >= MIN_PAIRS).then_some(()).into()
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
        let separator = if line.contains(&b'\t') { b'\t' } else { b' ' };
        let mut cells = line.trim_ascii().split(|&byte| byte == separator);
        for &column in &self.0 {
            let Some(cell) = cells.next() else {
                return Parsed::Unknown;
            };
            column.inspect(|&column| row.set(column, cell));
        }
        cells.next().is_none().then_some(()).into()
    }
}
