//! The direct solver: Galerkin's method on the balance equations of the walk.
//!
//! The distribution of the unfinished work is a polynomial on each of a few dozen elements, so a
//! wait of a million slots costs little more than one of ten. In the order of docs/solver.md:
//!
//! 1. [`discretization`] sets the lattice and the number of polynomials.
//! 2. [`mesh`] cuts the levels into elements, and [`basis`] gives each its polynomials.
//! 3. [`projection`] writes the walk's steps in those polynomials; [`phases`] holds its transitions.
//! 4. [`elimination`] solves the projected equations for a [`solution`].
//! 5. [`piecewise`] sums that over levels, and tells [`problem`] which elements to split.
//! 6. [`error_bound`] compares two solutions, and adds what [`atoms`] may have cost both.
//!
//! [`direct`] does all of this, and [`coarse`] steps 1 to 4 once. [`sensitivity`] differentiates
//! a coarse solution.

mod atoms;
mod basis;
mod block_row;
pub(crate) mod coarse;
pub(super) mod direct;
mod discretization;
mod elimination;
mod error_bound;
mod mesh;
mod phases;
mod piecewise;
mod problem;
mod projection;
pub(crate) mod sensitivity;
mod solution;
