//! Reasons to doubt an answer: how the trace differs from itself, and what it cannot show.

use burstlab_fit::ErrorFactor;
use burstlab_queue::QueueResult;
use burstlab_stats::{Measurements, Summary, counts_per_interval};

/// Beyond either of these, a model should not be relied on.
const POOR: ErrorFactor = ErrorFactor {
    typical: 1.5,
    worst: 2.5,
};
/// A trace shows a probability only if it holds this many of the events.
pub const MIN_EVENTS: f64 = 10.0;

/// Whether a model with this error should not be relied on.
pub fn is_poor(error: ErrorFactor) -> bool {
    !error.is_within(POOR)
}

/// A change of rate that stationary models take for chance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Drift {
    /// The arrivals in the quietest four hours of the day over those in the busiest.
    DailyCycle { trough_over_peak: f64 },
    /// The lowest and highest arrivals a second in the trace's quarters.
    Trend { rates: [f64; 2] },
}

impl Drift {
    pub(crate) fn of(measurements: &Measurements) -> Option<Self> {
        Self::daily_cycle(measurements).or_else(|| Self::trend(measurements))
    }

    fn daily_cycle(measurements: &Measurements) -> Option<Self> {
        const DAY: f64 = 86_400.0;
        let summary = measurements.summary();
        if !(1.9..1e4).contains(&(summary.duration / DAY)) {
            return None;
        }
        let counts = counts_per_interval(measurements.trace(), DAY / 6.0);
        let days = counts.as_chunks::<6>().0;
        let by_time_of_day: [f64; 6] =
            std::array::from_fn(|part| days.iter().map(|day| f64::from(day[part])).sum());
        let [trough, peak] = notable_extremes(&by_time_of_day, summary.scv)?;
        // One large burst is no cycle, so the difference must remain without the day that has most of it.
        let differences = days
            .iter()
            .map(|day| f64::from(day[peak]) - f64::from(day[trough]));
        let largest = differences.clone().fold(0.0, f64::max);
        let recurs = days.len() == 1 || largest < 0.8 * differences.sum::<f64>();
        recurs.then(|| Self::DailyCycle {
            trough_over_peak: by_time_of_day[trough] / by_time_of_day[peak],
        })
    }

    fn trend(measurements: &Measurements) -> Option<Self> {
        let (times, summary) = (measurements.trace().times(), measurements.summary());
        let span = times[times.len() - 1].abs_diff(times[0]) as f64;
        let up_to = |quarter: usize| {
            times[1..].partition_point(|time| {
                time.abs_diff(times[0]) as f64 <= span * quarter as f64 / 4.0
            })
        };
        let ends = [0, up_to(1), up_to(2), up_to(3), up_to(4)];
        let quarters: [f64; 4] = std::array::from_fn(|at| (ends[at + 1] - ends[at]) as f64);
        let extremes = notable_extremes(&quarters, summary.scv)?;
        let rates = extremes.map(|quarter| 4.0 * quarters[quarter] / summary.duration);
        Some(Self::Trend { rates })
    }
}

/// The indices of the smallest and the largest count, if they differ by more than chance allows.
fn notable_extremes(counts: &[f64], scv: f64) -> Option<[usize; 2]> {
    const NOTABLE_RATIO: f64 = 1.3;
    // A swing as deep as this is itself what makes the gaps' SCV large, through the long gaps of
    // its quiet part. Taking that for chance would hide just the deepest swings.
    const DEEP_RATIO: f64 = 4.0;
    const MAX_SCV_OF_DEEP_SWING: f64 = 10.0;
    let by_count = |a: &usize, b: &usize| counts[*a].total_cmp(&counts[*b]);
    let extremes = [
        (0..counts.len()).min_by(by_count)?,
        (0..counts.len()).max_by(by_count)?,
    ];
    let [min, max] = extremes.map(|index| counts[index]);
    let scv = match max > DEEP_RATIO * min {
        true => scv.min(MAX_SCV_OF_DEEP_SWING),
        false => scv,
    };
    // Five standard deviations of the difference, were the gaps independent.
    let is_significant = max - min > 5.0 * ((max + min) * scv.max(1.0)).sqrt();
    (is_significant && max > NOTABLE_RATIO * min).then_some(extremes)
}

