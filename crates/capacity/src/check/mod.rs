//! Whether a queue explains the waits that a trace recorded, and with how many servers.

pub mod comparison;
pub mod recorded;
mod server_search;
