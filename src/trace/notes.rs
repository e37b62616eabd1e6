//! What was decided while reading, for the user to check.

use serde::{Deserialize, Serialize};

use super::ReadOptions;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ReadNotes {
    pub format: String,
    pub columns: Vec<String>,
    /// The first rows, one cell for each of `columns`.
    pub preview: Vec<Vec<String>>,
    pub decisions: Vec<Decision>,
    pub warnings: Vec<String>,
    /// The decisions as options: reading again with these gives the same trace.
    pub resolved: ReadOptions,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Decision {
    pub topic: String,
    pub value: String,
    /// The file does not settle this, so the user should check it.
    pub assumed: bool,
}
