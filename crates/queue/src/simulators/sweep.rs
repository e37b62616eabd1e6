//! One trace through many single-server queues in one pass: Lindley's recursion, with a queue in
//! each SIMD lane.

use wide::{CmpLe, f64x2};

use crate::coarse::{COARSE_TAILS, CoarseResult};
use crate::error::Unsupported;
use crate::queue::{Parameters, Queue};
use crate::service_times::ServiceTimes;
use burstlab_trace::Trace;

const LANES: usize = 8;
/// Quantiles are read from about this many waits, spread evenly over the trace.
const SAMPLED_WAITS: usize = 131_072;

type Lanes = [f64x2; LANES / 2];

fn to_array(lanes: Lanes) -> [f64; LANES] {
    std::array::from_fn(|lane| lanes[lane / 2].to_array()[lane % 2])
}

pub(crate) fn supports(queue: &Queue) -> Result<(), Unsupported> {
    let Parameters {
        service,
        servers,
        job_limit,
        work_limit: _,
        patience,
        staffing,
    } = queue.parameters();
    let is_plain = patience.is_none() && staffing.is_none();
    match is_plain && *servers == 1 && job_limit.is_none() && !service.is_random() {
        true => Ok(()),
        false => Err(Unsupported::Sweep),
    }
}

/// For queues that [`supports`] accepts.
pub(crate) fn run(trace: &Trace, queues: &[Queue]) -> Vec<CoarseResult> {
    queues
        .chunks(LANES)
        .flat_map(|queues| sweep_lanes(trace, queues))
        .collect()
}

/// Each lane's queue and its totals. Times are in nanoseconds, and a job's service takes
/// `fixed` + `per_size` × its size.
struct Backlogs {
    fixed: Lanes,
    per_size: Lanes,
    limit: Lanes,
    backlog: Lanes,
    total_wait: Lanes,
    blocked: Lanes,
}

impl Backlogs {
    /// Offers a job, then lets `gap` pass. `PLAIN` is for constant service and no limit, which
    /// takes half the time.
    #[inline(always)]
    fn offer<const PLAIN: bool>(&mut self, size: f64, gap: f64) {
        for pair in 0..LANES / 2 {
            let (mut wait, mut service) = (self.backlog[pair], self.fixed[pair]);
            if !PLAIN {
                service += self.per_size[pair] * size;
                let admitted = (wait + service).cmp_le(self.limit[pair]);
                self.blocked[pair] += !admitted & f64x2::ONE;
                (wait, service) = (admitted & wait, admitted & service);
            }
            self.total_wait[pair] += wait;
            self.backlog[pair] = (self.backlog[pair] + (service - gap)).fast_max(f64x2::ZERO);
        }
    }

    #[inline(always)]
    fn run<const PLAIN: bool>(&mut self, times: &[i64], sizes: &[f32]) {
        for (index, pair) in times.windows(2).enumerate() {
            let size = if PLAIN {
                0.0
            } else {
                sizes.get(index).copied().map_or(0.0, f64::from)
            };
            self.offer::<PLAIN>(size, pair[1].saturating_sub(pair[0]) as f64);
        }
    }
}

