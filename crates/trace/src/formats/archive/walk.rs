//! The files of a zip or tar archive in turn, with those of any archive inside it.

use std::cell::Cell;
use std::io::{self, Cursor, ErrorKind, Read};

use zip::read::{ZipFile, ZipReadOptions, read_zipfile_from_stream_with_options};
use zip::{CompressionMethod, ZipArchive};

use super::names::clean;
use crate::error::Cause;
use crate::formats::budget::{Budget, Held, Metered};
use crate::formats::compression::stream::{add_layer, decompress};
use crate::formats::content::Content;
use crate::limits::{self, Limit};
use crate::notes::{quoted, shown};
use crate::window::Window;

const TAR_BLOCK: usize = 512;
const CUT_OFF: &str = "cut off";

pub enum Unpacked<'a> {
    Content(Content<'a>),
    Archive(Archive<'a>),
}

pub enum Archive<'a> {
    Tar(Window<'a>),
    /// Held whole, because its index comes last.
    Zip(Held<'a>),
}

/// What is done with an archive's files.
pub trait Visitor {
    /// Whether to open a file. It may be an archive, with other paths inside.
    fn opens(&mut self, path: &str) -> bool;

    /// An error here is the file's own, and the walk goes on unless it is given back.
    fn visit(&mut self, path: &str, content: Result<Content, Cause>) -> Result<(), Cause>;
}

pub struct Walk<'b> {
    budget: &'b Budget,
    /// The archives and compressions around the current file, outermost first.
    pub layers: Vec<&'static str>,
    /// Why the walk ended early. Completes "the archive is …".
    pub fault: Option<&'static str>,
}

impl<'b> Walk<'b> {
    pub fn new(budget: &'b Budget) -> Self {
        Self {
            budget,
            layers: Vec::new(),
            fault: None,
        }
    }

    /// Takes off any compression, and tells an archive from other content.
    pub fn unpack<'a>(&mut self, window: Window<'a>) -> Result<Unpacked<'a>, Cause>
    where
        'b: 'a,
    {
        let mut window = decompress(window, &mut self.layers, self.budget)?;
        let head = window.peek(TAR_BLOCK)?;
        if is_tar(head) {
            add_layer(&mut self.layers, "tar")?;
            return Ok(Unpacked::Archive(Archive::Tar(window)));
        }
        if !head.starts_with(b"PK\x03\x04") && !head.starts_with(b"PK\x05\x06") {
            return Ok(Unpacked::Content(Content::Stream(window)));
        }
        let bytes = self.budget.hold(&mut window)?;
        // The library keeps some hundred bytes for each entry of the index.
        let mut entries = memchr::memmem::find_iter(&bytes, b"PK\x01\x02");
        if entries.nth(limits::MEMBERS).is_some() {
            return Err(Limit::Members.into());
        }
        if is_workbook(&bytes)? {
            return Ok(Unpacked::Content(Content::Workbook(bytes)));
        }
        add_layer(&mut self.layers, "zip")?;
        Ok(Unpacked::Archive(Archive::Zip(bytes)))
    }

    /// `prefix` is the archive's own path and a slash, or empty.
    pub fn archive(
        &mut self,
        archive: Archive,
        prefix: &str,
        visitor: &mut dyn Visitor,
    ) -> Result<(), Cause> {
        match archive {
            Archive::Tar(window) => self.tar(window, prefix, visitor),
            Archive::Zip(bytes) => match ZipArchive::new(Cursor::new(&bytes[..])) {
                Ok(zip) => self.zip(zip, prefix, visitor),
                Err(_) => self.zip_without_index(&bytes, prefix, visitor),
            },
        }
    }

    fn file(
        &mut self,
        path: &str,
        source: &mut dyn Read,
        visitor: &mut dyn Visitor,
    ) -> Result<(), Cause> {
        if !visitor.opens(path) {
            return Ok(());
        }
        let depth = self.layers.len();
        let result = match self.unpack(Window::new(source)) {
            Ok(Unpacked::Archive(archive)) => self.archive(archive, &format!("{path}/"), visitor),
            Ok(Unpacked::Content(content)) => visitor.visit(path, Ok(content)),
            Err(cause) => visitor.visit(path, Err(cause)),
        };
        self.layers.truncate(depth);
        result
    }

    fn tar(
        &mut self,
        mut window: Window,
        prefix: &str,
        visitor: &mut dyn Visitor,
    ) -> Result<(), Cause> {
        // The library holds long names and extended headers whole, however long they claim to be.
        let allowance = Cell::new(limits::RECORD as u64);
        let mut archive = tar::Archive::new(Metered(&mut window, |length| {
            let left = allowance.get().checked_sub(length as u64);
            left.map(|left| allowance.set(left)).ok_or(Limit::TarHeader)
        }));
        let mut is_whole = true;
        for entry in archive.entries()? {
            let mut entry = match entry.map_err(Cause::from) {
                Ok(entry) => entry,
                Err(Cause::Io(error)) if error.raw_os_error().is_none() => {
                    is_whole = false;
                    break;
                }
                Err(cause) => return Err(cause),
            };
            self.budget.add_member()?;
            allowance.set(entry.size().saturating_add(limits::RECORD as u64));
            let kind = entry.header().entry_type();
            if kind.is_file() || kind.is_contiguous() || kind.is_gnu_sparse() {
                let path = clean(&String::from_utf8_lossy(&entry.path_bytes()));
                let left = entry.size();
                let mut source = Exact(&mut entry, left);
                let (path, budget) = (format!("{prefix}{path}"), self.budget);
                match kind.is_gnu_sparse() {
                    true => self.file(&path, &mut budget.unpacked(source), visitor)?,
                    false => self.file(&path, &mut source, visitor)?,
                }
            }
        }
        // Only at its end does a compressed stream show that its checksum is right.
        let has_more = io::copy(&mut window, &mut io::sink())? > 0;
        if window.is_cut_off() || !is_whole {
            let is_cut_off = window.is_cut_off() || !has_more;
            self.fault = Some(if is_cut_off { CUT_OFF } else { "damaged" });
        }
        Ok(())
    }

    fn zip(
        &mut self,
        mut zip: ZipArchive<Cursor<&[u8]>>,
        prefix: &str,
        visitor: &mut dyn Visitor,
    ) -> Result<(), Cause> {
        for index in 0..zip.len() {
            self.budget.add_member()?;
            let mut raw = zip.by_index_raw(index).map_err(damaged_zip)?;
            let path = zip_path(prefix, &raw);
            if !raw.is_file() {
                continue;
            }
            let refusal = match raw.compression() {
                _ if raw.encrypted() => "encrypted; unpack it first",
                CompressionMethod::STORE | CompressionMethod::DEFLATE => {
                    drop(raw);
                    let file = zip.by_index(index).map_err(damaged_zip)?;
                    self.zip_file(&path, file, visitor)?;
                    continue;
                }
                // These are stored as streams of their own, which are recognised as any other is.
                CompressionMethod::BZIP2 | CompressionMethod::XZ | CompressionMethod::ZSTD => {
                    self.zip_file(&path, &mut raw, visitor)?;
                    continue;
                }
                _ => "packed by a rare method, such as Deflate64 or LZMA; unpack it first",
            };
            if visitor.opens(&path) {
                let fault = format!("{} is {refusal}", quoted(&path));
                visitor.visit(&path, Err(Cause::BadOption(fault)))?;
            }
        }
        Ok(())
    }

    /// Reads a zip that has lost its end by the headers in front of its files.
    fn zip_without_index(
        &mut self,
        bytes: &[u8],
        prefix: &str,
        visitor: &mut dyn Visitor,
    ) -> Result<(), Cause> {
        self.fault = Some("cut off, or its index is damaged");
        let mut source = Exact(bytes, u64::MAX);
        loop {
            // A zip that was written to a pipe gives a file's sizes only after the file.
            let sizes_follow = source.0.get(6).is_some_and(|flags| flags & 8 != 0);
            let options = match sizes_follow {
                true => ZipReadOptions::new()
                    .override_compressed_size(source.0.len() as u64)
                    .override_uncompressed_size(limits::UNPACKED)
                    .ignore_crc32(true),
                false => ZipReadOptions::new(),
            };
            let Ok(Some(file)) = read_zipfile_from_stream_with_options(&mut source, options) else {
                return Ok(());
            };
            self.budget.add_member()?;
            if file.is_file() {
                self.zip_file(&zip_path(prefix, &file), file, visitor)?;
            }
        }
    }

    fn zip_file(
        &mut self,
        path: &str,
        file: impl Read,
        visitor: &mut dyn Visitor,
    ) -> Result<(), Cause> {
        self.file(path, &mut self.budget.unpacked(Inflated(file)), visitor)
    }
}

