//! Parquet, as a table of the columns that hold one value for each row.
//!
//! The parquet crate (60.2) panics on damaged files, which WebAssembly cannot survive: it did so
//! in five places, on 61 of 10,000 files with one byte changed. Its zstd also needs a C compiler.
//! So the format is decoded here, and only the compression is left to libraries.

mod arrow_schema;
mod chunk;
mod compression;
mod encoding;
mod fault;
mod rows;
mod schema;
mod thrift;

pub use rows::{read, recognise};
