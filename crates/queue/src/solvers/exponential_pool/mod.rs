//! Servers with exponential service, where the number of jobs present is the queue's whole state.
//!
//! A *level* is that number here, and the unit of time is the mean gap between the departures of c
//! busy servers. [`quasi_birth_death`] finds the levels that a MAP's arrivals meet, and
//! [`embedded`] those of an SSMP's. [`waits`] reads the metrics from either's [`occupancy`].

mod departures;
mod embedded;
mod occupancy;
mod power_series;
mod quasi_birth_death;
mod rate_matrix;
pub(super) mod solve;
mod waits;
