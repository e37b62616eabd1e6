//! Kiefer and Wolfowitz's recursion for servers that turn no job away, with patience and a schedule.

use super::job::{Job, Outcome};
use crate::queue::Queue;
use crate::schedule::staffing::Staffing;
use burstlab_numeric::tournament::{Tournament, later};

/// It does not know how many jobs are present. Times count from `origin`.
pub(super) struct OpenPool<'a> {
    staffing: Option<&'a Staffing>,
    tolerance: f64,
    /// Seconds from the first arrival.
    origin: f64,
    /// The origin moves up to the present when this is passed, which keeps the times' digits.
    max_time: f64,
    now: f64,
    /// When each server that has been used finishes. After a step down there are more than `servers`.
    finishing: Tournament,
    /// Those on duty until `shift_end`. That shift lies ahead while jobs wait for it.
    servers: usize,
    shift_end: f64,
    /// When the shift began, or when the last of the servers that it sent home finished.
    not_before: f64,
}

impl<'a> OpenPool<'a> {
    pub fn new(queue: &'a Queue) -> Self {
        let (staffing, tolerance) = (queue.parameters().staffing.as_ref(), queue.tie_tolerance());
        Self {
            staffing,
            tolerance,
            origin: 0.0,
            // Rounding then stays a thousand times below the tolerance.
            max_time: tolerance * 1e-3 / f64::EPSILON,
            now: 0.0,
            finishing: Tournament::default(),
            servers: queue.parameters().servers,
            shift_end: staffing.map_or(f64::INFINITY, |_| 0.0),
            not_before: 0.0,
        }
    }

    /// Offers a job, then lets its gap pass.
    #[inline]
    pub fn offer(&mut self, job: Job) -> Outcome {
        let wait = self.first_start() - self.now;
        let wait = if wait > self.tolerance { wait } else { 0.0 };
        // As in the event simulator, a job is served if its patience ends as a server comes free.
        let outcome = if wait > job.patience + 0.5 * self.tolerance {
            Outcome::Abandoned
        } else {
            let service = job.service;
            match self.finishing.len() < self.servers {
                true => self.finishing.push(self.now + wait + service),
                false => self.finishing.replace_first(self.now + wait + service),
            }
            Outcome::Served { wait, service }
        };
        self.now += job.gap;
        if self.now > self.max_time {
            self.move_origin();
        }
        outcome
    }

    /// When a job that arrives now can start. Its server is then an unused one, or the first to finish.
    #[inline]
    fn first_start(&mut self) -> f64 {
        loop {
            while self.finishing.len() > self.servers
                && self.finishing.first() + self.tolerance < self.shift_end
            {
                self.not_before = later(self.not_before, self.finishing.first());
                self.finishing.pop();
            }
            let mut start = later(self.now, self.not_before);
            if self.finishing.len() >= self.servers {
                start = later(start, self.finishing.first());
            }
            match self.staffing {
                Some(staffing) if start + self.tolerance >= self.shift_end => {
                    self.next_shift(staffing);
                }
                _ => return start,
            }
        }
    }

    #[cold]
    fn next_shift(&mut self, staffing: &Staffing) {
        self.not_before = self.shift_end.max(self.now);
        let tied = self.not_before + self.tolerance;
        let (servers, until) = staffing.shift_at(self.origin + tied);
        self.servers = servers as usize;
        self.shift_end = until.map_or(f64::INFINITY, |it| (it - self.origin).max(tied.next_up()));
    }

    #[cold]
    fn move_origin(&mut self) {
        let now = std::mem::take(&mut self.now);
        self.origin += now;
        self.not_before -= now;
        self.shift_end -= now;
        self.finishing.subtract(now);
    }
}
