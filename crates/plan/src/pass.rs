//! One pass of drawn jobs through a first-come, first-served queue whose capacity changes.
//!
//! A plan makes hundreds of passes over the same jobs, so this is a recursion over the servers'
//! finishing times. The queue crate's event simulator is its test oracle. When capacity steps down,
//! busy servers finish, and no job starts until fewer are busy than it allows. A job keeps the rate
//! at which it started.

use std::hint::select_unpredictable;

use burstlab_numeric::tournament::{Tournament, later};
use burstlab_queue::{Outcome, QueueSpec};

use crate::jobs::Stream;
use crate::queue::OpenQueue;

/// Of a mean service time. Work is kept to seven digits, so shorter differences are ties.
const TIE_TOLERANCE: f64 = 1e-5;

/// A capacity from some time on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub start: f64,
    pub capacity: f64,
}

/// The steps of a capacity that never changes.
pub(crate) fn constant(capacity: f64) -> [Step; 1] {
    [Step {
        start: 0.0,
        capacity,
    }]
}

/// Reports each job's index and outcome in order, from an empty queue. The first step applies from
/// the start, and the last for ever, so its capacity must not be 0.
pub(crate) fn pass(
    queue: &OpenQueue,
    stream: Stream,
    steps: &[Step],
    mut report: impl FnMut(usize, Outcome),
) {
    // A new field does not compile until it is handled here. The service and the patience have
    // been drawn, and the rest is asked of `queue`.
    let QueueSpec {
        service: _,
        capacity: job_limit,
        buffer: _,
        servers: _,
        patience: _,
        schedule: _,
    } = queue.spec;
    let (jobs, slowness) = (stream.jobs, stream.speed.recip());
    if let [only] = steps
        && !queue.spec.is_always_stable()
    {
        return pass_serving_all(queue.servers_and_pace(only.capacity), stream, report);
    }
    let (times, work) = (jobs.times(), jobs.work());
    let (mut next_step, mut next_change) = (0, 0.0);
    let (mut servers, mut pace, mut work_limit, mut tolerance) = (0, 0.0, f64::INFINITY, 0.0);
    // When each server that has been used finishes, and when each job in the system leaves.
    let (mut finishing, mut leaving) = (Tournament::default(), Tournament::default());
    // No server is free before this.
    let mut earliest = 0.0_f64;
    for index in stream.indices() {
        let arrival = times.at(index) * slowness;
        if let Some(limit) = job_limit {
            while leaving.first() <= arrival + tolerance {
                leaving.pop();
            }
            if leaving.len() >= limit as usize {
                report(index, Outcome::Blocked);
                continue;
            }
        }
        earliest = later(earliest, arrival);
        loop {
            while earliest >= next_change {
                (servers, pace) = queue.servers_and_pace(steps[next_step].capacity);
                (work_limit, tolerance) = (
                    queue.work_limit(pace),
                    TIE_TOLERANCE * jobs.mean_work * pace,
                );
                next_step += 1;
                next_change = steps
                    .get(next_step)
                    .map_or(f64::INFINITY, |step| step.start);
            }
            if finishing.len() < servers {
                break;
            }
            if finishing.first() >= next_change {
                earliest = next_change;
                continue;
            }
            earliest = later(earliest, finishing.first());
            if finishing.len() == servers {
                break;
            }
            finishing.pop();
        }
        let wait = if earliest - arrival > tolerance {
            earliest - arrival
        } else {
            0.0
        };
        let service = f64::from(work[index]) * pace;
        let patience = jobs
            .patience
            .get(index)
            .map_or(f64::INFINITY, |&it| it.into());
        let (outcome, leaves) = if wait + service > work_limit + tolerance {
            (Outcome::Blocked, arrival)
        } else if wait > patience + tolerance {
            (Outcome::Abandoned, arrival + patience)
        } else {
            match finishing.len() < servers {
                true => finishing.push(earliest + service),
                false => finishing.replace_first(earliest + service),
            }
            (Outcome::Served { wait, service }, earliest + service)
        };
        if job_limit.is_some() {
            leaving.push(leaves);
        }
        report(index, outcome);
    }
}

/// The usual case, with less to decide for each job: a constant capacity, no limit and no patience.
fn pass_serving_all(
    (servers, pace): (usize, f64),
    stream: Stream,
    mut report: impl FnMut(usize, Outcome),
) {
    let (jobs, slowness) = (stream.jobs, stream.speed.recip());
    let (times, tolerance) = (jobs.times(), TIE_TOLERANCE * jobs.mean_work * pace);
    let mut finishing = Tournament::default();
    (0..servers.min(stream.indices().len())).for_each(|_| finishing.push(0.0));
    for (index, &work) in stream.indices().zip(&jobs.work()[stream.indices()]) {
        let (arrival, service) = (times.at(index) * slowness, f64::from(work) * pace);
        let start = later(arrival, finishing.first());
        finishing.replace_first(start + service);
        let wait = select_unpredictable(start - arrival > tolerance, start - arrival, 0.0);
        report(index, Outcome::Served { wait, service });
    }
}
