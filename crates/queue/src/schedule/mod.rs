//! Servers that change with the time of day or week.

mod csv;
pub(crate) mod spec;
pub(crate) mod staffing;
