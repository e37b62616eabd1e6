//! The queues that a model is fitted for.

use std::slice;

use serde::Serialize;

use burstlab_queue::{Queue, QueueSpec, Service, TrafficSummary};

/// The lowest load that the general multiscale fit is matched at.
const MIN_GENERAL_LOAD: f64 = 0.15;

/// Those of the queues asked about that need a model of their own.
///
/// The general multiscale fit serves one server at ordinary loads, so that a change of load needs no
/// new fit. It says little of pools, recorded durations, patience or loads under 0.15. The default
/// has none of those.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Focus(Vec<QueueSpec>);

impl Focus {
    /// The first of `queues` matters most. Those that the traffic cannot be put through are left
    /// out, and a schedule counts as its mean number of servers.
    pub fn on(queues: &[QueueSpec], traffic: TrafficSummary) -> Self {
        let special = |asked: &QueueSpec| {
            let spec = QueueSpec {
                servers: asked.mean_servers().ceil() as u32,
                schedule: None,
                ..asked.in_seconds(traffic).ok()?
            };
            let is_general = Queue::new(&spec, traffic).ok()?.load() >= MIN_GENERAL_LOAD
                && spec.servers == 1
                && spec.patience.is_none()
                && !matches!(spec.service, Service::Speed(_));
            (!is_general).then_some(spec)
        };
        let mut queues: Vec<QueueSpec> = queues.iter().filter_map(special).collect();
        queues.dedup();
        Self(queues)
    }

    /// [`Self::on`] one queue.
    pub fn on_queue(queue: &QueueSpec, traffic: TrafficSummary) -> Self {
        Self::on(slice::from_ref(queue), traffic)
    }

    /// With their times in seconds. It is empty if the general fit serves.
    pub fn queues(&self) -> &[QueueSpec] {
        &self.0
    }
}
