//! The queues in which a focused model is matched to the replay: those asked, and their neighbours.

use serde::{Deserialize, Serialize};

use super::tally::{Tally, run};
use burstlab_numeric::random::stream;
use burstlab_queue::{CoarseResult, Queue, QueueSpec, TrafficSummary, arrivals_of};
use burstlab_trace::Trace;

/// A short trace is replayed until this many jobs have passed, as its services may be random.
const MIN_REPLAYED: usize = 50_000;
/// One server's neighbours are this many times as slow and as fast.
const SPEED_STEP: f64 = 1.2;
/// A pool's neighbours have one server fewer or more for each this many that it has.
const SERVERS_PER_STEP: u32 = 16;
/// A replay with a shorter 99th percentile, in mean services, and with a smaller loss, says next to
/// nothing about the traffic.
const MIN_TELLING_WAIT: f64 = 0.1;
const MIN_TELLING_LOSS: f64 = 0.002;

/// A queue with what the trace does in it.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct MatchedQueue {
    pub spec: QueueSpec,
    pub replay: CoarseResult,
    pub load: f64,
    /// The weight of its errors.
    pub importance: f64,
}

/// Each queue asked, with a busier and a quieter neighbour. If hardly a job waits in any, they are
/// preceded by the first queue slowed until some do, so that the model is matched to something.
pub(super) fn matched_queues(trace: &Trace, asked: &[QueueSpec], seed: u64) -> Vec<MatchedQueue> {
    let traffic = TrafficSummary::from(trace);
    let replayed = |spec: QueueSpec, importance: f64| {
        let (queue, mut tally) = (Queue::new(&spec, traffic).ok()?, Tally::new());
        for replication in 0..MIN_REPLAYED.div_ceil(trace.arrivals()) {
            let random = stream(seed, replication as u64);
            run(&queue, arrivals_of(trace), random, |_, wait| {
                tally.add(wait, 1.0)
            });
        }
        Some(MatchedQueue {
            spec,
            replay: tally.result(),
            load: queue.load(),
            importance,
        })
    };
    let mut matched: Vec<MatchedQueue> = Vec::new();
    let neighbours = asked.iter().flat_map(neighbours);
    for (spec, importance) in asked
        .iter()
        .map(|spec| (spec.clone(), 1.0))
        .chain(neighbours)
    {
        if matched.iter().all(|known| known.spec != spec) {
            matched.extend(replayed(spec, importance));
        }
    }
    let is_telling = |it: &MatchedQueue| {
        it.replay.p99() >= MIN_TELLING_WAIT || it.replay.loss >= MIN_TELLING_LOSS
    };
    if let Some(first) = matched.first().filter(|_| !matched.iter().any(is_telling)) {
        // Each load is half as high again, or a third of the way to saturation.
        let loads = std::iter::successors(Some(first.load.max(1e-3)), |load| {
            Some((1.5 * load).min(load + (1.0 - load) / 3.0))
        });
        let busier = (loads.skip(1).take_while(|&load| load < 0.95))
            .filter_map(|load| replayed(first.spec.slowed(load / first.load), 0.5))
            .find(is_telling);
        matched.splice(..0, busier);
    }
    matched
}

/// The busier one is where a search for capacity stops, so it matters as much as the queue itself.
fn neighbours(spec: &QueueSpec) -> [(QueueSpec, f64); 2] {
    let step = (spec.servers / SERVERS_PER_STEP).max(1);
    let with_servers = |servers: u32| QueueSpec {
        servers,
        // The waiting room stays as it is.
        capacity: spec
            .capacity
            .map(|jobs| (jobs - spec.servers).saturating_add(servers)),
        ..spec.clone()
    };
    let [busier, quieter] = match spec.servers {
        1 => [SPEED_STEP, SPEED_STEP.recip()].map(|factor| spec.slowed(factor)),
        servers => [servers - step, servers + step].map(with_servers),
    };
    [(busier, 1.0), (quieter, 0.5)]
}
