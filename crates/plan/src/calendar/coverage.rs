//! The time that a trace observed, cut at each quarter of an hour on its local clock.

use std::ops::Range;

use burstlab_model::DAY;
use burstlab_trace::LocalClock;

use crate::times::Times;

/// The rate is estimated for this many equal steps of a day.
pub const STEPS: usize = 96;
pub const STEP: f64 = DAY / STEPS as f64;

/// Observed time within one step of one day.
pub struct Segment {
    /// Seconds after the first arrival.
    pub span: Range<f64>,
    /// Local days since a Monday, as [`LocalClock`] counts them.
    pub day: i64,
    pub step: usize,
}

impl Segment {
    /// Local seconds at the middle of its step.
    pub fn local(&self) -> f64 {
        self.day as f64 * DAY + (self.step as f64 + 0.5) * STEP
    }
}

/// From the first arrival to the last, less the `unobserved` spans, which are in order of their
/// starts and may overlap.
pub fn segments(clock: &LocalClock, duration: f64, unobserved: &[Range<f64>]) -> Vec<Segment> {
    let (mut segments, mut now, mut gaps) = (Vec::new(), 0.0, unobserved.iter().peekable());
    while now < duration {
        if let Some(gap) = gaps.next_if(|gap| gap.start <= now) {
            now = now.max(gap.end);
            continue;
        }
        // The margin keeps a time that rounding left just short of a boundary out of the old step.
        let local = clock.local(now + 1e-3) - 1e-3;
        let steps = ((local + 1e-3) / STEP).floor();
        let next_gap = gaps.peek().map_or(duration, |gap| gap.start.min(duration));
        let end = (now + (steps + 1.0) * STEP - local).min(next_gap);
        segments.push(Segment {
            span: now..end,
            day: (steps as i64).div_euclid(STEPS as i64),
            step: (steps as i64).rem_euclid(STEPS as i64) as usize,
        });
        now = end;
    }
    segments
}

/// The indices of the arrivals in each segment. One at the very end of observed time, as the last
/// before a gap is, belongs to the segment that ends there.
pub fn arrivals_in(segments: &[Segment], times: Times) -> Vec<Range<usize>> {
    let mut first = 0;
    let range = |(index, segment): (usize, &Segment)| {
        let end = segment.span.end;
        let next = segments
            .get(index + 1)
            .map_or(f64::INFINITY, |it| it.span.start);
        let start = first;
        first = times
            .count_while(|time| time < end || time < next)
            .max(start);
        start..first
    };
    segments.iter().enumerate().map(range).collect()
}
