//! A plan made from the earlier part of a trace alone, and replayed on the later part.

use burstlab_capacity::Goal;
use burstlab_model::DAY;
use burstlab_trace::Trace;

use crate::demand::Demand;
use crate::schedule::week::{Period, replay_constant};
use crate::times::Times;

/// With fewer jobs in either part, the result would be chance.
pub const MIN_PART_ARRIVALS: usize = 100;
/// A later part of less than two days is judged in this many periods.
const PERIODS: usize = 8;

/// The earlier and the later part. The earlier is half of the time, cut down to whole weeks or days
/// if it has any, so that each weekday or hour counts equally. None if either has too few jobs.
pub(crate) fn split(trace: &Trace) -> Option<[Trace; 2]> {
    // A month of calls starts a few seconds after midnight, and is no shorter for it.
    let half = trace.duration() / 2.0;
    let whole = |unit: f64| Some((half / unit + 0.02).floor() * unit).filter(|&time| time > 0.0);
    let end = whole(7.0 * DAY).or(whole(DAY)).unwrap_or(half);
    let (first, all) = (
        Times::of(trace).count_while(|time| time < end),
        trace.arrivals(),
    );
    let parts = [trace.slice(0..first).ok()?, trace.slice(first..all).ok()?];
    parts
        .iter()
        .all(|part| part.arrivals() >= MIN_PART_ARRIVALS)
        .then_some(parts)
}

/// What a constant capacity achieves on each day, or in each eighth of a shorter trace.
pub(crate) fn judge_constant(later: &Demand, goal: Goal, capacity: f64) -> Vec<Period> {
    let (clock, duration) = (&later.clock, later.duration());
    let starts: Vec<f64> = match duration / DAY {
        2.0..4000.0 => {
            let first = (clock.local(0.0) / DAY).floor();
            let midnights = (1..).map(|day| clock.elapsed((first + f64::from(day)) * DAY));
            [0.0]
                .into_iter()
                .chain(midnights.take_while(|&time| time <= duration))
                .collect()
        }
        _ => (0..PERIODS)
            .map(|index| duration * index as f64 / PERIODS as f64)
            .collect(),
    };
    replay_constant(later, goal, capacity, &starts)
}
