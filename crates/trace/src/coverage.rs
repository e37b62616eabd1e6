//! The stretches of time that a file's bins of counts cover.

use std::ops::Range;

/// The bins that a trace's arrivals were placed in. Times are seconds after its first arrival.
#[derive(Clone, Debug, PartialEq)]
pub struct Bins {
    /// Seconds. Of merged files, the widest.
    pub width: f64,
    /// From the start of the file's first bin to the end of its last, empty ones included. A slice
    /// has that of the whole trace.
    pub span: Range<f64>,
    /// The stretches within `span`, in order, for which the file has no count. Nothing is known of
    /// their traffic, whereas a bin with a count of 0 had none.
    pub missing: Vec<Range<f64>>,
}

/// In nanoseconds on the clock of the arrivals.
#[derive(Debug)]
pub struct Coverage {
    width: i64,
    /// In order, and apart from each other.
    covered: Vec<Range<i64>>,
}

impl Coverage {
    /// The bins may be in any order, and may overlap.
    pub fn new(width: i64, bins: impl Iterator<Item = Range<i64>>) -> Self {
        let mut covered: Vec<_> = bins.collect();
        covered.sort_unstable_by_key(|bin| bin.start);
        covered.dedup_by(|next, kept| {
            // Less than half a bin is a poller's jitter.
            let is_joined = next.start.saturating_sub(kept.end) <= width / 2;
            if is_joined {
                kept.end = kept.end.max(next.end);
            }
            is_joined
        });
        covered.shrink_to_fit();
        Self { width, covered }
    }

    pub fn merged(self, other: Self) -> Self {
        let bins = self.covered.into_iter().chain(other.covered);
        Self::new(self.width.max(other.width), bins)
    }

    pub fn bins(&self, first_arrival: i64) -> Option<Bins> {
        let elapsed = |time: i64| time.saturating_sub(first_arrival) as f64 / 1e9;
        let between = |pair: &[Range<i64>]| elapsed(pair[0].end)..elapsed(pair[1].start);
        Some(Bins {
            width: self.width as f64 / 1e9,
            span: elapsed(self.covered.first()?.start)..elapsed(self.covered.last()?.end),
            missing: self.covered.windows(2).map(between).collect(),
        })
    }
}
