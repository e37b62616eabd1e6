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
    error.typical > POOR.typical || error.worst > POOR.worst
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
        const DAY: f64 = 86_400.0;
        const NOTABLE_RATIO: f64 = 1.3;
        let (trace, summary) = (measurements.trace(), measurements.summary());
        let extremes = |counts: &[f64]| {
            let [min, max] =
                [f64::min, f64::max].map(|pick| counts.iter().copied().reduce(pick).unwrap_or(0.0));
            // Five standard deviations of the difference, were the gaps independent.
            let is_significant = max - min > 5.0 * ((max + min) * summary.scv.max(1.0)).sqrt();
            (is_significant && max > NOTABLE_RATIO * min).then_some([min, max])
        };
        if (1.9..1e4).contains(&(summary.duration / DAY)) {
            let counts = counts_per_interval(trace, DAY / 6.0);
            let by_time_of_day: Vec<f64> = (0..6)
                .map(|part| counts.chunks_exact(6).map(|day| f64::from(day[part])).sum())
                .collect();
            if let Some([min, max]) = extremes(&by_time_of_day) {
                let trough_over_peak = min / max;
                return Some(Self::DailyCycle { trough_over_peak });
            }
        }
        let quarters = counts_per_interval(trace, summary.duration / 4.0);
        let quarters: Vec<f64> = quarters.into_iter().map(f64::from).collect();
        let rates = extremes(&quarters)?.map(|count| 4.0 * count / summary.duration);
        Some(Self::Trend { rates })
    }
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
