//! The steady state of a model's queue, computed rather than sampled.
//!
//! An [`input::MarkovInput`] is the traffic and its service as the solvers see them. Rounded onto
//! a lattice, it becomes a [`walk::Walk`] of the unfinished work, whose stationary distribution
//! either solver finds. [`delays::DelayDistribution`] reads the metrics from that.
//!
//! A *level* is an amount of unfinished work in slots, a *phase* is a state of the model, and a
//! *step* is the change of level from one arrival to the next. docs/solver.md has the methods.

mod delays;
pub(crate) mod galerkin;
mod grid;
mod input;
pub(crate) mod iteration;
mod lattice;
pub(crate) mod parts;
pub(crate) mod support;
mod tail_bound;
mod walk;
