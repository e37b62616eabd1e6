//! The buckets that a trace's own jobs need.

use burstlab_numeric::units::round_to_digits;
use burstlab_trace::Trace;

use super::bucket::{RateLimit, TokenBucket, Tokens};
use super::clients::{ClientLimits, streams_by_client};
use super::nginx::{NginxLimit, NginxRate};
use super::spec::{LimitError, LimitSpec, MAX_REFILL, MIN_REFILL};
use super::streams::{Stream, Streams};
use super::tbf::TbfLimit;

/// The refills of a curve are these times a power of ten, in requests or in bits a second.
const ROUND_NUMBERS: [f64; 10] = [1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0];
const MAX_REFILLS: usize = 60;
/// A bucket that takes more of the trace than this to fill owes much to having started full.
const MAX_FILL_SHARE: f64 = 0.05;
/// A bucket for fewer of the largest jobs than this is not worth any more refill. Otherwise the
/// knee of a capture would be one packet at the speed of its link, which limits nothing.
const SMALL_BUCKET: u64 = 10;

/// The smallest burst that keeps a loss, against the refill.
#[derive(Clone, Debug, PartialEq)]
pub struct LimitCurve {
    /// Never empty. Refills rise from about the mean rate, and bursts fall.
    pub points: Vec<RateLimit>,
    /// The point with the least R² B, a choice that does not depend on the units of time or of
    /// tokens. Where there are others, it is neither slow to fill nor below nginx's lowest rate.
    pub knee: TokenBucket,
}

/// The answer at one refill, exact for the trace.
#[derive(Clone, Debug, PartialEq)]
pub struct ReplayedLimit {
    pub limit: RateLimit,
    /// One token, or the bytes of the largest job. A smaller bucket would never admit that job.
    pub min_burst: u64,
    /// Tokens a second over the whole trace, all clients together.
    pub mean_rate: f64,
    /// Whether the trace is too short to show the bucket's long run.
    pub is_slow_to_fill: bool,
    /// For a limit on requests.
    pub nginx: Option<NginxLimit>,
    /// For one limit on all bytes.
    pub tbf: Option<TbfLimit>,
    pub clients: Option<ClientLimits>,
}

/// The curve for `spec`, whose own refill plays no part.
pub fn replay_limit_curve(trace: &Trace, spec: LimitSpec) -> Result<LimitCurve, LimitError> {
    let each = streams_of(trace, spec)?;
    let streams = Streams::new(&each, spec.loss);
    // The rate of the client that a typical token belongs to: for one stream, its mean rate.
    let totals = each.iter().map(Stream::tokens);
    let squares: f64 = totals.clone().map(|tokens| tokens * tokens).sum();
    let typical_rate = squares / totals.sum::<f64>() / trace.duration();
    // No refill helps jobs that come at the same instant.
    let final_burst = streams.smallest_bucket(MAX_REFILL, 1).burst;
    let mut points: Vec<RateLimit> = Vec::new();
    for refill in round_refills(typical_rate * (1.0 - spec.loss), spec.tokens) {
        let before = points.last().map(|point| point.bucket.burst);
        let bucket = streams.smallest_bucket(refill, before.unwrap_or(final_burst));
        if before.is_none_or(|burst| bucket.burst < burst) {
            points.push(measured(bucket, &streams));
        }
        if bucket.burst <= final_burst {
            break;
        }
    }
    let rank = |&bucket: &TokenBucket| {
        let burst = bucket.burst.max(SMALL_BUCKET * streams.min_burst());
        let cost = bucket.refill.powi(2) * burst as f64;
        let is_too_low = bucket.refill < NginxRate::MIN;
        // Positive floats sort as their bits do.
        (is_slow_to_fill(bucket, trace), is_too_low, cost.to_bits())
    };
    let buckets = points.iter().map(|point| point.bucket);
    let knee = buckets.min_by_key(rank).expect("there is a refill");
    Ok(LimitCurve { points, knee })
}

/// The answer to `spec` at this refill, which takes the place of its own.
pub fn replay_limit(
    trace: &Trace,
    spec: LimitSpec,
    refill: f64,
) -> Result<ReplayedLimit, LimitError> {
    let refill_given = LimitSpec {
        refill: Some(refill),
        ..spec
    };
    let each = streams_of(trace, refill_given)?;
    let streams = Streams::new(&each, spec.loss);
    let bucket = streams.smallest_bucket(refill, 1);
    let (nginx, tbf) = match spec.tokens {
        Tokens::Requests => (Some(NginxLimit::matching(bucket, &streams)), None),
        Tokens::Bytes if spec.per_client => (None, None),
        Tokens::Bytes => (None, TbfLimit::matching(bucket, &streams)),
    };
    Ok(ReplayedLimit {
        limit: measured(bucket, &streams),
        min_burst: streams.min_burst(),
        mean_rate: each.iter().map(Stream::tokens).sum::<f64>() / trace.duration(),
        is_slow_to_fill: is_slow_to_fill(bucket, trace),
        nginx,
        tbf,
        clients: (spec.per_client).then(|| ClientLimits::of(trace, &each, bucket, spec.loss)),
    })
}

fn streams_of(trace: &Trace, spec: LimitSpec) -> Result<Vec<Stream<'_>>, LimitError> {
    spec.check()?;
    let costs = match spec.tokens {
        Tokens::Requests => None,
        Tokens::Bytes if trace.mean_bytes() == Some(0.0) => return Err(LimitError::ZeroBytes),
        Tokens::Bytes => Some(trace.bytes().ok_or(LimitError::NoBytes)?),
    };
    match spec.per_client {
        true => streams_by_client(trace, costs).ok_or(LimitError::NoClients),
        false => Ok(vec![Stream {
            times: trace.times().into(),
            costs: costs.map(Into::into),
        }]),
    }
}

fn measured(bucket: TokenBucket, streams: &Streams) -> RateLimit {
    let loss = streams.loss(|stream, allowed| stream.rejections(bucket, allowed));
    RateLimit { bucket, loss }
}

fn is_slow_to_fill(bucket: TokenBucket, trace: &Trace) -> bool {
    bucket.fill_time() > MAX_FILL_SHARE * trace.duration()
}

/// Rising from `lowest`, and at least one.
fn round_refills(lowest: f64, tokens: Tokens) -> impl Iterator<Item = f64> {
    let units_in_token = match tokens {
        Tokens::Requests => 1.0,
        Tokens::Bytes => 8.0,
    };
    let lowest = lowest.clamp(MIN_REFILL, MAX_REFILL / 2.0);
    let first_power = (lowest * units_in_token).log10().floor() as i32;
    (first_power..)
        .flat_map(|power| ROUND_NUMBERS.map(|number| number * 10_f64.powi(power)))
        .map(move |units| round_to_digits(units, 2) / units_in_token)
        .skip_while(move |&refill| refill < lowest)
        .take_while(|&refill| refill <= MAX_REFILL)
        .take(MAX_REFILLS)
}
