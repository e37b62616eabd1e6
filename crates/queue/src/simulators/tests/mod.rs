//! The event simulator against formulas and a plain twin, and the fast methods against it.

mod common;
mod erlang;
mod twins;
