//! Encodings, lines, numbers and dates.

pub mod bytes;
pub mod calendar;
pub mod date;
mod date_order;
mod date_scanner;
mod date_words;
pub mod day;
pub mod decoration;
pub mod elapsed;
pub mod encoding;
pub mod instant;
pub mod interval;
pub mod iso;
pub mod lines;
pub mod number;
pub mod plain_lines;
pub mod rate;
pub mod swar;
mod unit;
pub mod zone;
