//! A file that is neither compressed nor an archive, handed to the reader of its format.

use super::arrays::{self, mat, npy};
use super::budget::{Budget, Held};
use super::capture::packets::Capture;
use super::capture::{self, pcap, pcapng, tcpdump};
use super::textual::{self, HEAD};
use super::{foreign, parquet, xlsx};
use crate::error::Cause;
use crate::format::Format;
use crate::options::ReadOptions;
use crate::part::Part;
use crate::text::{decoration, encoding};
use crate::window::Window;

pub enum Content<'a> {
    Stream(Window<'a>),
    /// Already in memory, since only its index tells it from another zip.
    Workbook(Held<'a>),
}

/// What all the files within one input share.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// From 0. It tells the random streams of merged files apart.
    pub input: usize,
    pub options: &'a ReadOptions,
    pub budget: &'a Budget,
}

pub fn read(content: Content, context: Context, part: &mut Part) -> Result<(), Cause> {
    match content {
        Content::Stream(window) => read_stream(window, context, part),
        Content::Workbook(bytes) => {
            capture::filter::refuse_options(context.options)?;
            xlsx::read(&bytes, context.input, context.options, context.budget, part)?;
            part.close()
        }
    }
}

fn read_stream(mut window: Window, context: Context, part: &mut Part) -> Result<(), Cause> {
    let Context {
        input,
        options,
        budget,
    } = context;
    if window.peek(1)?.is_empty() {
        return Err(match window.is_cut_off() {
            true => Cause::NoArrivals("it is cut off before any of it can be unpacked".to_owned()),
            false => Cause::Empty,
        });
    }
    let head = window.peek(HEAD)?;
    let format = options.format.or_else(|| binary_format(head));
    if let Some(kind) = foreign::recognise(head).filter(|_| format.is_none()) {
        return Err(Cause::NotATrace(kind));
    }
    match format {
        Some(format @ (Format::Pcap | Format::Pcapng)) => {
            part.notes.note_format(format);
            let mut capture = Capture::new(options, part)?;
            match format {
                Format::Pcap => pcap::read(&mut window, &mut capture)?,
                _ => pcapng::read(&mut window, &mut capture)?,
            }
            capture.finish()?;
        }
        Some(Format::Xlsx) => return Err(Cause::NotATrace("not an .xlsx workbook")),
        Some(format @ (Format::Parquet | Format::Npy | Format::Mat)) => {
            capture::filter::refuse_options(options)?;
            part.notes.note_format(format);
            let bytes = budget.hold(&mut window)?;
            match format {
                Format::Parquet => parquet::read(&bytes, input, options, budget, part)?,
                Format::Npy => {
                    arrays::table::read(vec![npy::parse("", bytes)?], input, options, part)?;
                }
                _ => arrays::table::read(mat::parse(bytes, budget)?, input, options, part)?,
            }
        }
        _ => {
            window = encoding::decode(window, options.encoding.as_deref(), &mut part.notes)?;
            window = decoration::without_colours(window, HEAD)?;
            let is_tcpdump = match (format, options.separator) {
                (None, None) => tcpdump::recognise(window.peek(HEAD)?),
                _ => format == Some(Format::Tcpdump),
            };
            if is_tcpdump {
                tcpdump::read(&mut window, input, options, part)?;
            } else {
                capture::filter::refuse_options(options)?;
                textual::read(&mut window, input, options, part)?;
            }
        }
    }
    if window.is_cut_off() {
        part.notes
            .warn("The compressed file is cut off; what comes before the cut was read.");
    }
    part.close()
}

fn binary_format(head: &[u8]) -> Option<Format> {
    let signatures = [
        (pcap::recognise(head), Format::Pcap),
        (head.starts_with(&pcapng::MAGIC), Format::Pcapng),
        (parquet::recognise(head), Format::Parquet),
        (head.starts_with(npy::MAGIC), Format::Npy),
        (mat::recognise(head), Format::Mat),
    ];
    (signatures.into_iter()).find_map(|(found, format)| found.then_some(format))
}
