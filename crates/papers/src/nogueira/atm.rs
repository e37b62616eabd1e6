//! The paper's queue.

use burstlab_queue::{QueueSpec, Service};

/// An ATM link of so many bits a second, with a buffer of so many cells of 53 bytes.
pub fn link(bit_rate: f64, cells: u32) -> QueueSpec {
    QueueSpec::from(Service::Constant(53.0 * 8.0 / bit_rate)).with_capacity(cells)
}
