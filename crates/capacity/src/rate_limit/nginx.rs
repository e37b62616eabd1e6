//! A token bucket as a setting of nginx's `limit_req`.

use serde::{Deserialize, Serialize};

use super::bucket::TokenBucket;
use super::streams::{Stream, Streams, smallest_from};

/// nginx counts in thousandths of a request.
const REQUEST: u64 = 1000;

/// The only rates that nginx takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum NginxRate {
    PerSecond(u64),
    PerMinute(u64),
}

/// `limit_req_zone … rate=R` with `limit_req … burst=N nodelay`, which is the bucket of N + 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct NginxLimit {
    pub rate: NginxRate,
    /// N. nginx refuses `burst=0`, which is written by leaving it out.
    pub burst: u64,
    /// The share of the trace that this rejects, in nginx's own arithmetic.
    pub loss: f64,
}

impl NginxRate {
    /// Requests a second, at the lowest rate that can be written.
    pub const MIN: f64 = 1.0 / 60.0;

    /// The lowest that is written as at least `refill` a second.
    fn at_least(refill: f64) -> Self {
        const ROUNDING: f64 = 1e-9;
        match ((60.0 * refill - ROUNDING).ceil() as u64).max(1) {
            per_minute if per_minute.is_multiple_of(60) => Self::PerSecond(per_minute / 60),
            per_minute => Self::PerMinute(per_minute),
        }
    }

    /// Thousandths of a request a second. nginx rounds down, so 1r/m is 0.016 a second.
    fn thousandths(self) -> u64 {
        match self {
            Self::PerSecond(requests) => requests * REQUEST,
            Self::PerMinute(requests) => requests * REQUEST / 60,
        }
    }

    /// The jobs that nginx rejects with room for `size` requests. Its clock ticks in milliseconds.
    fn rejections(self, size: u64, stream: &Stream) -> usize {
        let (mut missing, mut rejected) = (0_u64, 0);
        let mut last_admitted = None;
        for now in stream.times.iter().map(|time| time.div_euclid(1_000_000)) {
            let elapsed = now.abs_diff(last_admitted.unwrap_or(now));
            let refilled = self.thousandths().saturating_mul(elapsed) / 1000;
            let wanted = missing.saturating_sub(refilled) + REQUEST;
            match wanted <= size * REQUEST {
                true => (missing, last_admitted) = (wanted, Some(now)),
                false => rejected += 1,
            }
        }
        rejected
    }
}

impl NginxLimit {
    /// The setting nearest to `bucket` that keeps the streams' limit, both as an exact bucket and
    /// on nginx's clock. The second alone could be luck in where the milliseconds fall.
    pub(super) fn matching(bucket: TokenBucket, streams: &Streams) -> Self {
        let rate = NginxRate::at_least(bucket.refill);
        let refill = rate.thousandths() as f64 / REQUEST as f64;
        let exact = streams.smallest_bucket(refill, bucket.burst).burst;
        let size = smallest_from(exact, exact, |size| {
            streams.pass(|stream, _| rate.rejections(size, stream))
        });
        Self {
            rate,
            burst: size - 1,
            loss: streams.loss(|stream, _| rate.rejections(size, stream)),
        }
    }
}
