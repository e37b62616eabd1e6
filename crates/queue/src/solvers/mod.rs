//! The steady state of a model's queue, computed rather than sampled.
//!
//! An [`input::MarkovInput`] is the traffic and its service as the solvers see them. Rounded onto
//! a lattice, it becomes a [`walk::Walk`] of the unfinished work, whose stationary distribution
//! [`levels`], [`galerkin`] or [`iteration`] finds. [`delays::DelayDistribution`] reads the metrics from that.
//! [`constant_pool`] turns several servers into such an input; [`exponential_pool`] counts jobs.
//!
//! A *level* is an amount of unfinished work in slots, a *phase* is a state of the model, and a
//! *step* is the change of level from one arrival to the next. docs/solver.md has the methods.

mod constant_pool;
mod delays;
mod exponential_pool;
pub(crate) mod galerkin;
mod grid;
mod input;
pub(crate) mod iteration;
mod jumps;
mod lattice;
mod levels;
pub(crate) mod parts;
pub(crate) mod support;
mod tail_bound;
mod walk;
