//! Servers that follow a schedule, and jobs that gave up in a log.

use crate::common::{assert_close, assert_holds, poisson, simulated};
use burstlab_numeric::random::stream;
use burstlab_queue::erlang::ErlangC;
use burstlab_queue::{
    ExtraMetrics, Outcome, Patience, QueueError, QueueSpec, Schedule, Service, Workload, replay,
    replay_jobs,
};
use burstlab_trace::{Jobs, Trace};
use rand::RngExt;

fn scheduled(service: Service, step: f64, servers: &[u32]) -> QueueSpec {
    let servers = servers.to_vec();
    QueueSpec {
        schedule: Some(Schedule { step, servers }),
        ..service.into()
    }
}

/// Each job is its arrival and its duration, in seconds.
fn jobs_of(jobs: &[(u32, u32)]) -> Jobs {
    Jobs {
        times: (jobs.iter().map(|job| i64::from(job.0) * 1_000_000_000)).collect(),
        durations: Some(jobs.iter().map(|job| job.1 as f32).collect()),
        ..Jobs::default()
    }
}

fn waits(trace: &Trace, queue: &QueueSpec) -> Vec<f64> {
    let mut waits = Vec::new();
    replay_jobs(trace, queue, 0, |record| {
        if let Outcome::Served { wait, .. } = record.outcome {
            waits.push(wait);
        }
    })
    .unwrap();
    waits
}

#[test]
fn each_job_starts_at_the_first_second_with_fewer_busy_than_allowed() {
    let mut random = stream(1, 0);
    for _ in 0..50 {
        let mut servers: Vec<u32> = (0..6).map(|_| random.random_range(0..4)).collect();
        servers[random.random_range(0..6)] += 1;
        let (mut now, start) = (0, random.random_range(0..1_700_000_000_u32));
        let job = |_| {
            let arrival = now;
            now += random.random_range(0..8);
            (arrival, random.random_range(1..12))
        };
        let jobs: Vec<(u32, u32)> = (0..200).map(job).collect();
        let (mut ends, mut clock) = (Vec::new(), 0);
        let wait = |&(arrival, duration): &(u32, u32)| {
            clock = arrival.max(clock);
            while ends.iter().filter(|&&end| end > clock).count() as u32
                >= servers[((start + clock) / 5 % 6) as usize]
            {
                clock += 1;
            }
            ends.push(clock + duration);
            f64::from(clock - arrival)
        };
        let expected: Vec<f64> = jobs.iter().map(wait).collect();
        let trace = Trace::from_jobs(jobs_of(&jobs))
            .unwrap()
            .dated(start.into());
        let queue = scheduled(Service::Speed(1.0), 5.0, &servers);
        assert_eq!(waits(&trace, &queue), expected);
    }
}

#[test]
fn a_simulation_weighs_every_step_of_a_schedule_alike() {
    // Steps are so long that each is in its own steady state.
    let queue = scheduled(Service::Exponential(1.0), 3600.0, &[2, 2, 4]);
    let p_wait = |servers| ErlangC::new(1.0, 1.0, servers).unwrap().wait_survival(0.0);
    let result = simulated(&poisson(1.0), queue, &ExtraMetrics::default(), 300_000);
    let truth = (2.0 * p_wait(2) + p_wait(4)) / 3.0;
    assert_holds(result.p_wait_estimate(), truth, 0.04);
    assert_close(result.load, 3.0 / 8.0, 1e-12);
}

#[test]
fn a_schedule_that_is_empty_throughout_the_trace_is_refused() {
    let trace = Trace::from_jobs(jobs_of(&[(0, 1), (9, 1)])).unwrap();
    let queue = scheduled(Service::Speed(1.0), 60.0, &[0, 5]);
    let refusal = replay(&trace, &queue, &ExtraMetrics::default(), 0);
    assert!(matches!(refusal, Err(QueueError::Schedule(_))));
}

#[test]
fn jobs_that_gave_up_are_left_out_unless_the_queue_has_patience() {
    let trace = Trace::from_jobs(Jobs {
        waits: Some(vec![0.0, 2.0, 3.0, 0.0]),
        gave_up: Some(vec![false, true, false, false]),
        ..jobs_of(&[(0, 5), (1, 0), (2, 5), (30, 5)])
    })
    .unwrap();
    let mut queue = QueueSpec::from(Service::Speed(1.0));
    assert_eq!(waits(&trace, &queue), [0.0, 3.0, 0.0]);
    let result = replay(&trace, &queue, &ExtraMetrics::default(), 0).unwrap();
    assert!(result.warnings[0].starts_with("1 of 4 jobs gave up"));

    queue.patience = Some(Patience::Constant(6.0));
    assert_eq!(waits(&trace, &queue), [0.0, 4.0, 0.0]);
    let result = replay(&trace, &queue, &ExtraMetrics::default(), 0).unwrap();
    assert_eq!((result.abandoned, result.mean_service), (0.25, 5.0));

    queue.patience = Some(Patience::Recorded);
    let ready = Workload::new(&trace, &queue, 0).unwrap();
    assert!(matches!(&ready.queue.patience, Some(Patience::Table(rows)) if rows[0] == (2.0, 0.5)));
    let again = Workload::new(&ready.trace, &ready.queue, 1).unwrap();
    assert_eq!((again.trace, again.note), (ready.trace, None));
}
