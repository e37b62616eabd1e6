use crate::queue::Queue;
use crate::service::Service;
use crate::simulators::events::simulator;
use crate::simulators::job::{Job, JobRecord};
use crate::spec::{Buffer, QueueSpec};
use crate::traffic::TrafficSummary;

/// A queue with a mean service of 1 s. The simulators take each job's own service time.
pub fn queue(servers: u32, capacity: Option<u32>, work_limit: Option<f64>) -> Queue {
    let spec = QueueSpec {
        service: Service::Exponential(1.0),
        capacity,
        buffer: work_limit.map(Buffer::Seconds),
        servers,
        ..QueueSpec::default()
    };
    let traffic = TrafficSummary {
        mean_gap: 2.0,
        mean_size: None,
        slot: None,
    };
    Queue::new(&spec, traffic).unwrap()
}

/// The event simulator's records in order of arrival, having checked that each job has just one.
pub fn simulated(queue: &Queue, jobs: &[Job]) -> Vec<JobRecord> {
    let mut records = Vec::new();
    simulator::run(queue, jobs.iter().copied(), |record| records.push(record));
    records.sort_by_key(|record| record.number);
    assert!(
        records
            .iter()
            .map(|record| record.number)
            .eq(0..jobs.len() as u64)
    );
    records
}
