//! Excel workbooks.

mod sheet;
mod sizes;

pub use sheet::read;
