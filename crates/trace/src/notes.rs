//! What was decided while reading, for the user to check.

use burstlab_numeric::units::format_count;
use serde::{Deserialize, Serialize};

use crate::choice::Choice;
use crate::error::Cause;
use crate::format::Format;
use crate::options::ReadOptions;

pub const PREVIEW_ROWS: usize = 8;
/// Rows shown for each possible reading.
pub const EXAMPLE_ROWS: usize = 3;
const SHOWN_CHARACTERS: usize = 80;
const LISTED_NAMES: usize = 30;

/// With several inputs, the columns and preview are those of the first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ReadNotes {
    pub format: String,
    /// No two are the same, and each can be given as a column option.
    pub columns: Vec<String>,
    /// The first rows, one cell for each of `columns`.
    pub preview: Vec<Vec<String>>,
    pub decisions: Vec<Decision>,
    pub warnings: Vec<String>,
    /// The decisions as options: reading again with these gives the same trace.
    pub resolved: ReadOptions,
    /// After a refusal to guess, the readings among which the user must choose.
    pub readings: Vec<PossibleReading>,
    /// What `ReadOptions::sheet` can be.
    pub sheets: Vec<String>,
    /// What `ReadOptions::member` can be.
    pub members: Vec<String>,
    /// What `ReadOptions::interface` can be.
    pub interfaces: Vec<String>,
    /// A capture's busiest hosts, the busiest first, whatever the filters on addresses keep.
    pub hosts: Vec<Host>,
    /// The column whose name suggests it for `ReadOptions::client`.
    pub likely_client: Option<String>,
    pub skipped_rows: u64,
    /// Rows with an earlier time than the row before.
    pub out_of_order: u64,
    /// The share of gaps that were 0, before any spreading.
    pub tie_share: f64,
}

/// A host in a capture, with its packets. In a long capture they are estimated from a sample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Host {
    /// As `ReadOptions::source` and `destination` take it.
    pub address: String,
    pub sent: u64,
    pub received: u64,
}

/// One of several ways to read a file that does not settle which is right.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PossibleReading {
    pub label: String,
    /// The options that select it. A reader sets only those, and `read` adds the user's.
    pub options: ReadOptions,
    /// A few cells as they are written, each with what it means in this reading.
    pub examples: Vec<[String; 2]>,
}

/// One thing that was found or chosen, such as the time column.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Decision {
    pub topic: String,
    pub value: String,
    /// The file does not settle this, so the user should check it.
    pub assumed: bool,
}

impl ReadNotes {
    pub(crate) fn note_format(&mut self, format: Format) {
        self.format = format.label().to_owned();
        self.resolved.format = Some(format);
    }

    pub(super) fn decide(&mut self, topic: &str, value: impl Into<String>, assumed: bool) {
        self.decisions.push(Decision {
            topic: topic.to_owned(),
            value: value.into(),
            assumed,
        });
    }

    pub(super) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    /// The refusal that leaves the choice among `readings` to the user.
    pub(crate) fn ask(&mut self, question: String, readings: Vec<PossibleReading>) -> Cause {
        self.readings = readings;
        Cause::Ambiguous(question)
    }
}

/// Text from a file, made short and free of control characters.
pub fn shown(text: impl AsRef<[u8]>) -> String {
    let bytes = text.as_ref();
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4 * SHOWN_CHARACTERS + 4)]);
    let mut characters = start.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut shown: String = characters.by_ref().take(SHOWN_CHARACTERS).collect();
    shown.extend(characters.next().map(|_| '…'));
    shown
}

pub fn quoted(text: impl AsRef<[u8]>) -> String {
    format!("\"{}\"", shown(text))
}

/// `1 row`, `1,200 rows`.
pub fn counted(count: u64, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{} {noun}{ending}", format_count(count))
}

pub fn listed(names: &[String]) -> String {
    let more = if names.len() > LISTED_NAMES {
        ", …"
    } else {
        ""
    };
    names[..names.len().min(LISTED_NAMES)].join(", ") + more
}

/// The index of the column or sheet that a user means by a name, or by a number from 1.
pub fn find_named(kind: &'static str, names: &[String], wanted: &str) -> Result<usize, Cause> {
    let wanted = wanted.trim();
    let folded = wanted.to_lowercase();
    let numbered = || wanted.parse::<usize>().ok()?.checked_sub(1);
    (names.iter().position(|name| name == wanted))
        .or_else(|| names.iter().position(|name| name.to_lowercase() == folded))
        .or_else(|| numbered().filter(|&index| index < names.len()))
        .ok_or_else(|| Cause::NotFound {
            kind,
            name: quoted(wanted),
            known: listed(names),
        })
}
