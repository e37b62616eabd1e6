//! One trace through many single-server queues in one pass, a queue to a SIMD lane.

use wide::{CmpLe, f64x2};

use crate::station::Timing;
use crate::{COARSE_TAILS, CoarseResult, Demand, Queue, QueueError, QueueSpec};
use burstlab_trace::Trace;

const LANES: usize = 8;
/// Quantiles are read from about this many waits, spread evenly over the trace.
const SAMPLED_WAITS: usize = 131_072;

type Lanes = [f64x2; LANES / 2];

fn one_by_one(lanes: Lanes) -> [f64; LANES] {
    std::array::from_fn(|lane| lanes[lane / 2].to_array()[lane % 2])
}

/// Queues of one server whose service is constant or follows the size. Means and losses are exact.
pub fn sweep(trace: &Trace, queues: &[QueueSpec]) -> Result<Vec<CoarseResult>, QueueError> {
    let demand = Demand::from(trace);
    let stations: Vec<Queue> = queues
        .iter()
        .map(|queue| Queue::new(queue, demand))
        .collect::<Result<_, _>>()?;
    if stations.iter().any(|station| {
        station.has_random_service() || station.servers > 1 || station.job_limit.is_some()
    }) {
        return Err(QueueError::Unsolvable(
            "a sweep takes one server whose work the trace fixes".to_owned(),
        ));
    }
    Ok(stations
        .chunks(LANES)
        .flat_map(|stations| sweep_lanes(trace, stations))
        .collect())
}

/// In nanoseconds.
struct Backlogs {
    fixed: Lanes,
    per_size: Lanes,
    limit: Lanes,
    backlog: Lanes,
    waited: Lanes,
    lost: Lanes,
}

impl Backlogs {
    /// The general form costs twice the plain one, so each is compiled on its own.
    #[inline(always)]
    fn offer<const PLAIN: bool>(&mut self, size: f64, gap: f64) {
        for pair in 0..LANES / 2 {
            let (mut wait, mut service) = (self.backlog[pair], self.fixed[pair]);
            if !PLAIN {
                service += self.per_size[pair] * size;
                let admitted = (wait + service).cmp_le(self.limit[pair]);
                self.lost[pair] += !admitted & f64x2::ONE;
                (wait, service) = (admitted & wait, admitted & service);
            }
            self.waited[pair] += wait;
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

fn sweep_lanes(trace: &Trace, stations: &[Queue]) -> Vec<CoarseResult> {
    let lanes = |of: &dyn Fn(&Queue) -> f64| {
        std::array::from_fn(|pair| {
            f64x2::new([0, 1].map(|one| stations.get(2 * pair + one).map_or(0.0, of) * 1e9))
        })
    };
    let mut state = Backlogs {
        fixed: lanes(&|station| {
            if station.has_constant_service() {
                station.mean_service
            } else {
                0.0
            }
        }),
        per_size: lanes(&|station| {
            if let Timing::PerSize(seconds) = station.timing {
                seconds
            } else {
                0.0
            }
        }),
        limit: lanes(&|station| station.work_limit.unwrap_or(f64::INFINITY) + station.instant),
        backlog: Lanes::default(),
        waited: Lanes::default(),
        lost: Lanes::default(),
    };
    let is_plain = stations
        .iter()
        .all(|station| station.has_constant_service() && !station.is_limited());
    let (times, sizes) = (
        trace.times(),
        trace.sizes().map_or(&[][..], |(_, sizes)| sizes),
    );
    let stride = times.len().div_ceil(SAMPLED_WAITS);
    let mut samples: Vec<[f32; LANES]> = Vec::with_capacity(times.len() / stride + 64);
    let (mut index, mut turn) = (0, 0_u32);
    loop {
        samples.push(one_by_one(state.backlog).map(|wait| wait as f32));
        if index == times.len() - 1 {
            break;
        }
        // Uneven strides, so that a periodic trace is not sampled at one point of its period.
        turn = turn.wrapping_add(0x9e37_79b9);
        let next = (index + 1 + ((u64::from(turn) * (2 * stride as u64 - 1)) >> 32) as usize)
            .min(times.len() - 1);
        match is_plain {
            true => state.run::<true>(&times[index..=next], &[]),
            false => state.run::<false>(&times[index..=next], sizes.get(index..).unwrap_or(&[])),
        }
        index = next;
    }
    state.offer::<false>(sizes.last().copied().map_or(0.0, f64::from), 0.0);

    let (count, [waited, lost]) = (
        times.len() as f64,
        [state.waited, state.lost].map(one_by_one),
    );
    let sketch = |(lane, (station, longest)): (usize, (&Queue, _))| {
        let unit = station.mean_service * 1e9;
        CoarseResult {
            mean: waited[lane] / (count - lost[lane]).max(1.0) / unit,
            quantiles: quantiles(&samples, lane, longest).map(|wait| f64::from(wait) / unit),
            loss: lost[lane] / count,
        }
    };
    let lanes = stations.iter().zip(longest(&samples));
    lanes.enumerate().map(sketch).collect()
}

/// Each lane's waits that reach a bar, which a glance at some of them sets so that an eighth do.
/// Waits are not negative, so their bits sort as they do.
fn longest(samples: &[[f32; LANES]]) -> [Vec<u32>; LANES] {
    const CHUNK: usize = 256;
    let bars: [u32; LANES] = std::array::from_fn(|lane| {
        let mut glance: Vec<u32> = bits(samples.iter().step_by(61), lane).collect();
        let rank = glance.len() * 7 / 8;
        *glance.select_nth_unstable(rank).1
    });
    let (mut longest, mut kept) = (<[Vec<u32>; LANES]>::default(), [0; CHUNK]);
    // All lanes read a chunk while it is in the fastest cache.
    for chunk in samples.chunks(CHUNK) {
        for (lane, longest) in longest.iter_mut().enumerate() {
            let mut passed = 0;
            for wait in bits(chunk.iter(), lane) {
                kept[passed] = wait;
                passed += usize::from(wait >= bars[lane]);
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

/// Only the longest waits are ranked, if there are enough of them.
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
