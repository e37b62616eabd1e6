//! The formats that are text.
//!
//! `recognise` chooses among them. A program's own format is a declaration in `known`; `line`,
//! `json`, `delimited` and `jmeter_xml` turn text into rows, and `declared` gives those their
//! meaning.

mod declaration;
pub(crate) mod declared;
pub(crate) mod delimited;
mod first_rows;
mod jmeter_xml;
mod json;
mod keys;
mod known;
mod line;
mod log;
mod queues;
mod recognise;
mod separator;

pub use recognise::{HEAD, read};
