//! Figs. 4 and 5 of Ding and Decker, "Waiting Time Distribution of a Discrete SSMP/G/1 Queue and
//! its Implications in ATM Systems".

mod bounds;
mod correlation;

pub use bounds::{Bounds, Iterate};
pub use correlation::{CorrelationCurve, KAPPAS};
