//! Recorded waits against replayed ones, and the verdict.

use burstlab_queue::{QueueError, QueueResult, QueueSpec, Service, Workload};
use burstlab_trace::Trace;
use serde::{Deserialize, Serialize};

use super::recorded::RecordedWaits;
use super::server_search::ServerSearch;

/// The largest error factors for [`Verdict::Explains`] and [`Verdict::Roughly`].
const MAX_CLOSE_ERROR: f64 = 1.15;
const MAX_ROUGH_ERROR: f64 = 1.5;
/// Below this correlation, the replay delays other jobs than the real system did.
const MIN_CORRELATION: f64 = 0.3;
/// Waits under this share of the mean service time may be only the cost of handing a job over.
const NEGLIGIBLE_WAIT: f64 = 0.05;
/// Shares of jobs that give up are not told apart below this.
const NEGLIGIBLE_ABANDONED: f64 = 0.01;
/// A replay in which nobody waits is off by this factor, and not by an infinite one.
const MAX_MEAN_ERROR: f64 = 1000.0;

/// The queue to hold against the recorded waits. Links store this, so every field has a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct CheckSpec {
    /// By default the jobs' own durations, with no limits.
    pub queue: QueueSpec,
    /// Whether the queue's servers give way to the number that explains the waits best. A
    /// schedule never does.
    pub find_servers: bool,
}

/// Why a trace cannot be checked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum CheckError {
    #[error("this trace has no recorded waits, so there is nothing to hold a replay against")]
    NoWaits,
    #[error("every job in this trace gave up, so it has no waits of served jobs to compare")]
    NoneServed,
    #[error("this trace has recorded waits but no durations, and a replay needs service times")]
    NoDurations,
    #[error(transparent)]
    Queue(#[from] QueueError),
}

/// How well a queue explains the recorded waits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// The error factor is at most 1.15.
    Explains,
    /// At most 1.5.
    Roughly,
    /// At most 1.5, but other jobs wait than in the log, though each has its own duration.
    Coincidence,
    /// Hardly any job waits, in the log or the replay, so more servers would fit as well.
    Inconclusive,
    DoesNotExplain,
}

/// The replay with one number of servers, against the log.
#[derive(Clone, Debug, PartialEq)]
pub struct ServerFit {
    /// Of a schedule, its most.
    pub servers: u32,
    pub is_schedule: bool,
    pub replayed: QueueResult,
    /// The largest factor, up or down, between the means, between the 99th percentiles and, for a
    /// queue with patience, between the shares that gave up.
    pub error_factor: f64,
    /// Of each job's recorded wait with its replayed one. `None` where either never varies.
    pub correlation: Option<f64>,
    pub verdict: Verdict,
}

/// A trace's recorded waits, and the replays that come nearest.
#[derive(Clone, Debug, PartialEq)]
pub struct WaitCheck {
    pub recorded: RecordedWaits,
    /// With the servers that were given, or else the best number.
    pub checked: ServerFit,
    /// Where the log is [`Verdict::Inconclusive`], the fewest that wait no longer than it does.
    pub best: ServerFit,
    /// Those two and the best's neighbours, by rising servers, with any schedule last.
    pub fits: Vec<ServerFit>,
    /// What the replay did with the jobs that gave up.
    pub note: Option<String>,
}

impl Default for CheckSpec {
    fn default() -> Self {
        Self {
            queue: Service::Speed(1.0).into(),
            find_servers: true,
        }
    }
}

