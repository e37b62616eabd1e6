//! The registry of this crate's parallel parts.

use crate::run::batches::Batches;
use crate::solvers::parts::{CoarseSolve, FullSolve};

burstlab_work::register_parts! {
    /// The work on a queue that another worker can do.
    pub enum QueuePart {
        Full(FullSolve),
        Coarse(CoarseSolve),
        Batches(Batches),
    }
}

pub(crate) type Staged<'a, T> = burstlab_work::Staged<'a, QueuePart, T>;
