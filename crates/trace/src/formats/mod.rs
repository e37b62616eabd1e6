//! One file for each format, and the choice between them.

mod byte_order;
mod capture;
mod endpoint;
mod foreign;
mod gzip;
mod pcap;
mod pcapng;
pub(crate) mod textual;
mod xlsx;

use std::io::Read;

use super::part::Part;
use super::text::encoding;
use super::window::Window;
use super::{Cause, Format, ReadOptions};
use capture::Capture;
use textual::HEAD;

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
        part.notes.note_format(format);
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
        part.notes.note_format(Format::Xlsx);
        xlsx::read(&mut window, input, options, part)?;
    } else {
        window = encoding::decode(window, options.encoding.as_deref(), &mut part.notes)?;
        textual::read(&mut window, input, options, part)?;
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
