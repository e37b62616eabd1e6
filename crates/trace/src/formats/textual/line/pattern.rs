//! Lines described by a pattern such as `{client} [{time@}] "{request"} {status#}`.
//!
//! | in a pattern | matches |
//! | --- | --- |
//! | `{name}` | text up to the pattern's next character, with no blank unless that is a tab or `]` |
//! | `{name#}` | a number, or `-` |
//! | `{name@}` | a date with a time |
//! | `{name"}` | text up to the closing quote |
//! | `{name*}` | the rest of the line |
//! | `{name=a,b}` | one of these words |
//! | `{?}` | nothing; the line may end here |
//! | a blank | one or more blanks |
//!
//! Other characters match themselves, and `_` names a field that is not kept. Further fields may
//! follow a match. Nothing is tried twice, so a line takes time in proportion to its length.

use super::parser::{LineParser, Parsed};
use crate::formats::textual::keys::Keys;
use crate::table::row::Row;
use crate::text::bytes::digit_count;
use crate::text::date::Stamp;

enum Step {
    Blanks,
    Byte(u8),
    MayEnd,
    Field(Option<usize>, Field),
}

enum Field {
    Until(u8),
    Number,
    Stamp,
    Quoted,
    Rest,
    OneOf(Vec<&'static str>),
}

pub struct Patterns {
    patterns: Vec<Vec<Step>>,
    ignored: &'static [&'static str],
}

impl Patterns {
    pub fn new(patterns: &[&'static str], ignored: &'static [&str], keys: &mut Keys) -> Self {
        let patterns = patterns.iter().map(|text| compile(text, keys)).collect();
        Self { patterns, ignored }
    }
}

impl LineParser for Patterns {
    fn parse(&mut self, line: &[u8], _: &mut Keys, row: &mut Row) -> Parsed {
        let line = line.trim_ascii();
        for steps in self.patterns.iter().filter(|_| !line.starts_with(b"#")) {
            if fill(steps, line, row).is_some() {
                return Parsed::Row;
            }
            row.start(row.line);
        }
        match (self.ignored.iter()).any(|start| line.starts_with(start.as_bytes())) {
            true => Parsed::Ignored,
            false => Parsed::Unknown,
        }
    }
}

fn compile(mut pattern: &'static str, keys: &mut Keys) -> Vec<Step> {
    let mut steps = Vec::new();
    while let Some(first) = pattern.bytes().next() {
        let field = pattern.strip_prefix('{');
        let Some((inside, rest)) = field.and_then(|rest| rest.split_once('}')) else {
            steps.push(match first {
                b' ' => Step::Blanks,
                byte => Step::Byte(byte),
            });
            pattern = &pattern[1..];
            continue;
        };
        pattern = rest;
        let name_length = inside.find(['#', '@', '"', '*', '=', '?']);
        let (name, kind) = inside.split_at(name_length.unwrap_or(inside.len()));
        let next = rest.trim_start_matches("{?}").bytes().next();
        let field = match kind {
            "?" => {
                steps.push(Step::MayEnd);
                continue;
            }
            "" => Field::Until(next.unwrap_or(b' ')),
            "#" => Field::Number,
            "@" => Field::Stamp,
            "\"" => Field::Quoted,
            "*" => Field::Rest,
            words => Field::OneOf(words[1..].split(',').collect()),
        };
        let column = (name != "_").then(|| keys.index(name.as_bytes()));
        steps.push(Step::Field(column.flatten(), field));
    }
    steps
}

fn fill(steps: &[Step], mut rest: &[u8], row: &mut Row) -> Option<()> {
    for step in steps {
        match step {
            Step::Blanks => rest = rest.strip_prefix(b" ")?.trim_ascii_start(),
            Step::Byte(byte) => rest = rest.strip_prefix(&[*byte])?,
            Step::MayEnd if rest.is_empty() => break,
            Step::MayEnd => {}
            Step::Field(column, field) => {
                let cell;
                (cell, rest) = rest.split_at(field.length(rest)?);
                if let Some(column) = column {
                    row.set(*column, cell);
                }
            }
        }
    }
    rest.first()
        .is_none_or(|next| matches!(next, b' ' | b'\t' | b','))
        .then_some(())
}

impl Field {
    fn length(&self, text: &[u8]) -> Option<usize> {
        match self {
            Self::Until(end @ (b'\t' | b']')) => {
                Some(memchr::memchr(*end, text).unwrap_or(text.len()))
            }
            Self::Until(end) => Some(memchr::memchr2(*end, b' ', text).unwrap_or(text.len())),
            Self::Number => number_length(text),
            Self::Stamp => {
                let (stamp, length) = Stamp::scan(text)?;
                stamp.day.and(stamp.time).map(|_| length)
            }
            Self::Quoted => memchr::memchr_iter(b'"', text).find(|&at| {
                text.get(at + 1).is_none_or(u8::is_ascii_whitespace) && !is_escaped(&text[..at])
            }),
            Self::Rest => Some(text.len()),
            Self::OneOf(words) => {
                let word = words.iter().find(|word| text.starts_with(word.as_bytes()));
                word.map(|word| word.len())
            }
        }
    }
}

fn is_escaped(before: &[u8]) -> bool {
    before.ends_with(b"\\") && !before.ends_with(b"\\\\")
}

fn number_length(text: &[u8]) -> Option<usize> {
    let mut length = usize::from(matches!(text, [b'-' | b'+', ..]));
    length += digit_count(&text[length..]);
    if let [b'.', b'0'..=b'9', ..] = text[length..] {
        length += 1 + digit_count(&text[length + 1..]);
    }
    if let [b'e', b'-' | b'+', b'0'..=b'9', ..] = text[length..] {
        length += 2 + digit_count(&text[length + 2..]);
    }
    (length > 0).then_some(length)
}
