//! Long computations as steps and rounds of parallel parts, with progress, cancelling, and a cache
//! of results by their inputs. Nothing here knows what is being computed.
//!
//! From the inside out: a [`Part`] is work that any thread or web worker can do. [`Staged`] work
//! alternates between steps and rounds of parts. A [`Query`] is staged work whose result is cached.
//! A [`Computation`] asks for queries, and a [`Scheduler`] runs those that it lacks.

mod cache;
mod part;
mod progress;
mod register;
mod scheduler;
mod shared;
mod staged;
mod task;
mod thread_pool;
pub mod threads;
pub mod unpack;

pub use cache::{Query, Results};
pub use part::{Part, PartOutput, Registry, Runnable};
pub use progress::{Progress, SILENT};
pub use scheduler::{Computation, RemoteWork, Scheduler};
pub use shared::Shared;
pub use staged::{Round, Staged};
pub use task::{Place, WorkId, WorkLabel};
