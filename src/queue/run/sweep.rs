//! One trace through many single-server queues in one pass, a queue to a SIMD lane.

use crate::queue::station::Timing;
use crate::queue::{Demand, Queue, QueueError, SKETCHED_TAILS, Sketch, Station};
use crate::trace::Trace;

const LANES: usize = 8;
/// Quantiles are read from about this many waits, spread evenly over the trace.
const SAMPLED_WAITS: usize = 131_072;

type Lanes = [f64; LANES];

/// Queues of one server whose service is constant or follows the size. Means and losses are exact.
pub fn sweep(trace: &Trace, queues: &[Queue]) -> Result<Vec<Sketch>, QueueError> {
    let demand = Demand::from(trace);
    let stations: Vec<Station> = queues
        .iter()
        .map(|queue| Station::new(queue, demand))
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
    #[inline]
    fn offer<const PLAIN: bool>(&mut self, size: f64, gap: f64) {
        for lane in 0..LANES {
            let wait = self.backlog[lane];
            let service = if PLAIN {
                self.fixed[lane]
            } else {
                self.fixed[lane] + self.per_size[lane] * size
            };
            let admitted = PLAIN || wait + service <= self.limit[lane];
            self.waited[lane] += if admitted { wait } else { 0.0 };
            if !PLAIN {
                self.lost[lane] += if admitted { 0.0 } else { 1.0 };
            }
            let left = wait + (if admitted { service } else { 0.0 } - gap);
            self.backlog[lane] = if left > 0.0 { left } else { 0.0 };
        }
    }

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

fn sweep_lanes(trace: &Trace, stations: &[Station]) -> Vec<Sketch> {
    let lanes = |of: &dyn Fn(&Station) -> f64| {
        std::array::from_fn(|lane| stations.get(lane).map_or(0.0, of) * 1e9)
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
        backlog: [0.0; LANES],
        waited: [0.0; LANES],
        lost: [0.0; LANES],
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
        samples.push(state.backlog.map(|wait| wait as f32));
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

    let count = times.len() as f64;
    let sketch = |(lane, station): (usize, &Station)| {
        let unit = station.mean_service * 1e9;
        Sketch {
            mean: state.waited[lane] / (count - state.lost[lane]).max(1.0) / unit,
            quantiles: quantiles(&samples, lane).map(|wait| f64::from(wait) / unit),
            loss: state.lost[lane] / count,
        }
    };
    stations.iter().enumerate().map(sketch).collect()
}

/// Only the longest waits are ranked, where a glance at some of them finds a bar that enough pass.
fn quantiles(samples: &[[f32; LANES]], lane: usize) -> [f32; 3] {
    // Waits are not negative, so their bits sort as they do.
    let waits = || samples.iter().map(|waits| waits[lane].to_bits());
    let above =
        SKETCHED_TAILS.map(|tail| ((tail * samples.len() as f64) as usize).min(samples.len() - 1));
    let mut glance: Vec<u32> = waits().step_by(61).collect();
    let rank = glance.len() * 7 / 8;
    let bar = *glance.select_nth_unstable(rank).1;
    let (mut longest, mut passed) = (vec![0; samples.len() + 1], 0);
    for wait in waits() {
        longest[passed] = wait;
        passed += usize::from(wait >= bar);
    }
    longest.truncate(passed);
    if passed <= above[0] {
        longest = waits().collect();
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
