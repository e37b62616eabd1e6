//! Bytes to a [`Trace`], with a note of every decision taken.

mod arrivals;

pub use arrivals::{SizeKind, Trace, TraceError};
