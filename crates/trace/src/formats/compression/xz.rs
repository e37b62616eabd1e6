//! One xz stream.

use std::io::{self, BufRead, ErrorKind, Read};

use lzma_rust2::{Action, Status, XzStream};

use crate::error::Cause;
use crate::limits::{self, Limit};

/// What the decoder needs beside its dictionary.
const TABLES_KIB: u32 = 1024;

/// Unlike the library's own reader, it gives all that comes before a cut.
pub struct XzDecoder<R> {
    source: R,
    stream: XzStream,
    ended: bool,
}

impl<R> XzDecoder<R> {
    pub fn new(source: R) -> Self {
        let limit_kib = (limits::DICTIONARY >> 10) as u32 + TABLES_KIB;
        Self {
            source,
            stream: XzStream::new_mem_limit(false, limit_kib),
            ended: false,
        }
    }

    pub fn get_mut(&mut self) -> &mut R {
        &mut self.source
    }

    pub fn into_inner(self) -> R {
        self.source
    }
}

impl<R: BufRead> Read for XzDecoder<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while !self.ended {
            let step = self
                .stream
                .process(self.source.fill_buf()?, into, Action::Run)
                .map_err(|error| match error.kind() {
                    ErrorKind::OutOfMemory => io::Error::other(Cause::Limit(Limit::Dictionary)),
                    _ => error,
                })?;
            self.source.consume(step.bytes_consumed);
            self.ended = step.status == Status::StreamEnd;
            if step.bytes_produced > 0 {
                return Ok(step.bytes_produced);
            }
            if step.bytes_consumed == 0 && !self.ended {
                return Err(ErrorKind::UnexpectedEof.into());
            }
        }
        Ok(0)
    }
}
