//! gzip, with any number of members.

use std::io::{self, ErrorKind, Read};

use flate2::bufread::GzDecoder;

use crate::window::Window;
use crate::{Cause, Limit, limits};

pub const MAGIC: [u8; 2] = [0x1f, 0x8b];

pub struct Gunzip<'a> {
    /// `Take` is only here to count the packed bytes.
    member: Option<GzDecoder<io::Take<Window<'a>>>>,
    unpacked: u64,
}

impl<'a> Gunzip<'a> {
    pub fn new(window: Window<'a>) -> Self {
        Self {
            member: Some(GzDecoder::new(window.take(u64::MAX))),
            unpacked: 0,
        }
    }
}

impl Read for Gunzip<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let length = member.read(into).map_err(name_damage)?;
            self.unpacked += length as u64;
            let packed = u64::MAX - member.get_ref().limit();
            if let Some(limit) = exceeded(packed, self.unpacked) {
                return Err(io::Error::other(Cause::Limit(limit)));
            }
            if length > 0 {
                return Ok(length);
            }
            // As gzip does, ignore padding after the last member.
            let more = member.get_mut().get_mut().peek(2)? == MAGIC;
            let finished = self.member.take().filter(|_| more);
            self.member = finished.map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

fn exceeded(packed: u64, unpacked: u64) -> Option<Limit> {
    if unpacked > limits::UNPACKED {
        return Some(Limit::Unpacked);
    }
    (unpacked > limits::ANY_RATIO && unpacked / limits::RATIO > packed).then_some(Limit::Ratio)
}

fn name_damage(error: io::Error) -> io::Error {
    match error.kind() {
        ErrorKind::InvalidInput | ErrorKind::InvalidData => io::Error::other(Cause::Damaged {
            format: "gzip",
            fault: error.to_string(),
        }),
        _ => error,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_size_and_ratio_but_not_small_files() {
        assert_eq!(exceeded(1_000, 1_000_000), None);
        assert_eq!(exceeded(1_000_000_000, 60_000_000_000), None);
        assert_eq!(exceeded(300_000, 300_000_000), Some(Limit::Ratio));
        assert_eq!(
            exceeded(1_000_000_000, 65_000_000_000),
            Some(Limit::Unpacked)
        );
    }
}
