//! The screen of results.

pub mod layout;
mod section;
