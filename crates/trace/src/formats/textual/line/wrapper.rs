//! What Docker, Kubernetes and syslog put round the lines that a program writes.

use super::parser::{split_at_mark, split_word};
use crate::formats::textual::first_rows::{FirstRows, Picker};
use crate::formats::textual::json::syntax::Walker;
use crate::limits;
use crate::notes::ReadNotes;
use crate::options::Moment;
use crate::table::schema::Schema;
use crate::text::bytes::digit_count;
use crate::text::date::Stamp;
use crate::text::instant::SECOND;

/// The column that holds the times at which the wrapper got each line.
pub const STAMP_COLUMN: &str = "logged";
const JUDGED_LINES: usize = 100;
const MAX_PREFIXES: usize = 3;

/// A line within its wrapper.
struct Inner<'t> {
    /// Empty if the wrapper has none.
    stamp: &'t [u8],
    line: &'t [u8],
    /// The line goes on in the next.
    is_partial: bool,
}

#[derive(Clone, Copy)]
struct Prefix {
    label: &'static str,
    strip: fn(&[u8]) -> Option<Inner<'_>>,
    /// The same logger may write its other lines as bare JSON.
    mixes_with_json: bool,
}

const PREFIXES: [Prefix; 6] = [
    Prefix::new("Kubernetes (CRI)", cri),
    Prefix::new("Docker Compose", compose),
    Prefix::new("kubectl's prefix", kubectl),
    Prefix::new("syslog", syslog),
    Prefix {
        mixes_with_json: true,
        ..Prefix::new("a timestamp and level", console)
    },
    Prefix::new("a timestamp", timestamp),
];

impl Prefix {
    const fn new(label: &'static str, strip: fn(&[u8]) -> Option<Inner<'_>>) -> Self {
        Self {
            label,
            strip,
            mixes_with_json: false,
        }
    }
}

/// A file's wrappers, from the outside in.
#[derive(Clone, Default)]
pub struct Wrapping {
    /// Each line is a string in a JSON record, as Docker and journald write them.
    in_records: bool,
    prefixes: Vec<Prefix>,
}

impl Wrapping {
    pub fn find(lines: &[&[u8]]) -> Self {
        let lines = &lines[..lines.len().min(JUDGED_LINES)];
        let mut unwrapper = Unwrapper::default();
        let records = lines.iter().filter(|line| unwrapper.open_record(line));
        let mut wrapping = Self {
            in_records: 2 * records.count() > lines.len(),
            prefixes: Vec::new(),
        };
        while wrapping.prefixes.len() < MAX_PREFIXES {
            let mut unwrapper = Unwrapper::default();
            let inner = |line: &&[u8]| Some(unwrapper.unwrap(&wrapping, line)?.1.to_vec());
            let inner: Vec<_> = lines.iter().filter_map(inner).collect();
            let Some(prefix) = PREFIXES.iter().find(|prefix| {
                let fitting = inner.iter().filter_map(|line| (prefix.strip)(line)).count();
                let is_kin = |line: &&Vec<u8>| prefix.mixes_with_json && line.starts_with(b"{\"");
                fitting > 0 && 2 * (fitting + inner.iter().filter(is_kin).count()) > inner.len()
            }) else {
                break;
            };
            wrapping.prefixes.push(*prefix);
        }
        wrapping
    }

    #[inline]
    pub fn is_bare(&self) -> bool {
        !self.in_records && self.prefixes.is_empty()
    }

    pub fn without_innermost(mut self) -> Option<Self> {
        let had_one = self.prefixes.pop().is_some() || std::mem::take(&mut self.in_records);
        had_one.then_some(self)
    }

    pub fn note(&self, notes: &mut ReadNotes) {
        let records = self.in_records.then_some("JSON records");
        let prefixes = self.prefixes.iter().map(|prefix| prefix.label);
        let labels: Vec<_> = records.into_iter().chain(prefixes).collect();
        if !labels.is_empty() {
            notes.decide("Lines wrapped in", labels.join(", "), false);
        }
    }
}

/// Takes wrappers off, and joins lines that they split.
#[derive(Default)]
pub struct Unwrapper {
    path: Vec<u8>,
    record_stamp: Vec<u8>,
    record_line: Vec<u8>,
    joined: Vec<u8>,
    is_joining: bool,
}

impl Unwrapper {
    /// The wrapper's stamp and the line within, or `None` if the line goes on in the next.
    pub fn unwrap<'t>(
        &'t mut self,
        wrapping: &Wrapping,
        line: &'t [u8],
    ) -> Option<(&'t [u8], &'t [u8])> {
        let mut whole = inner(&[], line);
        if wrapping.in_records && self.open_record(line) {
            // Docker splits lines at 16 KiB, and leaves the line end off all parts but the last.
            whole = inner(&self.record_stamp, self.record_line.trim_ascii_end());
            if self.record_line.len() == 1 << 14 && !self.record_line.ends_with(b"\n") {
                (whole.line, whole.is_partial) = (&self.record_line, true);
            }
        }
        for prefix in &wrapping.prefixes {
            if let Some(inner) = (prefix.strip)(whole.line) {
                whole.line = inner.line;
                whole.is_partial |= inner.is_partial;
                if !inner.stamp.is_empty() {
                    whole.stamp = inner.stamp;
                }
            }
        }
        if !self.is_joining {
            if !whole.is_partial {
                return Some((whole.stamp, whole.line));
            }
            self.joined.clear();
        }
        self.joined.extend_from_slice(whole.line);
        self.is_joining = whole.is_partial && self.joined.len() < limits::RECORD;
        (!self.is_joining).then_some((whole.stamp, &self.joined))
    }

    /// Takes the line and its stamp out of a record, and says whether it had both.
    fn open_record(&mut self, record: &[u8]) -> bool {
        let (line, stamp) = (&mut self.record_line, &mut self.record_stamp);
        line.clear();
        stamp.clear();
        let mut visit = |key: &[u8], _, text: &[u8]| match key {
            b"log" | b"MESSAGE" => text.clone_into(line),
            b"time" | b"__REALTIME_TIMESTAMP" => text.clone_into(stamp),
            _ => {}
        };
        record.starts_with(b"{")
            && (Walker::new(record, &mut self.path).value(0, &mut visit)).is_ok()
            && !line.is_empty()
            && !stamp.is_empty()
    }
}