fn sweep_lanes(trace: &Trace, queues: &[Queue]) -> Vec<CoarseResult> {
    let lanes = |of: &dyn Fn(&Queue) -> f64| {
        std::array::from_fn(|pair| {
            f64x2::new([0, 1].map(|one| queues.get(2 * pair + one).map_or(0.0, of) * 1e9))
        })
    };
    let mut state = Backlogs {
        fixed: lanes(&|queue| {
            if queue.parameters().service.is_constant() {
                queue.mean_service()
            } else {
                0.0
            }
        }),
        per_size: lanes(&|queue| {
            if let ServiceTimes::PerSize(seconds) = queue.parameters().service {
                seconds
            } else {
                0.0
            }
        }),
        limit: lanes(&|queue| {
            queue.parameters().work_limit.unwrap_or(f64::INFINITY) + queue.tie_tolerance()
        }),
        backlog: Lanes::default(),
        total_wait: Lanes::default(),
        blocked: Lanes::default(),
    };
    let is_plain = queues
        .iter()
        .all(|queue| queue.parameters().service.is_constant() && !queue.is_limited());
    let (times, sizes) = (
        trace.times(),
        trace.sizes().map_or(&[][..], |(_, sizes)| sizes),
    );
    let stride = times.len().div_ceil(SAMPLED_WAITS);
    let mut samples: Vec<[f32; LANES]> = Vec::with_capacity(times.len() / stride + 64);
    let (mut index, mut weyl) = (0, 0_u32);
    loop {
        samples.push(to_array(state.backlog).map(|wait| wait as f32));
        if index == times.len() - 1 {
            break;
        }
        // Uneven strides, so that a periodic trace is not sampled at one point of its period.
        weyl = weyl.wrapping_add(0x9e37_79b9);
        let next = (index + 1 + ((u64::from(weyl) * (2 * stride as u64 - 1)) >> 32) as usize)
            .min(times.len() - 1);
        match is_plain {
            true => state.run::<true>(&times[index..=next], &[]),
            false => state.run::<false>(&times[index..=next], sizes.get(index..).unwrap_or(&[])),
        }
        index = next;
    }
    state.offer::<false>(sizes.last().copied().map_or(0.0, f64::from), 0.0);

    let (count, [total_wait, blocked]) = (
        times.len() as f64,
        [state.total_wait, state.blocked].map(to_array),
    );
    let result = |(lane, (queue, longest)): (usize, (&Queue, _))| {
        let unit = queue.mean_service() * 1e9;
        CoarseResult {
            mean: total_wait[lane] / (count - blocked[lane]).max(1.0) / unit,
            quantiles: quantiles(&samples, lane, longest).map(|wait| f64::from(wait) / unit),
            loss: blocked[lane] / count,
        }
    };
    let lanes = queues.iter().zip(longest_waits(&samples, queues.len()));
    lanes.enumerate().map(result).collect()
}

/// About the longest eighth of the waits in each of the first `lanes`, which is all that the
/// quantiles need. They are given as bit patterns, which sort as non-negative floats do.
fn longest_waits(samples: &[[f32; LANES]], lanes: usize) -> Vec<Vec<u32>> {
    const CHUNK: usize = 256;
    let threshold = |lane| {
        let mut subsample: Vec<u32> = bits(samples.iter().step_by(61), lane).collect();
        let rank = subsample.len() * 7 / 8;
        *subsample.select_nth_unstable(rank).1
    };
    let thresholds: Vec<u32> = (0..lanes).map(threshold).collect();
    let (mut longest, mut kept) = (vec![Vec::new(); lanes], [0; CHUNK]);
    // All lanes read a chunk while it is in the fastest cache.
    for chunk in samples.chunks(CHUNK) {
        for (lane, (longest, &threshold)) in longest.iter_mut().zip(&thresholds).enumerate() {
            let mut passed = 0;
            for wait in bits(chunk.iter(), lane) {
                kept[passed] = wait;
                passed += usize::from(wait >= threshold);
            }
            longest.extend_from_slice(&kept[..passed]);
        }
    }
    longest
}

fn bits<'a>(
    samples: impl Iterator<Item = &'a [f32; LANES]>,
    lane: usize,
) -> impl Iterator<Item = u32> {
    samples.map(move |waits| waits[lane].to_bits())
}

/// A lane's quantiles, from its `longest` waits if those are enough and otherwise from all.
fn quantiles(samples: &[[f32; LANES]], lane: usize, mut longest: Vec<u32>) -> [f32; 3] {
    let above =
        COARSE_TAILS.map(|tail| ((tail * samples.len() as f64) as usize).min(samples.len() - 1));
    if longest.len() <= above[0] {
        longest = bits(samples.iter(), lane).collect();
    }
    let mut upper = &mut longest[..];
    above.map(|above| {
        // Each selection leaves the next one only the waits above it to look at.
        let rank = upper.len() - 1 - above;
        upper.select_nth_unstable(rank);
        upper = &mut std::mem::take(&mut upper)[rank..];
        f32::from_bits(upper[0])
    })
}
