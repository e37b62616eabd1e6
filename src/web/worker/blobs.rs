//! The browser's files as `Read` and `Write`, a slice at a time.

use std::io::{self, Read, Write};

use js_sys::{Array, Uint8Array};
use wasm_bindgen::JsValue;
use web_sys::{Blob, FileReaderSync, MessageChannel};

/// Each slice costs a round trip to the browser's own process.
const READ_BYTES: f64 = 16e6;
pub const WRITTEN_BYTES: usize = 4 << 20;

/// Browsers refuse to read a file that has changed on disk, and do not say that this is why.
const UNREADABLE: &str = "it is a folder, or has changed since it was chosen. \
    If it is a log that is still being written, copy it and open the copy";

pub struct BlobReader<'a> {
    blob: &'a Blob,
    /// Where the next slice starts. Not a `usize`, as a file may pass 4 GB.
    position: f64,
    /// What is left of the last slice.
    unread: Uint8Array,
    /// Told the number of bytes in each slice.
    on_read: &'a dyn Fn(f64),
}

impl<'a> BlobReader<'a> {
    pub fn new(blob: &'a Blob, on_read: &'a dyn Fn(f64)) -> Self {
        Self {
            blob,
            position: 0.0,
            unread: Uint8Array::new_with_length(0),
            on_read,
        }
    }

    fn fetch(&mut self) -> io::Result<()> {
        release(&self.unread);
        // The first slice is short, as a look at the start may be all that is wanted.
        let end = self.position
            + if self.position == 0.0 {
                65_536.0
            } else {
                READ_BYTES
            };
        let slice = (self.blob.slice_with_f64_and_f64(self.position, end))
            .and_then(|slice| FileReaderSync::new()?.read_as_array_buffer(&slice))
            .map_err(|_| io::Error::other(UNREADABLE))?;
        self.unread = Uint8Array::new(&slice);
        self.position += f64::from(self.unread.length());
        (self.on_read)(self.unread.length().into());
        Ok(())
    }
}

/// The collector would let half a gigabyte of slices pile up. One that is sent nowhere goes at once.
fn release(slice: &Uint8Array) {
    if let Ok(channel) = MessageChannel::new() {
        channel.port2().close();
        let _ = channel
            .port1()
            .post_message_with_transferable(&JsValue::NULL, &Array::of1(&slice.buffer()));
        channel.port1().close();
    }
}

impl Read for BlobReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.length() == 0 {
            self.fetch()?;
        }
        let length = self.unread.length().min(buffer.len() as u32);
        self.unread
            .subarray(0, length)
            .copy_to(&mut buffer[..length as usize]);
        self.unread = self.unread.subarray(length, self.unread.length());
        Ok(length as usize)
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
