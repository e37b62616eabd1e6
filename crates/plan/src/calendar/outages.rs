//! Silences at times that are busy in other weeks. They are far more often a hole in the log than
//! a lull, and counting them as one would lower the plan.

use std::ops::Range;

use burstlab_model::DAY;

use super::days::median;
use crate::times::Times;

const MIN_SILENCE: f64 = 1800.0;
/// A silence is an outage only if the same hours usually bring this many jobs.
const MIN_MISSING_JOBS: f64 = 100.0;

/// Spans in seconds after the first arrival, in order. `times` are the arrivals.
pub fn outages(times: Times) -> Vec<Range<f64>> {
    let silences = (1..times.len()).map(|index| times.at(index - 1)..times.at(index));
    silences
        .filter(|span| span.end - span.start >= MIN_SILENCE && is_outage(times, span))
        .collect()
}

fn is_outage(times: Times, silence: &Range<f64>) -> bool {
    let duration = times.at(times.len() - 1);
    let count = |from: f64, to: f64| {
        let earlier = times.count_while(|time| time <= from);
        times.count_while(|time| time < to).saturating_sub(earlier) as f64
    };
    let (from, to) = (silence.start, silence.end);
    // Scaled by the quieter of the days on either side, so that a quiet week's nights are not taken for outages.
    let usual = |shift: f64| {
        let [before, after] = [
            DAY.min(from).min(from + shift),
            DAY.min(duration - to).min(duration - to - shift),
        ];
        let ratio =
            |from: f64, to: f64| (count(from, to) + 1.0) / (count(from + shift, to + shift) + 1.0);
        let level = ratio(from - before, from)
            .min(ratio(to, to + after))
            .min(1.0);
        (before >= 0.0 && after >= 0.0).then(|| level * count(from + shift, to + shift))
    };
    let at_multiples = |period: f64| {
        let shifts =
            (1..=3).flat_map(|count| [-1.0, 1.0].map(|sign| sign * f64::from(count) * period));
        shifts.filter_map(usual).collect::<Vec<f64>>()
    };
    let mut others = at_multiples(7.0 * DAY);
    // With no other week to compare, a silent day may be a weekend.
    if others.is_empty() && to - from < DAY / 4.0 {
        others = at_multiples(DAY);
    }
    let is_never_silent = others.iter().all(|&jobs| jobs >= MIN_MISSING_JOBS / 2.0);
    is_never_silent && median(others).is_some_and(|jobs| jobs >= MIN_MISSING_JOBS)
}
