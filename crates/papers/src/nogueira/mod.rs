//! Sections 2.3 and 3.2 of Nogueira, Salvador and Valadas, "Fitting Algorithms for MMPP ATM
//! Traffic Models".

mod atm;
mod buffers;
mod cmpp;
mod traffic;

pub use buffers::BufferScenario;
pub use cmpp::CmppComparison;
pub use traffic::{TRAFFIC, TrafficKind};
