//! The browser's files as `Read` and `Write`, a slice at a time.

use std::io::{self, Read, Write};

use js_sys::{Array, Uint8Array};
use wasm_bindgen::JsValue;
use web_sys::{Blob, FileReaderSync};

/// Each slice costs a round trip to the browser's own process.
pub const SLICE_BYTES: usize = 4 << 20;

pub struct BlobReader<'a> {
    blob: &'a Blob,
    /// Not a `usize`, as a file may pass 4 GB.
    position: f64,
    /// Told the number of bytes in each slice.
    on_read: &'a dyn Fn(f64),
}

impl<'a> BlobReader<'a> {
    pub fn buffered(blob: &'a Blob, on_read: &'a dyn Fn(f64)) -> impl Read + 'a {
        let reader = Self {
            blob,
            position: 0.0,
            on_read,
        };
        io::BufReader::with_capacity(SLICE_BYTES, reader)
    }
}

impl Read for BlobReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let end = self.position + buffer.len() as f64;
        let slice = (self.blob.slice_with_f64_and_f64(self.position, end))
            .and_then(|slice| FileReaderSync::new()?.read_as_array_buffer(&slice))
            .map_err(|_| io::Error::other("it is a folder, or has changed since it was chosen"))?;
        let bytes = Uint8Array::new(&slice);
        let length = bytes.length() as usize;
        bytes.copy_to(&mut buffer[..length]);
        self.position += length as f64;
        (self.on_read)(length as f64);
        Ok(length)
    }
}

/// Hands each slice to the browser, which can keep more of them than WebAssembly has memory for.
pub struct BlobWriter<F> {
    slices: Array,
    lines: u64,
    /// Told the number of lines so far.
    on_write: F,
}

impl<F> BlobWriter<F> {
    pub fn new(on_write: F) -> Self {
        Self {
            slices: Array::new(),
            lines: 0,
            on_write,
        }
    }

    pub fn finish(&self) -> io::Result<Blob> {
        let whole = Blob::new_with_blob_sequence(&self.slices).map_err(no_room)?;
        // A browser that is out of room says so only when the blob is read.
        let end = whole.slice_with_i32(-1).map_err(no_room)?;
        (FileReaderSync::new().and_then(|reader| reader.read_as_array_buffer(&end)))
            .map_err(no_room)?;
        Ok(whole)
    }
}

impl<F: Fn(u64)> Write for BlobWriter<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let slice = Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(bytes)));
        self.slices.push(&slice.map_err(no_room)?.into());
        self.lines += memchr::memchr_iter(b'\n', bytes).count() as u64;
        (self.on_write)(self.lines);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn no_room(_: JsValue) -> io::Error {
    io::Error::other("the browser has no room for a trace this long: use `burstlab generate`")
}