/// A clock whose ticks are long enough that many arrivals share one.
#[derive(Clone, Copy, Debug)]
pub struct CoarseClock {
    tick: f64,
    /// The shortest gap that counts as one tick.
    min_tick: f64,
    tie_share: f64,
}

impl CoarseClock {
    pub fn of(measurements: &Measurements) -> Option<Self> {
        let total = measurements.trace().gaps().len() as f64;
        let (ties, rest) =
            (measurements.bins().bins().split_first()).filter(|(first, _)| first.max == 0.0)?;
        // Stray short gaps, as when a coarse clock is printed with more digits, do not set the tick.
        let mut seen = 0.0;
        let tick = rest.iter().find(|bin| {
            seen += bin.weight;
            seen > 0.2 * (total - ties.weight)
        })?;
        let is_lattice = tick.max - tick.min < 0.02 * tick.max;
        (is_lattice && ties.weight > 0.01 * total).then(|| Self {
            tick: tick.mean,
            min_tick: tick.min,
            tie_share: ties.weight / total,
        })
    }
}

/// Why a trace says less about the queue that was asked than it seems to. Times are seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReplayCaveat {
    /// Arrivals in one tick of the clock queue as if they had come together.
    CoarseClock {
        tick: f64,
        mean_service: f64,
        tie_share: f64,
    },
    FewArrivals {
        arrivals: usize,
        advised: usize,
    },
    /// Draining the largest backlog takes so much of the trace that it holds few such episodes.
    TooShort {
        load: f64,
        draining: f64,
        duration: f64,
        advised: f64,
    },
}

impl ReplayCaveat {
    pub(crate) fn all(
        summary: &Summary,
        clock: Option<CoarseClock>,
        replay: &QueueResult,
    ) -> Vec<Self> {
        let clock = clock.filter(|clock| clock.min_tick > replay.mean_service);
        let clock = clock.map(|clock| Self::CoarseClock {
            tick: clock.tick,
            mean_service: replay.mean_service,
            tie_share: clock.tie_share,
        });
        clock
            .into_iter()
            .chain(Self::of_length(summary, replay))
            .collect()
    }

    fn of_length(summary: &Summary, replay: &QueueResult) -> Option<Self> {
        const MIN_ARRIVALS: usize = 1000;
        const MAX_DRAINING_SHARE: f64 = 0.05;
        let &Summary {
            arrivals, duration, ..
        } = summary;
        if arrivals < MIN_ARRIVALS {
            let advised = 10 * MIN_ARRIVALS;
            return Some(Self::FewArrivals { arrivals, advised });
        }
        let load = replay.load;
        let draining = replay.tail.last()?.at / (1.0 - load);
        let is_too_short =
            load < 1.0 && replay.loss == 0.0 && draining > MAX_DRAINING_SHARE * duration;
        is_too_short.then_some(Self::TooShort {
            load,
            draining,
            duration,
            advised: draining / MAX_DRAINING_SHARE,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstlab_trace::Trace;

    /// Of a trace with these numbers of arrivals, evenly spread, in periods of this many seconds.
    fn drift(counts: &[usize], period: f64) -> Option<Drift> {
        let gaps = (counts.iter()).flat_map(|&count| vec![period / count as f64; count]);
        Drift::of(&Measurements::new(Trace::from_gaps(gaps).unwrap()))
    }

    #[test]
    fn a_deep_swing_is_not_taken_for_chance() {
        let Some(Drift::Trend { rates }) = drift(&[8, 4, 10, 8130], 100.0) else {
            panic!("no trend");
        };
        assert!(rates[0] < 0.051 && rates[1] > 81.0, "{rates:?}");
        // Eleven calls at night against 8,415 by day.
        let days = [1, 1, 765, 765, 1, 1].repeat(11);
        let Some(Drift::DailyCycle { trough_over_peak }) = drift(&days, 14_400.0) else {
            panic!("no cycle");
        };
        assert!(trough_over_peak < 0.002);
    }

    #[test]
    fn one_burst_is_no_daily_cycle_and_a_few_arrivals_are_no_trend() {
        let mut days = [20; 30];
        days[8] = 5000;
        assert!(matches!(drift(&days, 14_400.0), Some(Drift::Trend { .. })));
        assert_eq!(drift(&[3, 12, 2, 14], 100.0), None);
    }
}
