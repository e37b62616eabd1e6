//! From arrivals to the outcome of each job, by whichever simulator suits the queue.

use crate::method::{QueueMethod, Task, choose};
use crate::queue::Queue;
use crate::simulators::job::{Job, JobRecord};
use crate::simulators::{events, recursions};
use burstlab_model::Arrival;
use burstlab_numeric::random::Random;
use burstlab_trace::Trace;

/// Gives each arrival its service time and patience. The draws do not depend on the servers or
/// limits, so queues that differ only in those can be compared on common random numbers.
#[inline]
pub fn draw_jobs(
    queue: &Queue,
    arrivals: impl Iterator<Item = Arrival>,
    mut random: Random,
) -> impl Iterator<Item = Job> {
    let times = &queue.parameters().service;
    let patience = queue.parameters().patience.as_ref();
    let constant = times
        .is_constant()
        .then(|| times.sample(0.0, &mut random.clone()));
    arrivals.map(move |Arrival { size, gap }| Job {
        service: constant.unwrap_or_else(|| times.sample(size, &mut random)),
        patience: patience.map_or(f64::INFINITY, |it| it.sample(&mut random)),
        gap,
    })
}

/// Passes the jobs of [`draw_jobs`] through a queue that starts empty. [`JobRecord::found`] may be
/// missing unless `counts_jobs`.
#[inline]
pub fn run_jobs(
    queue: &Queue,
    counts_jobs: bool,
    arrivals: impl Iterator<Item = Arrival>,
    random: Random,
    report: impl FnMut(JobRecord),
) {
    let jobs = draw_jobs(queue, arrivals, random);
    let task = match counts_jobs {
        true => Task::CountJobs,
        false => Task::RunJobs,
    };
    match choose(task, queue) {
        (QueueMethod::Recursion, _) => recursions::run(queue, counts_jobs, jobs, report),
        _ => events::simulator::run(queue, jobs, report),
    }
}

/// The trace's jobs. The last is given a gap of 0.
pub fn arrivals_of(trace: &Trace) -> impl Iterator<Item = Arrival> + '_ {
    let sizes = trace.sizes().map_or(&[][..], |(_, sizes)| sizes);
    let arrival = |(index, gap)| Arrival {
        size: sizes.get(index).copied().map_or(0.0, f64::from),
        gap,
    };
    trace.gaps().chain([0.0]).enumerate().map(arrival)
}
