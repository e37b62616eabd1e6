//! How a damaged Parquet file is refused.

use crate::error::Cause;

pub fn damaged(fault: impl Into<String>) -> Cause {
    Cause::Damaged {
        format: "Parquet",
        fault: fault.into(),
    }
}
