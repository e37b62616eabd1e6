//! Finding the service rate, buffer, servers or number of sources that just meets a target.

use burstlab_numeric::units::format_count;
use burstlab_queue::{Queue, QueueError, QueueResult, QueueSpec, TrafficSummary, format_load};
use burstlab_work::Progress;
use serde::{Deserialize, Serialize};

use crate::arrivals::Arrivals;
use crate::buffers::{Buffers, MAX_BUFFER};
use crate::search::{Search, Trial};
use crate::target::{Goal, Target, Unknown};
use crate::traffic::Traffic;

/// The highest load that is offered as an answer with an unlimited buffer.
const MAX_LOAD: f64 = 0.995;
/// A share of jobs below this is too small to matter to any goal.
const NOBODY: f64 = 1e-14;
/// Of servers, too.
const MAX_SOURCES: u32 = 10_000;

/// A queue that just meets the target.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SizedQueue {
    pub queue: QueueSpec,
    /// Mean seconds for one job, and jobs a second, for each server.
    pub service_time: f64,
    pub service_rate: f64,
    /// For the question of how many sources fit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sources: Option<u32>,
    /// What the queue then does.
    pub result: QueueResult,
}

/// Refuses, without any search, a question that no traffic with this demand could answer.
pub fn check_sizing(
    queue: &QueueSpec,
    demand: TrafficSummary,
    target: Target,
) -> Result<(), String> {
    let is_loss = matches!(target.goal, Goal::Loss(_));
    if is_loss && !queue.is_limited() && target.find != Unknown::Buffer {
        return Err("nothing is lost with an unlimited buffer: set a capacity or a buffer, or ask for the buffer".to_owned());
    }
    if matches!(target.goal, Goal::Abandoned(_)) && queue.patience.is_none() {
        return Err("no job gives up unless the queue has a patience: set one".to_owned());
    }
    if target.find == Unknown::Servers && queue.schedule.is_some() {
        return Err(
            "the schedule already sets the servers: leave it out, or ask for something else"
                .to_owned(),
        );
    }
    // What the search is going to replace need not be valid.
    let kept = match target.find {
        Unknown::Service | Unknown::Sources => queue.clone(),
        Unknown::Buffer => queue.without_limits(),
        Unknown::Servers => QueueSpec {
            servers: 1,
            ..queue.clone()
        },
    };
    match Queue::new(&kept, demand) {
        // Only the trace can tell whether it records a patience.
        Err(QueueError::NoRecordedPatience) => Ok(()),
        Ok(_) | Err(QueueError::Unstable(_) | QueueError::NothingFits(_)) => Ok(()),
        Err(error) => Err(error.to_string()),
    }
}

