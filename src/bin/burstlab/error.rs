//! How a subcommand fails.

use std::error::Error;

/// Any error is printed as it is, so its message must name the cause.
pub type CommandResult<T = ()> = Result<T, Box<dyn Error>>;
