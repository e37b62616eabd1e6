//! One zstd frame.

use std::io::{self, Read};

use ruzstd::decoding::errors::FrameDecoderError;
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::error::Cause;
use crate::limits::{self, Limit};

/// An empty last block, and room for a checksum.
const END_OF_FRAME: [u8; 7] = [1, 0, 0, 0, 0, 0, 0];

/// Unlike the library's own reader, it checks the checksum and gives all that comes before a cut.
pub struct ZstdDecoder<R> {
    source: R,
    frame: FrameDecoder,
    started: bool,
    /// Reported once the blocks before it have been read.
    fault: Option<FrameDecoderError>,
}

impl<R> ZstdDecoder<R> {
    pub fn new(source: R) -> Self {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(limits::DICTIONARY);
        Self {
            source,
            frame,
            started: false,
            fault: None,
        }
    }

    pub fn get_mut(&mut self) -> &mut R {
        &mut self.source
    }

    pub fn into_inner(self) -> R {
        self.source
    }
}

impl<R: Read> Read for ZstdDecoder<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let frame = &mut self.frame;
        if !std::mem::replace(&mut self.started, true) {
            frame.init(&mut self.source).map_err(|error| match error {
                FrameDecoderError::WindowSizeTooBig { .. } => {
                    io::Error::other(Cause::Limit(Limit::Dictionary))
                }
                _ => io::Error::other(error),
            })?;
        }
        let one_block = || BlockDecodingStrategy::UptoBlocks(1);
        while frame.can_collect() == 0 && !frame.is_finished() && self.fault.is_none() {
            if let Err(fault) = frame.decode_blocks(&mut self.source, one_block()) {
                self.fault = Some(fault);
                // The decoder keeps a window of output back until its frame ends.
                (frame.decode_blocks(&END_OF_FRAME[..], one_block())).map_err(io::Error::other)?;
            }
        }
        match frame.read(into)? {
            0 => match (self.fault.take(), frame.get_checksum_from_data()) {
                (Some(fault), _) => Err(io::Error::other(fault)),
                (None, Some(sum)) if Some(sum) != frame.get_calculated_checksum() => {
                    Err(io::Error::other("its checksum does not match"))
                }
                (None, _) => Ok(0),
            },
            length => Ok(length),
        }
    }
}