/// The queue that just meets the target, or why there is none.
pub fn size(
    traffic: &Traffic<impl Arrivals>,
    queue: &QueueSpec,
    target: Target,
    progress: Progress,
) -> Result<SizedQueue, String> {
    let scaling = traffic.scaling;
    check_sizing(queue, scaling.demand, target)?;
    let queue = queue
        .in_seconds(scaling.demand)
        .map_err(|error| error.to_string())?;
    let is_always_stable = queue.is_always_stable();
    let is_loss = matches!(target.goal, Goal::Loss(_));
    let [mean_service, offered] = scaling.offered(&queue).map_err(|error| error.to_string())?;
    let load = offered / queue.mean_servers();
    let search = Search::new(target.goal, progress);
    let try_queue = |queue: QueueSpec| search.trial(traffic, queue);
    let mut sources = None;
    let found = match target.find {
        Unknown::Service => {
            search.highest_load(if is_always_stable { 1000.0 } else { MAX_LOAD }, |wanted| {
                try_queue(QueueSpec {
                    buffer: queue.buffer,
                    patience: queue.patience.clone(),
                    ..queue.slowed(wanted / load)
                })
            })
        }
        Unknown::Servers => fewest_servers(&search, &queue, offered, try_queue),
        Unknown::Buffer => {
            let unlimited = queue.without_limits();
            let buffers = Buffers::new(&queue, mean_service);
            let (sizes, with_buffer) = (buffers.steps(), |step| buffers.at_step(step));
            match is_loss {
                true => search
                    .first(sizes, true, |size| try_queue(with_buffer(size)))
                    .map(|found| found.holding.map(|it| it.1)),
                // A smaller buffer means shorter waits, so here the answer is the largest that may be allowed.
                false => try_queue(unlimited).and_then(|all| match all.is_met() {
                    true => Ok(Some(all)),
                    false => Ok(search
                        .first(sizes, false, |size| try_queue(with_buffer(size)))?
                        .before
                        .map(|it| it.1)),
                }),
            }
        }
        Unknown::Sources => {
            let max = MAX_SOURCES / scaling.copies;
            let found = search.first(1..=max, false, |count| {
                search.trial(&traffic.times(count), queue.clone())
            });
            found.map(|found| {
                sources = found.before.as_ref().map(|it| it.0);
                found.before.map(|it| it.1)
            })
        }
    };
    match found.map_err(|error: QueueError| error.to_string())? {
        Some(Trial {
            queue,
            result: Some(mut result),
            ..
        }) => {
            if target.find == Unknown::Service
                && !is_always_stable
                && result.load >= MAX_LOAD - 1e-9
            {
                result.warnings.push(format!("the target is still met at load {MAX_LOAD}, where the search ends: the queue need only be stable"));
            }
            if sources == Some(MAX_SOURCES / scaling.copies) {
                result.warnings.push(format!(
                    "the target is still met by {} sources in all, where the search ends",
                    format_count(MAX_SOURCES.into())
                ));
            }

            Ok(SizedQueue {
                queue,
                service_time: result.mean_service,
                service_rate: result.mean_service.recip(),
                sources,
                result,
            })
        }
        _ => Err(unmet(target.find, load)),
    }
}

/// `offered` is the seconds of work that arrive in a second. By the square-root staffing rule, the
/// answer is usually within a few times its root of that.
fn fewest_servers(
    search: &Search,
    queue: &QueueSpec,
    offered: f64,
    try_queue: impl Fn(QueueSpec) -> Result<Trial, QueueError>,
) -> Result<Option<Trial>, QueueError> {
    let max = queue.capacity.unwrap_or(MAX_SOURCES).min(MAX_SOURCES);
    let stable = (offered as u32).saturating_add(1).min(max);
    let min = if queue.is_always_stable() { 1 } else { stable };
    let stride = (offered.sqrt() as u32).max(1);
    let try_servers = |servers| {
        let trial = try_queue(QueueSpec {
            servers,
            ..queue.clone()
        })?;
        match &trial.result {
            Some(it) if !trial.is_met() && it.p_wait + it.loss + it.abandoned < NOBODY => {
                Err(QueueError::Unsolvable(format!(
                    "no number of servers meets the target: with {servers} no job waits, and the service alone takes too long"
                )))
            }
            _ => Ok(trial),
        }
    };
    let guess = stable.saturating_add(stride - 1);
    let found = search.first_near(guess, stride, min..=max, true, try_servers)?;
    Ok(found.holding.map(|it| it.1))
}

fn unmet(find: Unknown, load: f64) -> String {
    let load = format_load(load, 3);
    match find {
        Unknown::Service => {
            "no service is fast enough: jobs, or batches of them, are larger than the buffer"
                .to_owned()
        }
        Unknown::Buffer => format!(
            "no buffer of up to {} jobs meets the target at load {load}",
            format_count(MAX_BUFFER.into())
        ),
        Unknown::Servers => {
            format!(
                "no number of servers up to {}, or up to the capacity, meets the target",
                format_count(MAX_SOURCES.into())
            )
        }
        Unknown::Sources => {
            format!("none fits: one source alone, at load {load}, misses the target")
        }
    }
}
