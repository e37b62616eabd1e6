//! An SSMP by maximum likelihood, with a general distribution in each state (Baum-Welch).

pub(crate) mod fit;
pub mod pass;
pub(crate) mod search;
mod starts;
