//! zip and tar archives: `walk` lists their files, and `members` decides which are the trace.

pub mod members;
mod names;
pub mod walk;
