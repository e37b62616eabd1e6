//! Small shared maths, units and progress reporting.

pub mod random;
pub mod units;

/// Receives the share of a piece of work that is done, from 0 to 1.
pub type Progress<'a> = &'a dyn Fn(f64);

/// For callers that show no progress.
pub const SILENT: Progress<'static> = &|_| {};
