//! Long computations as steps and rounds of parallel parts, with progress reports. Nothing here
//! knows what is being computed.

mod part;
mod progress;
mod staged;
pub mod threads;

pub use part::{Part, PartOutput, Registry, Runnable};
pub use progress::{Progress, SILENT};
pub use staged::{Round, Staged};
