//! The arrivals of a trace, whatever file they came from.

use std::ops::Range;
use std::sync::Arc;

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
/// Copies and slices share their memory.
#[derive(Clone, Debug)]
pub struct Trace {
    all_times: Arc<Vec<i64>>,
    all_sizes: Option<(SizeKind, Arc<Vec<f32>>)>,
    range: Range<usize>,
    mean_size: Option<(SizeKind, f64)>,
}

impl PartialEq for Trace {
    fn eq(&self, other: &Self) -> bool {
        (self.times(), self.sizes()) == (other.times(), other.sizes())
    }
}

impl Trace {
    /// `times` are sorted nanoseconds from any origin; `sizes` has one entry for each.
    pub fn new(times: Vec<i64>, sizes: Option<(SizeKind, Vec<f32>)>) -> Result<Self, TraceError> {
        debug_assert!(times.is_sorted());
        let whole = Self {
            range: 0..times.len(),
            all_times: times.into(),
            all_sizes: sizes.map(|(kind, sizes)| (kind, sizes.into())),
            mean_size: None,
        };
        whole.slice(0..whole.arrivals())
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
        self.range.len()
    }

    /// Arrival times in nanoseconds.
    pub fn times(&self) -> &[i64] {
        &self.all_times[self.range.clone()]
    }

    pub fn sizes(&self) -> Option<(SizeKind, &[f32])> {
        self.all_sizes
            .as_ref()
            .map(|(kind, sizes)| (*kind, &sizes[self.range.clone()]))
    }

    pub fn mean_size(&self) -> Option<(SizeKind, f64)> {
        self.mean_size
    }

    /// Seconds from the first arrival to the last.
    pub fn duration(&self) -> f64 {
        seconds_between(self.times()[0], self.times()[self.arrivals() - 1])
    }

    pub fn mean_gap(&self) -> f64 {
        self.duration() / (self.arrivals() - 1) as f64
    }

    /// Seconds from each arrival to the next.
    pub fn gaps(&self) -> impl ExactSizeIterator<Item = f64> + Clone + '_ {
        self.times()
            .windows(2)
            .map(|pair| seconds_between(pair[0], pair[1]))
    }

    /// The arrivals with these indices, as a trace of their own.
    pub fn slice(&self, range: Range<usize>) -> Result<Self, TraceError> {
        let times = &self.times()[range.clone()];
        if times.len() < 2 {
            return Err(TraceError::TooFew(times.len()));
        }
        if times.first() == times.last() {
            return Err(TraceError::NoDuration(times.len()));
        }
        let mean =
            |sizes: &[f32]| sizes.iter().copied().map(f64::from).sum::<f64>() / sizes.len() as f64;
        Ok(Self {
            mean_size: self
                .sizes()
                .map(|(kind, sizes)| (kind, mean(&sizes[range.clone()]))),
            range: self.range.start + range.start..self.range.start + range.end,
            ..self.clone()
        })
    }
}

fn seconds_between(earlier: i64, later: i64) -> f64 {
    later.abs_diff(earlier) as f64 / 1e9
}
