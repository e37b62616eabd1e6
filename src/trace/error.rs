//! Why an input was refused.

use super::TraceError;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("the input could not be read: {0}")]
    Io(#[from] std::io::Error),
    #[error("there is no column \"{0}\"")]
    NoColumn(String),
    #[error("line {line}: \"{text}\" is not a time or a size")]
    BadCell { line: usize, text: String },
    #[error(transparent)]
    Trace(#[from] TraceError),
}
