//! The part of a trace that a plan is made from.

use std::ops::Range;

use burstlab_model::DAY;
use burstlab_numeric::random::stream;
use burstlab_queue::{TrafficSummary, Workload, arrivals_of};
use burstlab_trace::{LocalClock, Trace, WeekFilter};

use crate::error::PlanError;
use crate::jobs::{Arrivals, Jobs};
use crate::queue::OpenQueue;
use crate::times::Times;

/// A trace's jobs as one queue sees them, with the time in which they were observed.
#[derive(Debug)]
pub struct Demand {
    pub queue: OpenQueue,
    /// One arrival for each of `jobs`.
    pub trace: Trace,
    pub summary: TrafficSummary,
    pub clock: LocalClock,
    /// What was done about jobs that gave up in the log.
    pub note: Option<String>,
    pub(crate) jobs: Jobs,
    /// Missing bins and days left out, in seconds after the first arrival.
    pub(crate) unobserved: Vec<Range<f64>>,
    /// The hours that the trace has been filtered to.
    pub(crate) hours: Option<WeekFilter>,
}

impl Demand {
    pub(crate) fn new(
        trace: &Trace,
        queue: &OpenQueue,
        hours: Option<WeekFilter>,
        excluded_days: &[i64],
        seed: u64,
    ) -> Result<Self, PlanError> {
        let workload = match excluded_days {
            [] => Workload::new(trace, &queue.spec, seed)?,
            days => Workload::new(&without_days(trace, days)?, &queue.spec, seed)?,
        };
        let Workload {
            trace,
            note,
            queue: spec,
        } = workload;
        let (summary, clock) = (TrafficSummary::from(&trace), trace.local_clock());
        let queue = OpenQueue { spec, ..*queue };
        let sizes = arrivals_of(&trace).map(|arrival| arrival.size);
        let jobs = Jobs::draw(
            &queue,
            summary,
            Arrivals::Recorded(trace.clone()),
            sizes,
            stream(seed, 0),
        )?;
        let whole_day =
            |&day: &i64| clock.elapsed(day as f64 * DAY)..clock.elapsed((day as f64 + 1.0) * DAY);
        let mut unobserved = trace.bins().map(|bins| bins.missing).unwrap_or_default();
        unobserved.extend(excluded_days.iter().map(whole_day));
        Ok(Self {
            queue,
            trace,
            summary,
            clock,
            note,
            jobs,
            unobserved,
            hours,
        })
    }

    /// Seconds from the first arrival to the last.
    pub fn duration(&self) -> f64 {
        self.trace.duration()
    }

    /// Jobs a second, over the whole span.
    pub fn arrival_rate(&self) -> f64 {
        self.summary.mean_gap.recip()
    }

    /// Seconds for servers, bits for a link, and 1 for a service rate.
    pub fn mean_work(&self) -> f64 {
        self.jobs.mean_work
    }
}

fn without_days(trace: &Trace, days: &[i64]) -> Result<Trace, PlanError> {
    let (clock, times) = (trace.local_clock(), Times::of(trace));
    let day_of = |time: f64| (clock.local(time) / DAY).floor() as i64;
    Ok(trace.filtered(|index| !days.contains(&day_of(times.at(index))))?)
}
