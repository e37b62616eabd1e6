//! The arrivals of a trace, whatever file they came from.

use serde::{Deserialize, Serialize};

const NANOSECOND: f64 = 1e-9;

/// What the number that comes with each arrival measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SizeKind {
    /// Bytes, or other units of work that a rate turns into a service time.
    Bytes,
    /// The job's own service time.
    Seconds,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TraceError {
    #[error("a trace needs at least 2 arrivals, and this has {0}")]
    TooFew(usize),
    #[error("all {0} arrivals have the same time, so the trace has no duration")]
    NoDuration(usize),
}

/// At least two arrivals in order of time, spanning a positive duration.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    times: Vec<i64>,
    sizes: Option<(SizeKind, Vec<f32>)>,
}

impl Trace {
    /// `times` are sorted nanoseconds from any origin; `sizes` has one entry for each.
    pub fn new(times: Vec<i64>, sizes: Option<(SizeKind, Vec<f32>)>) -> Result<Self, TraceError> {
        debug_assert!(times.is_sorted());
        if times.len() < 2 {
            return Err(TraceError::TooFew(times.len()));
        }
        if times.first() == times.last() {
            return Err(TraceError::NoDuration(times.len()));
        }
        Ok(Self { times, sizes })
    }

    /// A first arrival at time 0, and one more after each gap (in seconds).
    pub fn from_gaps(gaps: impl IntoIterator<Item = f64>) -> Result<Self, TraceError> {
        let mut times = vec![0_i64];
        let mut now = 0_i64;
        for gap in gaps {
            now = now.saturating_add((gap / NANOSECOND).round() as i64);
            times.push(now);
        }
        Self::new(times, None)
    }

    pub fn arrivals(&self) -> usize {
        self.times.len()
    }

    /// Arrival times in nanoseconds.
    pub fn times(&self) -> &[i64] {
        &self.times
    }

    pub fn sizes(&self) -> Option<(SizeKind, &[f32])> {
        self.sizes.as_ref().map(|(kind, sizes)| (*kind, &sizes[..]))
    }

    /// Seconds from the first arrival to the last.
    pub fn duration(&self) -> f64 {
        seconds_between(self.times[0], self.times[self.times.len() - 1])
    }

    pub fn mean_gap(&self) -> f64 {
        self.duration() / (self.arrivals() - 1) as f64
    }

    /// Seconds from each arrival to the next.
    pub fn gaps(&self) -> impl ExactSizeIterator<Item = f64> + Clone + '_ {
        self.times
            .windows(2)
            .map(|pair| seconds_between(pair[0], pair[1]))
    }

    /// The arrivals with these indices, as a trace of their own.
    pub fn slice(&self, range: std::ops::Range<usize>) -> Result<Self, TraceError> {
        let sizes = self
            .sizes()
            .map(|(kind, sizes)| (kind, sizes[range.clone()].to_vec()));
        Self::new(self.times[range].to_vec(), sizes)
    }
}

fn seconds_between(earlier: i64, later: i64) -> f64 {
    later.abs_diff(earlier) as f64 / 1e9
}
