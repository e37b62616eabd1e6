//! Random queues whose figures are known from plain, slow methods that share no code with the
//! solvers, and a count of the stated ranges that hold them. The example `ranges` shares this.

pub mod cases;
pub mod chains;
pub mod lattice;
pub mod poisson_input;
pub mod tally;
pub mod truth;
