//! Recursions that give each job's wait as it arrives: Lindley's for one server, and Kiefer and
//! Wolfowitz's for several.
//!
//! They rest on first come, first served, where nothing after a job's arrival can change its wait.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::job::{Job, JobRecord, Outcome};
use super::open_pool::OpenPool;
use crate::queue::{Parameters, Queue};

/// A limit on work takes a sum over the servers at each arrival. The event simulator needs none:
/// it takes 1.4 times as long with 8 servers, and a sixth as long with 1,000.
const MAX_SERVERS_WITH_WORK_LIMIT: usize = 64;

/// Whether [`run`] takes the queue.
pub(crate) fn supports(queue: &Queue, counts_jobs: bool) -> bool {
    let Parameters {
        service: _,
        servers,
        job_limit,
        work_limit,
        patience,
        staffing,
    } = queue.parameters();
    match patience.is_some() || staffing.is_some() {
        true => !counts_jobs && job_limit.is_none() && work_limit.is_none(),
        false => *servers <= MAX_SERVERS_WITH_WORK_LIMIT || work_limit.is_none(),
    }
}

/// Passes the jobs through a queue that starts empty, and reports them in order of arrival.
/// Counting the jobs that each one finds is slower, so it is done for sure only if `counts_jobs`.
#[inline]
pub(crate) fn run(
    queue: &Queue,
    counts_jobs: bool,
    jobs: impl Iterator<Item = Job>,
    mut report: impl FnMut(JobRecord),
) {
    let Parameters {
        servers,
        job_limit,
        work_limit,
        ref patience,
        ref staffing,
        ..
    } = *queue.parameters();
    let tolerance = queue.tie_tolerance();
    let work_limit = work_limit.map_or(f64::INFINITY, |limit| limit + tolerance);
    let mut lindley = Lindley {
        tolerance,
        work_limit,
        backlog: 0.0,
    };
    let is_plain =
        !counts_jobs && job_limit.is_none() && (servers == 1 || work_limit.is_infinite());
    let is_pool = servers > 1 || patience.is_some() || staffing.is_some();
    let mut open_pool = (is_plain && is_pool).then(|| OpenPool::new(queue));
    let mut pool = (!is_plain).then(|| KieferWolfowitz {
        tolerance,
        work_limit,
        job_limit: job_limit.unwrap_or(usize::MAX),
        servers,
        now: 0.0,
        busy_until: TimeHeap::new(),
        departures: TimeHeap::new(),
    });
    // One loop for all, so that `jobs` and `report` have one call each and are inlined.
    for (number, job) in (0..).zip(jobs) {
        let Job { service, gap, .. } = job;
        let served = |wait: Option<f64>| {
            wait.map_or(Outcome::Blocked, |wait| Outcome::Served { wait, service })
        };
        let (found, outcome) = match (&mut open_pool, &mut pool) {
            (None, None) => (None, served(lindley.offer(service, gap))),
            (Some(pool), _) => (None, pool.offer(job)),
            (_, Some(pool)) => (
                Some(pool.departures.len()),
                served(pool.offer(service, gap)),
            ),
        };
        report(JobRecord {
            number,
            found,
            outcome,
        });
    }
}

/// One server, whose unfinished work is its whole state: W′ = max(0, W + service − gap).
struct Lindley {
    tolerance: f64,
    work_limit: f64,
    backlog: f64,
}

impl Lindley {
    /// Offers a job, then lets `gap` pass. Gives the job's wait, unless it was blocked.
    #[inline]
    fn offer(&mut self, service: f64, gap: f64) -> Option<f64> {
        let wait = self.backlog;
        let admitted = wait + service <= self.work_limit;
        let left = wait + if admitted { service - gap } else { -gap };
        self.backlog = if left > self.tolerance { left } else { 0.0 };
        admitted.then_some(wait)
    }
}

/// Times, earliest first, as their bit patterns. Those sort as non-negative floats do.
type TimeHeap = BinaryHeap<Reverse<u64>>;

/// Any number of servers, with limits. Each job joins the one that will be free first.
struct KieferWolfowitz {
    tolerance: f64,
    work_limit: f64,
    job_limit: usize,
    servers: usize,
    /// Restarts at 0 whenever the system empties, which keeps its digits.
    now: f64,
    /// When each busy server will have finished all that it was given.
    busy_until: TimeHeap,
    /// When each job in the system will leave.
    departures: TimeHeap,
}

impl KieferWolfowitz {
    /// As [`Lindley::offer`].
    fn offer(&mut self, service: f64, gap: f64) -> Option<f64> {
        let admitted = self.departures.len() < self.job_limit
            && (self.work_limit.is_infinite() || self.work() + service <= self.work_limit);
        let wait = admitted.then(|| self.admit(service));
        self.advance(gap);
        wait
    }

    fn work(&self) -> f64 {
        self.busy_until
            .iter()
            .map(|until| f64::from_bits(until.0) - self.now)
            .sum()
    }

    fn admit(&mut self, service: f64) -> f64 {
        let start = match self.busy_until.len() < self.servers {
            true => self.now,
            false => self
                .busy_until
                .pop()
                .map_or(self.now, |first| f64::from_bits(first.0)),
        };
        let end = Reverse((start + service).to_bits());
        self.busy_until.push(end);
        self.departures.push(end);
        start - self.now
    }

    fn advance(&mut self, gap: f64) {
        self.now += gap;
        let passed = (self.now + self.tolerance).to_bits();
        for heap in [&mut self.busy_until, &mut self.departures] {
            while heap.peek().is_some_and(|first| first.0 <= passed) {
                heap.pop();
            }
        }
        if self.departures.is_empty() {
            self.now = 0.0;
        }
    }
}
