//! Distributions of gaps, sizes and service times: as written down, and checked for use.

mod build;
mod functions;
mod piecewise;
mod quadrature;
pub(crate) mod shape;
pub(crate) mod spec;
#[cfg(test)]
mod tests;
