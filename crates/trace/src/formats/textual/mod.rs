//! The formats that are text, and the choice between them.

mod access_log;
pub(crate) mod delimited;
mod jmeter;
mod json;
mod json_syntax;
mod line_format;
mod log;
mod separator;
mod tcpdump;

use super::foreign;
use crate::part::Part;
use crate::table::row::Rows;
use crate::text::lines::is_comment;
use crate::text::trim;
use crate::window::Window;
use crate::{Cause, Format, ReadOptions, table};
use line_format::LineRows;

/// Bytes from which a format is recognised.
pub const HEAD: usize = 1 << 18;
const HEAD_LINES: usize = 300;

pub fn read(
    window: &mut Window,
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    let head = window.peek(HEAD)?;
    if head.len() < HEAD && trim(head).is_empty() {
        return Err(Cause::Empty);
    }
    if let Some(kind) = foreign::recognise_text(head).filter(|_| options.format.is_none()) {
        return Err(Cause::NotATrace(kind));
    }
    let last_end = memchr::memrchr2(b'\n', b'\r', head).filter(|_| head.len() == HEAD);
    let head = &head[..last_end.unwrap_or(head.len())];
    let lines = head.split(|byte| matches!(byte, b'\n' | b'\r'));
    let lines = lines.filter(|line| !trim(line).is_empty() && !is_comment(line));
    let lines: Vec<_> = lines.take(HEAD_LINES).collect();
    let table_asked = options.separator.map(|_| Format::Table);
    let format = options
        .format
        .or(table_asked)
        .or_else(|| marked_format(&lines));
    let layout = match format {
        None | Some(Format::Table) => separator::find(head, &lines, format.is_some(), options),
        Some(_) => None,
    };
    let format = format.unwrap_or(if layout.is_some() {
        Format::Table
    } else {
        Format::Log
    });
    part.notes.note_format(format);
    let read = |rows: &mut dyn Rows, part: &mut Part| table::read(rows, input, options, part);
    match (format, layout) {
        (_, Some(layout)) => {
            layout.note(&mut part.notes);
            read(
                &mut delimited::Delimited::new(window, layout.splitter),
                part,
            )
        }
        (Format::Json, _) => {
            let mut records = json::Records::new(window, &mut part.notes)?;
            read(&mut records, part)
        }
        (Format::JmeterXml, _) => read(&mut jmeter::Samples::new(window), part),
        (Format::AccessLog, _) => read(&mut LineRows::new(window, &access_log::FORMAT), part),
        (Format::Tcpdump, _) => read(&mut LineRows::new(window, &tcpdump::FORMAT), part),
        _ => read(&mut LineRows::new(window, &log::FORMAT), part),
    }
}

/// A format that its syntax gives away, unlike a table or a log.
fn marked_format(lines: &[&[u8]]) -> Option<Format> {
    if jmeter::recognise(lines) {
        Some(Format::JmeterXml)
    } else if json::recognise(lines) {
        Some(Format::Json)
    } else if access_log::FORMAT.fits(lines) {
        Some(Format::AccessLog)
    } else {
        tcpdump::recognise(lines).then_some(Format::Tcpdump)
    }
}
