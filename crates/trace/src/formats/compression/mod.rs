//! Compressed streams: gzip, bzip2, xz, zstd and lz4.

pub mod codec;
pub mod stream;
mod xz;
mod zstd;
