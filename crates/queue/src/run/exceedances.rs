//! Exact counts of the delays above the times that a user asked about.
//!
//! A histogram cannot give these: where many delays equal such a time, rounding spreads them to
//! both sides of it within one bin.

use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Exceedances {
    /// Rising.
    times: Vec<f64>,
    /// Seconds within which a delay ties with a time, and so does not exceed it.
    tolerance: f64,
    /// For each time, the delays above it and not above the next.
    counts: Vec<u64>,
}

impl Exceedances {
    pub fn new(times: impl Iterator<Item = f64>, tolerance: f64) -> Self {
        let mut times: Vec<f64> = times.filter(|&time| time > 0.0).collect();
        times.sort_by(f64::total_cmp);
        Self {
            counts: vec![0; times.len()],
            times,
            tolerance,
        }
    }

    #[inline]
    pub fn add(&mut self, delay: f64) {
        let exceeded = (self.times).partition_point(|time| delay > time + self.tolerance);
        if exceeded > 0 {
            self.counts[exceeded - 1] += 1;
        }
    }

    pub fn merge(&mut self, other: &Self) {
        let pairs = self.counts.iter_mut().zip(&other.counts);
        pairs.for_each(|(count, more)| *count += more);
    }

    /// How many delays exceed `time`, if it is one of those asked about.
    pub fn above(&self, time: f64) -> Option<u64> {
        let index = self.times.iter().position(|&asked| asked == time)?;
        Some(self.counts[index..].iter().sum())
    }
}
