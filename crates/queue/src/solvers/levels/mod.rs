//! The walk solved level by level, where gaps and service times are short tables on a lattice.
//!
//! Such a walk may favour some levels over their neighbours however far out, which no polynomial
//! follows. Here nothing is rounded or fitted. [`slot`] finds the lattice. If steps span few levels
//! the equations are eliminated within that [`band`]; if they are long but few, they are
//! [`iterated`].

mod band;
mod iterated;
pub(super) mod slot;
pub(super) mod solution;
