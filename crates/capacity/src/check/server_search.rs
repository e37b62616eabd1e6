//! One queue replayed with any number of servers.

use std::collections::BTreeMap;

use burstlab_queue::{
    ExtraMetrics, MAX_SERVERS, Outcome, QueueError, QueueResult, QueueSpec, Workload, replay,
    replay_jobs,
};
use burstlab_trace::Trace;

use super::recorded::served_wait;
use crate::smallest::smallest_enough;

/// Replays each count once.
pub struct ServerSearch<'a> {
    workload: &'a Workload,
    /// The workload's jobs, with their recorded waits.
    log: &'a Trace,
    seed: u64,
    replayed: BTreeMap<u32, QueueResult>,
}

impl<'a> ServerSearch<'a> {
    /// `workload` was made from `trace`.
    pub fn new(workload: &'a Workload, trace: &'a Trace, seed: u64) -> Self {
        // A workload that keeps the jobs that gave up has dropped the waits.
        let keeps_all = workload.trace.arrivals() == trace.arrivals();
        Self {
            workload,
            log: if keeps_all { trace } else { &workload.trace },
            seed,
            replayed: BTreeMap::new(),
        }
    }

    /// A limit on jobs counts those in service, so it bounds the servers too.
    pub fn max_servers(&self) -> u32 {
        (self.workload.queue.capacity).map_or(MAX_SERVERS, |jobs| jobs.clamp(1, MAX_SERVERS))
    }

    pub fn result(&mut self, servers: u32) -> Result<&QueueResult, QueueError> {
        if !self.replayed.contains_key(&servers) {
            let (trace, queue) = (&self.workload.trace, self.queue(servers));
            let run = |queue| replay(trace, &queue, &ExtraMetrics::default(), self.seed);
            let result = match run(queue.clone()) {
                // A recorded system may well have been overloaded. Room for every job changes no
                // wait, and makes the queue one that may be replayed.
                Err(QueueError::Unstable(_)) => run(queue.with_capacity(u32::MAX)),
                result => result,
            };
            self.replayed.insert(servers, result?);
        }
        Ok(&self.replayed[&servers])
    }

    /// The fewest servers that are enough, or else the most that are allowed.
    pub fn fewest(&mut self, is_enough: impl Fn(&QueueResult) -> bool) -> Result<u32, QueueError> {
        let max = self.max_servers();
        let offered = self.result(1)?.load.ceil() as u64;
        let found = smallest_enough(1..=max.into(), offered, 0.0, |servers| {
            self.result(servers as u32).map(&is_enough)
        })?;
        Ok(found.map_or(max, |servers| servers as u32))
    }

    /// Steps from `start` to a count whose `distance` is no more than either neighbour's.
    pub fn descend(
        &mut self,
        start: u32,
        distance: impl Fn(&QueueResult) -> f64,
    ) -> Result<u32, QueueError> {
        let (mut best, mut least) = (start, distance(self.result(start)?));
        // The stride doubles after a gain and halves after none, so a large pool takes few replays.
        let mut stride = 1;
        while stride > 0 {
            let from = best;
            for step in [-stride, stride] {
                if let Some(next) = self.neighbour(from, step) {
                    let next_distance = distance(self.result(next)?);
                    if next_distance < least {
                        (best, least) = (next, next_distance);
                    }
                }
            }
            stride = if best == from { stride / 2 } else { 2 * stride };
        }
        Ok(best)
    }

    pub fn neighbour(&self, servers: u32, step: i32) -> Option<u32> {
        (servers.checked_add_signed(step)).filter(|next| (1..=self.max_servers()).contains(next))
    }

    /// Pearson's, of recorded and replayed waits over the jobs served in both. `None` where either
    /// never varies.
    pub fn correlation(&self, servers: u32) -> Result<Option<f64>, QueueError> {
        let trace = &self.workload.trace;
        // Welford's updates, which need no list of waits and lose no digits.
        let (mut count, mut means, mut squares, mut product) = (0.0, [0.0; 2], [0.0; 2], 0.0);
        replay_jobs(trace, &self.queue(servers), self.seed, |job| {
            if let Outcome::Served { wait, .. } = job.outcome
                && let Some(recorded) = served_wait(self.log, job.number as usize)
            {
                count += 1.0;
                let offsets = [f64::from(recorded) - means[0], wait - means[1]];
                let weight = (count - 1.0) / count;
                for side in 0..2 {
                    means[side] += offsets[side] / count;
                    squares[side] += weight * offsets[side] * offsets[side];
                }
                product += weight * offsets[0] * offsets[1];
            }
        })?;
        let correlation: f64 = product / (squares[0] * squares[1]).sqrt();
        Ok(correlation
            .is_finite()
            .then(|| correlation.clamp(-1.0, 1.0)))
    }

    fn queue(&self, servers: u32) -> QueueSpec {
        QueueSpec {
            servers,
            ..self.workload.queue.clone()
        }
    }
}