/// Replays the trace and compares. `seed` matters only for random service or patience.
///
/// Under first come, first served, a job that gave up delayed nobody. So leaving such jobs out,
/// as a queue without patience does, still gives the others' true waits.
pub fn check_waits(trace: &Trace, spec: &CheckSpec, seed: u64) -> Result<WaitCheck, CheckError> {
    trace.recorded_waits().ok_or(CheckError::NoWaits)?;
    let recorded = RecordedWaits::of(trace).ok_or(CheckError::NoneServed)?;
    if matches!(spec.queue.service, Service::Speed(_)) && trace.durations().is_none() {
        return Err(CheckError::NoDurations);
    }
    let as_given = Workload::new(trace, &spec.queue, seed)?;
    let mut unscheduled = as_given.clone();
    let schedule = unscheduled.queue.schedule.take();
    let mut search = ServerSearch::new(&unscheduled, trace, seed);
    let given = (!spec.find_servers && schedule.is_none()).then_some(spec.queue.servers);
    let mean_service = search.result(given.unwrap_or(1))?.mean_service;
    let mut measure = Measure {
        recorded: &recorded,
        negligible: NEGLIGIBLE_WAIT * mean_service,
        is_inconclusive: recorded.mean_wait <= 0.0,
        follows_jobs: spec.queue.service.kind().needs_sizes().is_some(),
        compares_abandoned: spec.queue.patience.is_some() && recorded.abandoned > 0.0,
    };

    let start = search.fewest(|result| result.mean_wait <= recorded.mean_wait)?;
    let mut best = search.descend(start, |result| measure.error_factor(result))?;
    // Short waits still tell the servers if the replay delays the very same jobs.
    measure.is_inconclusive |= recorded.mean_wait.max(recorded.p99_wait) <= measure.negligible
        && !(search.correlation(best)?).is_some_and(|it| it >= MIN_CORRELATION);
    if measure.is_inconclusive {
        best = search.fewest(|result| {
            result.mean_wait <= recorded.mean_wait && result.p99_wait <= recorded.p99_wait
        })?;
    }

    let nearby = [-1, 0, 1].map(|step| search.neighbour(best, step));
    let mut counts: Vec<u32> = nearby.into_iter().flatten().chain(given).collect();
    counts.sort_unstable();
    counts.dedup();
    let mut fits = (counts.iter())
        .map(|&servers| measure.fit(&mut search, servers))
        .collect::<Result<Vec<_>, _>>()?;
    let fit_of = |servers| fits[counts.partition_point(|&count| count < servers)].clone();
    let (mut checked, best) = (fit_of(given.unwrap_or(best)), fit_of(best));
    if let Some(schedule) = schedule {
        checked = ServerFit {
            servers: schedule.servers.into_iter().max().unwrap_or(0),
            is_schedule: true,
            ..measure.fit(&mut ServerSearch::new(&as_given, trace, seed), 1)?
        };
        fits.push(checked.clone());
    }
    Ok(WaitCheck {
        checked,
        best,
        fits,
        note: as_given.note,
        recorded,
    })
}

/// How far a replay is from the log.
struct Measure<'a> {
    recorded: &'a RecordedWaits,
    /// Seconds.
    negligible: f64,
    is_inconclusive: bool,
    /// Whether each job's service comes from the log, so that the same jobs should wait.
    follows_jobs: bool,
    /// Whether jobs give up both in the queue and in the log.
    compares_abandoned: bool,
}

impl Measure<'_> {
    /// See [`ServerFit::error_factor`].
    fn error_factor(&self, replayed: &QueueResult) -> f64 {
        let recorded = self.recorded;
        // A percentile is 0 where few jobs wait, so one below the mean counts as the mean.
        let floors = match self.is_inconclusive {
            true => [self.negligible; 2],
            false => [recorded.mean_wait / MAX_MEAN_ERROR, recorded.mean_wait],
        };
        let factor = |a: f64, b: f64, floor: f64| a.max(b).max(floor) / a.min(b).max(floor);
        [
            factor(recorded.mean_wait, replayed.mean_wait, floors[0]),
            factor(recorded.p99_wait, replayed.p99_wait, floors[1]),
            match self.compares_abandoned {
                true => factor(recorded.abandoned, replayed.abandoned, NEGLIGIBLE_ABANDONED),
                false => 1.0,
            },
        ]
        .into_iter()
        .fold(1.0, f64::max)
    }

    fn fit(&self, search: &mut ServerSearch, servers: u32) -> Result<ServerFit, QueueError> {
        let replayed = search.result(servers)?.clone();
        let correlation = search.correlation(servers)?;
        let error_factor = self.error_factor(&replayed);
        let delays_others = self.follows_jobs && correlation.is_some_and(|it| it < MIN_CORRELATION);
        let verdict = match error_factor {
            error if error > MAX_ROUGH_ERROR => Verdict::DoesNotExplain,
            _ if self.is_inconclusive => Verdict::Inconclusive,
            _ if delays_others => Verdict::Coincidence,
            ..=MAX_CLOSE_ERROR => Verdict::Explains,
            _ => Verdict::Roughly,
        };
        Ok(ServerFit {
            servers,
            is_schedule: false,
            replayed,
            error_factor,
            correlation,
            verdict,
        })
    }
}
