//! A trace as if several independent sources had sent it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use burstlab_numeric::random::stream;
use burstlab_trace::{Trace, TraceError};
use rand::RngExt;

/// Copies of the trace, closed into a ring and each started at a random time of its own share of
/// the ring, so that together they carry the mean rate.
///
/// It stops after `max_arrivals`, unless a single copy is longer.
pub fn merged_copies(
    trace: &Trace,
    copies: u32,
    seed: u64,
    max_arrivals: usize,
) -> Result<Trace, TraceError> {
    let (times, sizes) = (trace.times(), trace.sizes());
    let offset_of = |index: usize| times[index].abs_diff(times[0]);
    let count = times.len() - 1;
    let period = offset_of(count);
    let mut random = stream(seed, u64::MAX);
    // Each cursor is the time of its next arrival, and which arrival of the trace that is.
    let start = |copy: u32| {
        let shift =
            ((f64::from(copy) + random.random::<f64>()) / f64::from(copies) * period as f64) as u64;
        let index = times[..count].partition_point(|&time| time.abs_diff(times[0]) < shift);
        Reverse((offset_of(index).saturating_sub(shift), index))
    };
    let mut cursors: BinaryHeap<Reverse<(u64, usize)>> = (0..copies).map(start).collect();
    let length = count
        .saturating_mul(copies as usize)
        .min(max_arrivals.max(count));
    let (mut merged, mut merged_sizes) = (Vec::with_capacity(length), Vec::new());
    while let Some(mut next) = cursors.peek_mut().filter(|_| merged.len() < length) {
        let (time, index) = (next.0.0, next.0.1 % count);
        merged.push(time.min(i64::MAX as u64) as i64);
        merged_sizes.extend(sizes.map(|(_, sizes)| sizes[index]));
        next.0 = (
            time.saturating_add(offset_of(index + 1) - offset_of(index)),
            index + 1,
        );
    }
    Trace::new(merged, sizes.map(|(kind, _)| (kind, merged_sizes)))
}
