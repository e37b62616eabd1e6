//! The warnings of reading a file, which head those of any answer about it.

use burstlab_study::Origin;

pub fn reading_warnings(origin: &Origin) -> Vec<String> {
    match origin {
        Origin::Files(notes) => notes.warnings.clone(),
        Origin::Sample | Origin::Model(_) => Vec::new(),
    }
}
