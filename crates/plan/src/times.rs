//! Arrival times in seconds, read from nanoseconds so that a long trace need not be copied.

use std::ops::Range;

use burstlab_trace::Trace;

/// Rising seconds after an origin.
#[derive(Clone, Copy)]
pub(crate) struct Times<'a> {
    pub nanoseconds: &'a [i64],
    pub origin: i64,
}

impl<'a> Times<'a> {
    /// From the trace's first arrival.
    pub fn of(trace: &'a Trace) -> Self {
        let nanoseconds = trace.times();
        let origin = nanoseconds[0];
        Self {
            nanoseconds,
            origin,
        }
    }

    pub fn len(self) -> usize {
        self.nanoseconds.len()
    }

    #[inline]
    pub fn at(self, index: usize) -> f64 {
        self.seconds(self.nanoseconds[index])
    }

    pub fn within(self, indices: Range<usize>) -> impl Iterator<Item = f64> {
        indices.map(move |index| self.at(index))
    }

    /// How many times pass a test that only the earliest ones pass.
    pub fn count_while(self, passes: impl Fn(f64) -> bool) -> usize {
        self.nanoseconds
            .partition_point(|&time| passes(self.seconds(time)))
    }

    #[inline]
    fn seconds(self, nanoseconds: i64) -> f64 {
        nanoseconds.saturating_sub(self.origin) as f64 / 1e9
    }
}
