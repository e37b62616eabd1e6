//! A trace's jobs as token buckets see them.
//!
//! The queue's replay gives the same losses, but also keeps every wait's statistics. A curve takes
//! hundreds of trials, which here only count, and stop once too many jobs are rejected.

use std::borrow::Cow;
use std::convert::Infallible;

use super::bucket::TokenBucket;
use crate::smallest::smallest_enough;

/// A job that lacks less than this share of its tokens is admitted, so that one which comes just
/// as its token does is not rejected by rounding.
const TIE_TOLERANCE: f64 = 1e-9;
/// Far above any trace's bytes, and still exact as a float.
pub const MAX_BURST: u64 = 1 << 52;

/// The jobs that share one bucket, in order of arrival.
#[derive(Clone, Default)]
pub struct Stream<'a> {
    /// Nanoseconds.
    pub times: Cow<'a, [i64]>,
    /// The tokens that each job takes; `None` for one each.
    pub costs: Option<Cow<'a, [f32]>>,
}

impl Stream<'_> {
    /// Each job's seconds since the one before, and its tokens.
    pub fn jobs(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        let (times, costs) = (&*self.times, self.costs.as_deref());
        (0..times.len()).map(move |index| {
            let gap = times[index].abs_diff(times[index.saturating_sub(1)]) as f64 * 1e-9;
            (gap, costs.map_or(1.0, |costs| costs[index].into()))
        })
    }

    pub fn tokens(&self) -> f64 {
        self.jobs().map(|(_, cost)| cost).sum()
    }

    /// The smallest bucket that could admit every one of these jobs.
    pub fn min_burst(&self) -> u64 {
        let largest = self.costs.as_deref().unwrap_or(&[]).iter().copied();
        (largest.fold(1.0, f32::max).ceil() as u64).min(MAX_BURST)
    }

    /// The jobs that the bucket rejects. Counting stops once they are over `allowed`.
    pub fn rejections(&self, bucket: TokenBucket, allowed: usize) -> usize {
        let (times, costs) = (&*self.times, self.costs.as_deref());
        let (size, per_nanosecond) = (bucket.burst as f64, bucket.refill * 1e-9);
        // The tokens missing are counted, as they keep their digits in a bucket of any size.
        let (mut missing, mut rejected) = (0.0, 0);
        let mut before = times.first().copied().unwrap_or(0);
        for (index, &time) in times.iter().enumerate() {
            let cost = costs.map_or(1.0, |costs| f64::from(costs[index]));
            missing -= time.abs_diff(before) as f64 * per_nanosecond;
            missing = if missing > 0.0 { missing } else { 0.0 };
            before = time;
            if missing + cost <= size + TIE_TOLERANCE * cost {
                missing += cost;
            } else {
                rejected += 1;
                if rejected > allowed {
                    break;
                }
            }
        }
        rejected
    }
}

/// Streams that each have a bucket of one setting, and a limit on their rejections in all.
pub struct Streams<'a> {
    streams: &'a [Stream<'a>],
    jobs: usize,
    allowed: usize,
    min_burst: u64,
}

impl<'a> Streams<'a> {
    /// At most a share `loss` of the jobs may be rejected.
    pub fn new(streams: &'a [Stream<'a>], loss: f64) -> Self {
        let jobs = streams.iter().map(|stream| stream.times.len()).sum();
        // The product may fall just short of a whole number, as 0.29 × 100 does.
        let nearest = (loss * jobs as f64).round() as usize;
        Self {
            streams,
            jobs,
            allowed: nearest - usize::from(nearest as f64 / jobs as f64 > loss),
            min_burst: streams.iter().map(Stream::min_burst).max().unwrap_or(1),
        }
    }

    pub fn min_burst(&self) -> u64 {
        self.min_burst
    }

    /// Whether the limit is kept when `count` gives each stream's rejections. It is told how many
    /// are still allowed, and may stop beyond that.
    pub fn pass(&self, count: impl Fn(&Stream, usize) -> usize) -> bool {
        let take = |left: usize, stream| left.checked_sub(count(stream, left));
        self.streams.iter().try_fold(self.allowed, take).is_some()
    }

    /// The share of all jobs that are rejected, with `count` as in [`Self::pass`].
    pub fn loss(&self, count: impl Fn(&Stream, usize) -> usize) -> f64 {
        let each = self.streams.iter().map(|stream| count(stream, usize::MAX));
        each.sum::<usize>() as f64 / self.jobs as f64
    }

    /// The smallest bucket with this refill that keeps the limit. `guess` only saves time.
    pub fn smallest_bucket(&self, refill: f64, guess: u64) -> TokenBucket {
        let burst = smallest_from(self.min_burst, guess, |burst| {
            self.pass(|stream, allowed| stream.rejections(TokenBucket { refill, burst }, allowed))
        });
        TokenBucket { refill, burst }
    }
}

/// The smallest size from `min` up that `is_enough`, as one that holds a whole trace always is.
pub fn smallest_from(min: u64, guess: u64, is_enough: impl Fn(u64) -> bool) -> u64 {
    let trial = |size| Ok::<_, Infallible>(is_enough(size));
    let Ok(found) = smallest_enough(min..=MAX_BURST, guess, 0.0, trial);
    found.unwrap_or(MAX_BURST)
}
