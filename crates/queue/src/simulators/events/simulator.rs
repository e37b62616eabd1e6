//! A G/G/c/K+G queue, advanced from event to event through a future-event list.
//!
//! Events that tie happen in this order: changes of a schedule, departures, abandonments, arrivals. So a job that arrives
//! as another leaves finds it gone, and one whose patience ends as a server comes free is served.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::convert::Infallible;

use super::clock::{Ticks, TimeScale};
use super::line::{Line, Place, Waiting};
use super::roster::Roster;
use crate::queue::{Parameters, Queue};
use crate::simulators::job::{Job, JobRecord, Outcome};

/// In seconds. With a schedule the clock is scaled as for a service at least this long, so that
/// gaps of years are not cut short.
const MIN_SCHEDULED_UNIT: f64 = 0.01;

/// The event simulator takes every queue: a new parameter is to be implemented here, not refused.
pub(crate) fn supports(queue: &Queue) -> Result<(), Infallible> {
    let Parameters {
        service: _,
        servers: _,
        job_limit: _,
        work_limit: _,
        patience: _,
        staffing: _,
    } = queue.parameters();
    Ok(())
}

/// Passes the jobs through a queue that starts empty, and reports each exactly once.
///
/// A job is reported as soon as its outcome is certain: when it is blocked, abandons or starts
/// service. Those served therefore come in order of arrival. Each job costs O(log n) for n
/// pending events, whatever the servers and limits.
pub(crate) fn run(queue: &Queue, jobs: impl Iterator<Item = Job>, report: impl FnMut(JobRecord)) {
    let mut simulator = Simulator::new(queue, report);
    let mut now = 0;
    for (number, job) in (0..).zip(jobs) {
        simulator.run_until(now + simulator.tolerance);
        simulator.arrive(now, number, job);
        now += simulator.scale.ticks(job.gap);
    }
    simulator.run_until(Ticks::MAX);
}

/// What is scheduled to happen. Arrivals are not: they come from the stream, already in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// The schedule changes. This is listed only while jobs wait, as nothing else can start then.
    ShiftChange,
    Departure,
    /// The patience of the job at this place ends. Nothing happens if it has started service.
    Abandonment(Place),
}

struct Simulator<'a, R> {
    scale: TimeScale,
    tolerance: Ticks,
    /// The most that may be busy when a job starts.
    servers: usize,
    roster: Option<Roster<'a>>,
    is_shift_change_listed: bool,
    job_limit: usize,
    work_limit: Ticks,
    /// The future-event list, earliest first.
    events: BinaryHeap<Reverse<(Ticks, Event)>>,
    line: Line,
    busy: usize,
    /// The sum of the times at which the jobs in service will end, modulo 2¹²⁸.
    sum_of_ends: Ticks,
    report: R,
}

impl<'a, R: FnMut(JobRecord)> Simulator<'a, R> {
    fn new(queue: &'a Queue, report: R) -> Self {
        let Parameters {
            service: _,
            servers,
            job_limit,
            work_limit,
            patience: _,
            ref staffing,
        } = *queue.parameters();
        let shortest_unit = staffing.as_ref().map_or(0.0, |_| MIN_SCHEDULED_UNIT);
        let scale = TimeScale::new(queue.mean_service().max(shortest_unit));
        let tolerance = scale.ticks(queue.tie_tolerance());
        Self {
            scale,
            tolerance,
            servers,
            roster: (staffing.as_ref()).map(|staffing| Roster::new(staffing, scale, tolerance)),
            is_shift_change_listed: false,
            job_limit: job_limit.unwrap_or(usize::MAX),
            work_limit: work_limit.map_or(Ticks::MAX, |limit| scale.ticks(limit) + tolerance),
            events: BinaryHeap::new(),
            line: Line::default(),
            busy: 0,
            sum_of_ends: 0,
            report,
        }
    }

    /// Handles every event up to and including this time.
    fn run_until(&mut self, end: Ticks) {
        while let Some(&Reverse((now, event))) = self.events.peek()
            && now <= end
        {
            self.events.pop();
            match event {
                Event::ShiftChange => {
                    self.is_shift_change_listed = false;
                    self.start_waiting_jobs(now);
                    self.list_shift_change();
                }
                Event::Departure => {
                    self.busy -= 1;
                    self.sum_of_ends = self.sum_of_ends.wrapping_sub(now);
                    self.start_waiting_jobs(now);
                }
                Event::Abandonment(place) => {
                    if let Some(job) = self.line.remove(place) {
                        self.finish(job, Outcome::Abandoned);
                    }
                }
            }
        }
    }

    fn arrive(&mut self, now: Ticks, number: u64, job: Job) {
        let Job {
            service,
            patience,
            gap: _,
        } = job;
        let job = Waiting {
            number,
            found: self.busy + self.line.len(),
            arrival: now,
            service,
            work: self.scale.ticks(service),
        };
        self.follow_schedule(now);
        if job.found >= self.job_limit || self.unfinished_work(now) + job.work > self.work_limit {
            self.finish(job, Outcome::Blocked);
        } else if self.busy < self.servers {
            self.start(now, job);
        } else {
            let place = self.line.push(job);
            self.list_shift_change();
            if patience.is_finite() {
                // Half the tolerance puts it after a departure that ties, and before an arrival.
                let deadline = now + self.scale.ticks(patience) + self.tolerance / 2;
                self.events
                    .push(Reverse((deadline, Event::Abandonment(place))));
                self.drop_stale_abandonments();
            }
        }
    }

    /// Of the jobs in service and those waiting. The wrapping cancels, as the result is small.
    fn unfinished_work(&self, now: Ticks) -> Ticks {
        let in_service = self
            .sum_of_ends
            .wrapping_sub(now.wrapping_mul(self.busy as Ticks));
        in_service + self.line.work()
    }

    fn follow_schedule(&mut self, now: Ticks) {
        if let Some(roster) = &mut self.roster {
            self.servers = roster.servers_at(now);
        }
    }

    fn list_shift_change(&mut self) {
        if let Some(roster) = &self.roster
            && !self.is_shift_change_listed
            && self.line.len() > 0
            && let Some(time) = roster.next_change()
        {
            self.events.push(Reverse((time, Event::ShiftChange)));
            self.is_shift_change_listed = true;
        }
    }

    fn start_waiting_jobs(&mut self, now: Ticks) {
        self.follow_schedule(now);
        while self.busy < self.servers
            && let Some(job) = self.line.pop()
        {
            self.start(now, job);
        }
    }

    fn start(&mut self, now: Ticks, job: Waiting) {
        let end = now + job.work;
        self.busy += 1;
        self.sum_of_ends = self.sum_of_ends.wrapping_add(end);
        self.events.push(Reverse((end, Event::Departure)));
        let wait = self.scale.seconds(now - job.arrival);
        self.finish(
            job,
            Outcome::Served {
                wait,
                service: job.service,
            },
        );
    }

    fn finish(&mut self, job: Waiting, outcome: Outcome) {
        (self.report)(JobRecord {
            number: job.number,
            found: Some(job.found),
            outcome,
        });
    }

    /// A job that starts service leaves its abandonment in the list, where with long patience they
    /// would pile up. Clearing them once they are half the list costs O(1) a job.
    fn drop_stale_abandonments(&mut self) {
        if self.events.len() > 2 * (self.busy + self.line.len()) + 64 {
            self.events.retain(|Reverse((_, event))| match event {
                Event::ShiftChange | Event::Departure => true,
                Event::Abandonment(place) => !self.line.has_passed(*place),
            });
        }
    }
}
