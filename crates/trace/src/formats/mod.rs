//! One file or folder for each format, and the choice between them.
//!
//! `input` takes off compression and walks archives. `content` recognises what is inside.

mod archive;
mod arrays;
mod budget;
mod byte_order;
mod capture;
mod cell;
mod compression;
mod content;
mod foreign;
mod input;
mod parquet;
mod selection;
pub(crate) mod textual;
mod xlsx;

pub use input::read;
