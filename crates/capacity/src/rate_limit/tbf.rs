//! A token bucket as a setting of Linux's token bucket filter, `tc … tbf`.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::bucket::TokenBucket;
use super::streams::{Stream, Streams, smallest_from};

/// `tbf rate R burst B limit L`, all in bytes.
///
/// The filter is a shaper: a packet that finds too few tokens waits, in a queue of L bytes that it
/// cannot do without. With a short queue it acts nearly as the bucket that rejects.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TbfLimit {
    pub rate: u64,
    pub burst: u32,
    pub limit: u32,
    /// The share of the trace that this drops.
    pub loss: f64,
}

impl TbfLimit {
    /// The bucket, with the shortest queue that holds the largest packet and keeps the streams'
    /// limit. `None` if a size is beyond the 32 bits that the filter has for it.
    pub(super) fn matching(bucket: TokenBucket, streams: &Streams) -> Option<Self> {
        let refill = bucket.refill.ceil();
        let bucket = TokenBucket { refill, ..bucket };
        let largest = streams.min_burst();
        let limit = smallest_from(largest, largest, |limit| {
            streams.pass(|stream, _| drops(bucket, limit, stream))
        });
        Some(Self {
            rate: refill as u64,
            burst: bucket.burst.try_into().ok()?,
            limit: limit.try_into().ok()?,
            loss: streams.loss(|stream, _| drops(bucket, limit, stream)),
        })
    }
}

/// The packets that do not fit in a queue of `limit` bytes in front of the bucket.
fn drops(bucket: TokenBucket, limit: u64, stream: &Stream) -> usize {
    // When each waiting packet will leave, and its bytes.
    let mut waiting = VecDeque::<(f64, f64)>::new();
    // Tokens that waiting packets are going to take count as missing already.
    let (mut now, mut missing, mut queued, mut dropped) = (0.0, 0.0, 0.0, 0);
    for (gap, bytes) in stream.jobs() {
        now += gap;
        missing = (missing - gap * bucket.refill).max(0.0);
        while let Some(&(_, sent)) = waiting.front().filter(|(leaves, _)| *leaves <= now) {
            queued -= sent;
            waiting.pop_front();
        }
        if queued + bytes > limit as f64 {
            dropped += 1;
            continue;
        }
        missing += bytes;
        let shortfall = missing - bucket.burst as f64;
        if shortfall > 0.0 {
            waiting.push_back((now + shortfall / bucket.refill, bytes));
            queued += bytes;
        }
    }
    dropped
}
