//! A trace as the labelling reads it.

use std::ops::Range;

use crate::sizes::SizeBins;
use burstlab_stats::Measurements;

/// In mean sizes. A larger job holds only one of a pool's servers, so it counts as no more.
const MAX_WORK: f64 = 8.0;

/// A trace's gaps and sizes in bins, with what the queues in view are sensitive to.
#[derive(Clone, Copy)]
pub(super) struct BinnedTrace<'a> {
    pub measurements: &'a Measurements,
    /// None if the trace has no sizes.
    pub sizes: Option<&'a SizeBins>,
    /// In seconds. Gaps from a tenth of it to three times it are told apart finely.
    pub typical_gap: f64,
    /// Whether a job's work is its size. Otherwise all jobs bring the same.
    pub work_follows_sizes: bool,
}

impl<'a> BinnedTrace<'a> {
    /// For one server at any ordinary load.
    pub fn new(measurements: &'a Measurements, sizes: Option<&'a SizeBins>) -> Self {
        Self {
            measurements,
            sizes,
            typical_gap: measurements.summary().mean_gap,
            work_follows_sizes: false,
        }
    }

    /// For each block of `length` gaps: the work that arrives, in mean jobs, and the seconds that pass.
    pub fn blocks(self, length: usize) -> impl Iterator<Item = (f64, f64)> + 'a {
        let trace = self.measurements.trace();
        let sizes = trace.sizes().zip(trace.mean_size());
        let sizes = sizes.filter(|_| self.work_follows_sizes);
        let work = move |jobs: Range<usize>| match sizes {
            Some(((_, sizes), (_, mean))) => (sizes[jobs].iter())
                .map(|&size| (f64::from(size) / mean).min(MAX_WORK))
                .sum(),
            None => jobs.len() as f64,
        };
        let (times, gaps) = (trace.times(), trace.arrivals() - 1);
        (0..gaps).step_by(length).map(move |first| {
            let end = (first + length).min(gaps);
            (
                work(first..end),
                times[end].abs_diff(times[first]) as f64 / 1e9,
            )
        })
    }
}
