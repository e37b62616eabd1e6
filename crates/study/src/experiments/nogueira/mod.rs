//! Sections 2.3 and 3.2 of Nogueira, Salvador and Valadas, "Fitting Algorithms for MMPP ATM
//! Traffic Models".

mod buffers;
mod cmpp;
mod traffic;

pub(super) use buffers::BUFFERS;
pub(super) use cmpp::CMPP;

use burstlab_queue::{QueueSpec, Service};

/// An ATM link of so many bits a second, with room for so many cells of 53 bytes.
fn link(bit_rate: f64, cells: u32) -> QueueSpec {
    QueueSpec::from(Service::Constant(53.0 * 8.0 / bit_rate)).with_capacity(cells)
}
