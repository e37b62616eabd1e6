//! The iteration of Ding and Decker, "Waiting Time Distribution of a Discrete SSMP/G/1 Queue":
//! the extended Lindley equation (eq. 18), run from an empty and from a full queue until they meet.

mod bounds;
pub(crate) mod iterates;
pub(super) mod solve;
