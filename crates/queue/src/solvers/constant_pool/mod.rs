//! Several servers with constant service D, as one server fed by every c-th arrival.
//!
//! Jobs leave in their order of arrival, so job n + c takes the server that job n leaves:
//! W(n + c) = max(0, W(n) + D − the c gaps between them). [`gap_sum`] finds the distribution of
//! those gaps together with the change of phase, and the direct solver does the rest.

mod gap_sum;
mod one_gap;
mod rounding;
pub(super) mod solve;
