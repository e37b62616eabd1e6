//! Why an input was refused.

use std::io;

use crate::arrivals::TraceError;
use crate::limits::Limit;

/// Each message completes "FILE: …".
#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error("it could not be read: {0}")]
    Io(io::Error),
    #[error("it is empty")]
    Empty,
    #[error("it is {0}")]
    NotATrace(&'static str),
    #[error("it is not valid {format}: {fault}")]
    Damaged { format: &'static str, fault: String },
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error("it has no arrivals: {0}")]
    NoArrivals(String),
    #[error("no column holds times or gaps; it starts with {0}")]
    NoTimes(String),
    #[error("none of the columns ({0}) looks like times or gaps; choose the time column")]
    WhichColumn(String),
    #[error("{0} goes past the limit of 292 years when read as {1}; choose a smaller unit")]
    WhichUnit(String, &'static str),
    #[error(
        "column {column} looks like dates, but {cell} is in no layout that Burstlab reads; \
             write them like 2024-01-31 16:04:05, or choose the time column"
    )]
    UnreadableDates { column: String, cell: String },
    #[error(
        "the times in column {column} have lost their last digits, as in {cell}; a spreadsheet \
             does that when it saves long numbers, so use the original file"
    )]
    LostDigits { column: String, cell: String },
    #[error("{0}; choose which to read")]
    WhichMember(String),
    /// The question that the notes' `readings` answer.
    #[error("{0}")]
    Ambiguous(String),
    #[error("there is no {kind} {name}; there are: {known}")]
    NotFound {
        kind: &'static str,
        name: String,
        known: String,
    },
    /// An option that makes no sense, or none for this input.
    #[error("{0}")]
    BadOption(String),
    #[error(transparent)]
    Trace(#[from] TraceError),
}

impl From<io::Error> for Cause {
    /// Layers that implement `Read` pass their own causes up inside an I/O error.
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(Self::Io)
    }
}
