//! The waits that a trace itself logs.

use burstlab_numeric::log_spaced_integers;
use burstlab_queue::{Estimate, Point};
use burstlab_trace::Trace;
use serde::{Deserialize, Serialize};

const TAIL_POINTS: usize = 96;

/// Figures of the jobs that were served, named and defined as in a
/// [`QueueResult`](burstlab_queue::QueueResult).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RecordedWaits {
    pub served: usize,
    pub mean_wait: f64,
    pub p_wait: f64,
    pub p99_wait: f64,
    /// The share of all jobs that gave up.
    pub abandoned: f64,
    pub tail: Vec<Point>,
}

impl RecordedWaits {
    /// `None` if no served job has a recorded wait.
    pub(super) fn of(trace: &Trace) -> Option<Self> {
        let mean_wait = trace.mean_recorded_wait()?;
        let mut waits: Vec<f32> = (0..trace.arrivals())
            .filter_map(|job| served_wait(trace, job))
            .collect();
        waits.sort_unstable_by(|a, b| b.total_cmp(a));
        let served = waits.len();
        let over = |time: f32| waits.partition_point(|&wait| wait > time);
        let share_over = |time| over(time) as f64 / served as f64;
        // Ranks from both ends, to draw the shortest waits as finely as the longest.
        let delayed = over(0.0);
        let ranks = log_spaced_integers(delayed, TAIL_POINTS / 2).into_iter();
        let mut times: Vec<f32> = ranks
            .flat_map(|rank| [rank, delayed.saturating_sub(rank)])
            .filter_map(|rank| waits.get(rank).copied())
            .chain([0.0])
            .collect();
        times.sort_unstable_by(f32::total_cmp);
        times.dedup();
        let point = |time: f32| Point {
            at: time.into(),
            estimate: Estimate::exact(share_over(time)),
        };
        let tail = times.into_iter().map(point);
        Some(Self {
            served,
            mean_wait,
            p_wait: share_over(0.0),
            p99_wait: waits[served / 100].into(),
            abandoned: (trace.arrivals() - served) as f64 / trace.arrivals() as f64,
            tail: tail.filter(|point| point.estimate.value > 0.0).collect(),
        })
    }
}

/// A job's recorded wait, unless it gave up.
pub(super) fn served_wait(trace: &Trace, job: usize) -> Option<f32> {
    let gave_up = trace.gave_up().is_some_and(|gave_up| gave_up[job]);
    Some(trace.recorded_waits()?[job]).filter(|_| !gave_up)
}
