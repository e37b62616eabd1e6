//! How long work says how far it has come.

/// Receives the share of a piece of work that is done, from 0 to 1.
pub type Progress<'a> = &'a dyn Fn(f64);

/// For callers that show no progress.
pub const SILENT: Progress<'static> = &|_| {};