fn zip_path(prefix: &str, file: &ZipFile<impl Read>) -> String {
    let name = (file.name()).unwrap_or_else(|_| String::from_utf8_lossy(file.name_raw()));
    format!("{prefix}{}", clean(&name))
}

fn damaged_zip(error: impl ToString) -> Cause {
    Cause::Damaged {
        format: "zip",
        fault: shown(error.to_string()),
    }
}

/// The oldest tar headers have no signature, but all have a checksum.
fn is_tar(head: &[u8]) -> bool {
    if head.len() < TAR_BLOCK {
        return false;
    }
    let header = tar::Header::from_byte_slice(head);
    let mut expected = header.clone();
    expected.set_cksum();
    header
        .cksum()
        .is_ok_and(|sum| expected.cksum().is_ok_and(|right| sum == right))
}

/// Refuses the other documents that are zips, whose parts would mean nothing to the user.
fn is_workbook(bytes: &[u8]) -> Result<bool, Cause> {
    let Ok(zip) = ZipArchive::new(Cursor::new(bytes)) else {
        let start = &bytes[..bytes.len().min(100)];
        let has = |name: &&str| memchr::memmem::find(start, name.as_bytes()).is_some();
        return Ok(["[Content_Types].xml", "_rels/", "docProps/", "xl/"]
            .iter()
            .any(has));
    };
    let has = |start: &str| (zip.file_names_raw()).any(|name| name.starts_with(start.as_bytes()));
    if has("xl/workbook.bin") || (has("mimetype") && has("content.xml")) {
        Err(Cause::NotATrace(
            "an .xlsb or OpenDocument file; save it as .xlsx or CSV",
        ))
    } else if has("word/document") || has("ppt/presentation") {
        Err(Cause::NotATrace("a document, not a trace"))
    } else {
        Ok(has("xl/workbook") || (has("_rels") && (has("xl/") || has("xl\\"))))
    }
}

/// A source that is cut off if it ends before this many more bytes.
struct Exact<R>(R, u64);

impl<R: Read> Read for Exact<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self.0.read(into)? {
            0 if self.1 > 0 && !into.is_empty() => Err(ErrorKind::UnexpectedEof.into()),
            length => {
                self.1 = self.1.saturating_sub(length as u64);
                Ok(length)
            }
        }
    }
}

/// A file of a zip in memory, where any error but a cut is damage.
struct Inflated<R>(R);

impl<R: Read> Read for Inflated<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.0.read(into).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => error,
            _ => io::Error::other(damaged_zip(error)),
        })
    }
}
