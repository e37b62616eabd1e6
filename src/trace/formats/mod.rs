//! One file for each format, and the choice between them.

mod access_log;
mod byte_order;
mod capture;
pub(super) mod delimited;
mod endpoint;
mod foreign;
mod gzip;
mod jmeter;
mod json;
mod json_syntax;
mod line_format;
mod log;
mod pcap;
mod pcapng;
mod separator;
mod tcpdump;
mod xlsx;

use std::io::Read;

use super::part::Part;
use super::table::row::Rows;
use super::text::lines::is_comment;
use super::text::{encoding, trim};
use super::window::Window;
use super::{Cause, Choice, Format, ReadNotes, ReadOptions, table};
use capture::Capture;
use line_format::LineRows;

/// Bytes from which a format is recognised.
const HEAD: usize = 1 << 18;
const HEAD_LINES: usize = 300;

/// Reads input number `input` (from 0) into `part`.
pub fn read(
    source: &mut dyn Read,
    input: usize,
    options: &ReadOptions,
    part: &mut Part,
) -> Result<(), Cause> {
    let mut window = Window::new(source);
    if window.peek(2)? == gzip::MAGIC {
        window = Window::new(gzip::Gunzip::new(window));
        part.notes.decide("Compression", "gzip", false);
    }
    let head = window.peek(HEAD)?;
    if head.is_empty() {
        return Err(Cause::Empty);
    }
    let format = options.format.or_else(|| binary_format(head));
    if let Some(kind) = foreign::recognise(head).filter(|_| format.is_none()) {
        return Err(Cause::NotATrace(kind));
    }
    if let Some(format @ (Format::Pcap | Format::Pcapng)) = format {
        note_format(format, &mut part.notes);
        let mut capture = Capture::new(options, part)?;
        match format {
            Format::Pcap => pcap::read(&mut window, &mut capture)?,
            _ => pcapng::read(&mut window, &mut capture)?,
        }
        capture.finish()?;
    } else if capture::filters(options).next().is_some() {
        let reason = "only a capture can be filtered by interface or address; filter by a column";
        return Err(Cause::BadOption(reason.to_owned()));
    } else if format == Some(Format::Xlsx) {
        note_format(Format::Xlsx, &mut part.notes);
        xlsx::read(&mut window, input, options, part)?;
    } else {
        window = encoding::decode(window, options.encoding.as_deref(), &mut part.notes)?;
        read_text(&mut window, input, options, part)?;
    }
    if window.is_cut_off() {
        part.notes
            .warn("The compressed file is cut off; what comes before the cut was read.");
    }
    part.close()
}

fn binary_format(head: &[u8]) -> Option<Format> {
    if pcap::recognise(head) {
        Some(Format::Pcap)
    } else if head.starts_with(&pcapng::MAGIC) {
        Some(Format::Pcapng)
    } else {
        head.starts_with(b"PK\x03\x04").then_some(Format::Xlsx)
    }
}

fn note_format(format: Format, notes: &mut ReadNotes) {
    notes.format = format.label().to_owned();
    notes.resolved.format = Some(format);
}

fn read_text(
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
    note_format(format, &mut part.notes);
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
