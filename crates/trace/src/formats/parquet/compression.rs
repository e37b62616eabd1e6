//! The compression of one Parquet page.

use std::io::Read;

use super::fault::damaged;
use crate::error::Cause;
use crate::formats::budget::{Budget, Held};
use crate::formats::compression::stream::decoder;
use crate::limits::{self, Limit};
use crate::window::Window;

pub const UNCOMPRESSED: i64 = 0;
const SNAPPY: i64 = 1;
const GZIP: i64 = 2;
const HADOOP_LZ4: i64 = 5;
const ZSTD: i64 = 6;
const LZ4: i64 = 7;
/// Neither Snappy nor LZ4 can pack more tightly.
const MAX_BLOCK_RATIO: usize = 256;

/// Appends the `length` bytes that `packed` should unpack to.
pub fn decompress(
    codec: i64,
    packed: &[u8],
    length: usize,
    page: &mut Held,
    budget: &Budget,
) -> Result<(), Cause> {
    if length > limits::PARQUET_PAGE {
        return Err(Limit::ParquetPage.into());
    }
    let start = page.len();
    let written = match codec {
        _ if length == 0 => Some(0),
        UNCOMPRESSED => Some(page.extend(packed).map(|()| packed.len())?),
        GZIP | ZSTD => {
            let stream = decoder(Window::new(packed), budget)?;
            page.append(&mut Window::new(stream.take(length as u64 + 1)))?;
            Some(page.len() - start)
        }
        SNAPPY | HADOOP_LZ4 | LZ4 if length / MAX_BLOCK_RATIO > packed.len() => None,
        SNAPPY | HADOOP_LZ4 | LZ4 => {
            budget.add_unpacked(length)?;
            let room = page.grow(length)?;
            match codec {
                SNAPPY => snap::raw::Decoder::new().decompress(packed, room).ok(),
                // Early writers gave plain blocks under Hadoop's number.
                HADOOP_LZ4 => hadoop_lz4(packed, room).or_else(|| lz4(packed, room)),
                _ => lz4(packed, room),
            }
        }
        _ => {
            return Err(Cause::NotATrace(
                "a Parquet file compressed with Brotli or LZO; write it with Snappy or zstd",
            ));
        }
    };
    match written == Some(length) {
        true => Ok(()),
        false => Err(damaged("a page does not unpack to its stated size")),
    }
}

fn lz4(packed: &[u8], room: &mut [u8]) -> Option<usize> {
    lz4_flex::block::decompress_into(packed, room).ok()
}

/// Blocks that each follow their two sizes, unpacked and packed.
fn hadoop_lz4(mut packed: &[u8], room: &mut [u8]) -> Option<usize> {
    let mut written = 0;
    while let Some(sizes) = packed.split_off(..8) {
        let length = u32::from_be_bytes(*sizes.last_chunk()?);
        written += lz4(packed.split_off(..length as usize)?, &mut room[written..])?;
    }
    (written == room.len()).then_some(written)
}
