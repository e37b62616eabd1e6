//! A refusal, with what a user needs to try again.

use crate::error::Cause;
use crate::notes::ReadNotes;

/// Why the inputs gave no trace.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
pub struct ReadError {
    pub cause: Cause,
    /// The index of the input at fault, unless it is all of them together.
    pub input: Option<usize>,
    /// The preview and decisions up to the refusal, from which a user can choose other options.
    pub notes: Box<ReadNotes>,
}
