//! The engine behind Burstlab's page and its `burstlab` command.
//!
//! The supported interfaces are the command line, its JSON, model files and links. The modules
//! here are visible only so that this package's binaries, tests and benchmarks can reach them;
//! they are not a library API. Each uses only those listed before it.

#[doc(hidden)]
pub mod numeric;

#[doc(hidden)]
pub mod trace;

#[doc(hidden)]
pub mod model;

#[doc(hidden)]
pub mod stats;

#[doc(hidden)]
pub mod queue;

#[doc(hidden)]
pub mod fit;

#[doc(hidden)]
pub mod study;

#[doc(hidden)]
pub mod export;