fn inner<'t>(stamp: &'t [u8], line: &'t [u8]) -> Inner<'t> {
    Inner {
        stamp,
        line,
        is_partial: false,
    }
}

fn without_blank(text: &[u8]) -> &[u8] {
    text.strip_prefix(b" ").unwrap_or(text)
}

/// `2031-05-06T07:08:09.123456789Z `, as from `docker logs -t` and `kubectl logs --timestamps`.
fn timestamp(line: &[u8]) -> Option<Inner<'_>> {
    line.get(10).filter(|&&mark| mark == b'T')?;
    let (stamp, rest) = line.split_at(memchr::memchr(b' ', line).unwrap_or(line.len()));
    (digit_count(stamp) == 4 && stamp.get(13) == Some(&b':') && stamp.len() <= 35)
        .then(|| inner(stamp, without_blank(rest)))
}

/// A timestamp, `stdout` or `stderr`, and `F` for a full line or `P` for a part.
fn cri(line: &[u8]) -> Option<Inner<'_>> {
    let stamped = timestamp(line)?;
    let rest = (stamped.line.strip_prefix(b"stdout ")).or(stamped.line.strip_prefix(b"stderr "));
    let (tag, rest) = rest?.split_first()?;
    matches!(tag, b'F' | b'P').then(|| Inner {
        is_partial: *tag == b'P',
        ..inner(stamped.stamp, without_blank(rest))
    })
}

/// `web-1  | `.
fn compose(line: &[u8]) -> Option<Inner<'_>> {
    let (name, rest) = split_word(line);
    let rest = rest.strip_prefix(b"|")?;
    // A colour code that was taken out may have had a blank on each side.
    let rest = without_blank(without_blank(rest));
    (name.iter().any(u8::is_ascii_alphabetic)).then(|| inner(&[], rest))
}

/// `[pod/web-0/nginx] `.
fn kubectl(line: &[u8]) -> Option<Inner<'_>> {
    let (_, rest) = split_at_mark(line.strip_prefix(b"[pod/")?, "] ")?;
    Some(inner(&[], rest))
}

/// RFC 3164's and RFC 5424's headers, and the files that rsyslog writes.
fn syslog(line: &[u8]) -> Option<Inner<'_>> {
    let line = match line.strip_prefix(b"<") {
        Some(rest) => rest[digit_count(rest)..].strip_prefix(b">")?,
        None => line,
    };
    if let Some(stamped) = line.strip_prefix(b"1 ").and_then(timestamp) {
        // Host, program, process and message type, and then any structured data.
        let rest = (0..4).fold(stamped.line, |rest, _| split_word(rest).1);
        let rest = (rest.strip_prefix(b"- ")).or_else(|| Some(split_at_mark(rest, "] ")?.1))?;
        return Some(inner(stamped.stamp, rest));
    }
    let stamped = timestamp(line).or_else(|| {
        line.first().filter(|first| first.is_ascii_uppercase())?;
        let (_, length) = Stamp::scan(line).filter(|(stamp, _)| stamp.time.is_some())?;
        Some(inner(&line[..length], &line[length..]))
    })?;
    let (host, after_host) = split_word(stamped.line);
    let tagged = if host.ends_with(b":") {
        stamped.line.trim_ascii_start()
    } else {
        after_host
    };
    let tag = split_word(tagged).0;
    (tag.ends_with(b":") && tag[0].is_ascii_alphabetic())
        .then(|| inner(stamped.stamp, without_blank(&tagged[tag.len()..])))
}

/// A time, a level and a message before a JSON object, with tabs between: the console format of
/// Go's zap logger, which Caddy uses.
fn console(line: &[u8]) -> Option<Inner<'_>> {
    let (before, _) = split_at_mark(line, "\t{\"")?;
    let (stamp, _) = split_at_mark(before, "\t")?;
    (digit_count(stamp) > 0).then(|| inner(stamp, &line[before.len() + 1..]))
}

/// Takes the wrapper's stamps as the jobs' ends where the lines have no times of their own, or
/// have whole seconds that the finer stamps agree with. Those of a buffered log do not agree.
pub fn prefer_wrapper_stamps(first: &FirstRows, schema: &mut Schema) {
    if !first.columns.iter().any(|name| name == STAMP_COLUMN) {
        return;
    }
    let is_better = schema.time_column.as_deref().is_none_or(|own| {
        let picker = Picker::new(first.columns, [own, STAMP_COLUMN]);
        let times = first.rows.iter().filter_map(|row| {
            let [own, logged] = picker.pick(row).map(|cell| Stamp::parse(cell)?.time);
            own.zip(logged)
        });
        // Zones differ by multiples of a quarter of an hour.
        let agreeing = times.filter(|&(own, logged)| {
            let delay = (logged - own).rem_euclid(900 * SECOND);
            own % SECOND == 0 && logged % SECOND != 0 && delay < 2 * SECOND
        });
        10 * agreeing.count() >= 9 * first.rows.len()
    });
    if is_better {
        schema.time_column = Some(STAMP_COLUMN.to_owned());
        schema.time_marks = Some(Moment::End);
    }
}
