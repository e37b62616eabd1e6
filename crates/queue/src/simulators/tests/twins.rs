//! Job-for-job agreement between the simulators.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::common::{queue, simulated};
use crate::patience::Patience;
use crate::queue::Queue;
use crate::schedule::spec::Schedule;
use crate::service::Service;
use crate::simulators::job::{Job, JobRecord, Outcome};
use crate::simulators::{recursions, sweep};
use crate::spec::{Buffer, QueueSpec};
use crate::traffic::TrafficSummary;
use burstlab_trace::{SizeKind, Trace};

/// Whole tenths of a second tie often, and in floating point only up to rounding.
fn seconds(tenths: u32) -> f64 {
    f64::from(tenths) * 0.1
}

fn patient(service: f64, gap: f64) -> Job {
    Job {
        service,
        patience: f64::INFINITY,
        gap,
    }
}

#[derive(Clone, Copy, Debug)]
struct Limits {
    servers: u32,
    capacity: Option<u32>,
    work_in_tenths: Option<u32>,
}

impl Limits {
    fn queue(self) -> Queue {
        queue(
            self.servers,
            self.capacity,
            self.work_in_tenths.map(seconds),
        )
    }
}

fn limits() -> impl Strategy<Value = Limits> {
    let servers = prop_oneof![Just(1), 2..6_u32];
    let limits = (prop::option::of(0..6_u32), prop::option::of(5..60_u32));
    (servers, limits).prop_map(|(servers, (places, work_in_tenths))| Limits {
        servers,
        capacity: places.map(|places| servers + places),
        work_in_tenths,
    })
}

/// Jobs in whole tenths or in continuous time, at loads from light to far beyond saturation.
fn patient_jobs() -> impl Strategy<Value = Vec<Job>> {
    (1..30_u32, any::<bool>()).prop_flat_map(|(max_gap, has_ties)| {
        let time = move |max: u32| {
            (0..=max, 0.0..0.1)
                .prop_map(move |(tenths, rest)| seconds(tenths) + if has_ties { 0.0 } else { rest })
        };
        let job = (time(20), time(max_gap)).prop_map(|(service, gap)| patient(service, gap));
        prop::collection::vec(job, 1..300)
    })
}

/// The queue in whole tenths, with the clock moved on one tenth at a time. Each job is its service,
/// its patience and its gap.
fn clock_driven(limits: Limits, jobs: &[(u32, Option<u32>, u32)]) -> Vec<JobRecord> {
    let mut records: Vec<JobRecord> = Vec::new();
    let (mut ends, mut line) = (Vec::<u32>::new(), Vec::<(usize, u32)>::new());
    let (mut now, mut next_arrival) = (0, 0);
    while records.len() < jobs.len() || !line.is_empty() {
        ends.retain(|&end| end > now);
        if ends.len() < limits.servers as usize && !line.is_empty() {
            let (index, arrival) = line.remove(0);
            ends.push(now + jobs[index].0);
            records[index].outcome = Outcome::Served {
                wait: seconds(now - arrival),
                service: seconds(jobs[index].0),
            };
            continue;
        }
        line.retain(|&(index, arrival)| {
            jobs[index]
                .1
                .is_none_or(|patience| arrival + patience > now)
        });
        let Some(&(service, _, gap)) = jobs.get(records.len()).filter(|_| now == next_arrival)
        else {
            now += 1;
            continue;
        };
        let found = ends.len() + line.len();
        let work = ends
            .iter()
            .map(|end| end - now)
            .chain(line.iter().map(|&(index, _)| jobs[index].0));
        let fits = limits
            .capacity
            .is_none_or(|capacity| found < capacity as usize)
            && limits
                .work_in_tenths
                .is_none_or(|limit| work.sum::<u32>() + service <= limit);
        line.extend(fits.then_some((records.len(), now)));
        records.push(JobRecord {
            number: records.len() as u64,
            found: Some(found),
            // Unless it is served later.
            outcome: if fits {
                Outcome::Abandoned
            } else {
                Outcome::Blocked
            },
        });
        next_arrival += gap;
    }
    records
}

/// Waits agree to rounding, and are exactly 0 in both or in neither.
#[track_caller]
fn assert_agree(records: &[JobRecord], truths: &[JobRecord]) {
    assert_agree_within(1e-11, records, truths);
}

#[track_caller]
fn assert_agree_within(rounding: f64, records: &[JobRecord], truths: &[JobRecord]) {
    assert_eq!(records.len(), truths.len());
    for (record, truth) in records.iter().zip(truths) {
        let outcomes_agree = match (record.outcome, truth.outcome) {
            (
                Outcome::Served { wait, service },
                Outcome::Served {
                    wait: due,
                    service: given,
                },
            ) => (wait - due).abs() < rounding && (wait == 0.0) == (due == 0.0) && service == given,
            (outcome, due) => outcome == due,
        };
        let counts_agree = record.found.is_none() || record.found == truth.found;
        assert!(
            record.number == truth.number && outcomes_agree && counts_agree,
            "{record:?} against {truth:?}"
        );
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 400,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn the_recursions_agree_with_the_event_simulator(
        limits in limits(),
        jobs in patient_jobs(),
        counts_jobs: bool,
    ) {
        let (queue, mut records) = (limits.queue(), Vec::new());
        recursions::run(&queue, counts_jobs, jobs.iter().copied(), |record| records.push(record));
        prop_assert!(!counts_jobs || records.iter().all(|record| record.found.is_some()));
        assert_agree(&records, &simulated(&queue, &jobs));
    }

    #[test]
    fn with_patience_and_a_schedule_the_recursion_agrees_with_the_event_simulator(
        mut servers in prop::collection::vec(0..5_u32, 1..7),
        jobs in patient_jobs(),
        patience in prop::collection::vec(prop::option::of(0..40_u32), 300),
        pause in prop_oneof![Just(0.0), Just(4499.0)],
    ) {
        servers[0] += 1;
        let spec = QueueSpec {
            schedule: Some(Schedule { step: 2.0, servers }),
            patience: Some(Patience::Exponential(1.0)),
            ..Service::Exponential(1.0).into()
        };
        let traffic = TrafficSummary { mean_gap: 20.0, mean_size: None, slot: None };
        let (queue, mut records) = (Queue::new(&spec, traffic).unwrap(), Vec::new());
        let impatient = |(job, tenths): (Job, Option<u32>)| Job {
            patience: tenths.map_or(f64::INFINITY, seconds),
            ..job
        };
        let mut jobs: Vec<Job> = jobs.into_iter().zip(patience).map(impatient).collect();
        // The pool moves its origin about 4,504 mean services in, which is then while it is busy.
        jobs[0].gap += pause;
        prop_assert!(recursions::supports(&queue, false));
        recursions::run(&queue, false, jobs.iter().copied(), |record| records.push(record));
        assert_agree_within(1e-10, &records, &simulated(&queue, &jobs));
    }

    #[test]
    fn the_event_simulator_agrees_with_a_clock_driven_one(
        limits in limits(),
        tenths in (1..12_u32).prop_flat_map(|max_gap| {
            let patience = prop_oneof![Just(None), Just(Some(5000)), (0..25_u32).prop_map(Some)];
            prop::collection::vec((0..20_u32, patience, 0..=max_gap), 1..400)
        }),
    ) {
        let job = |&(service, patience, gap): &(u32, Option<u32>, u32)| Job {
            service: seconds(service),
            patience: patience.map_or(f64::INFINITY, seconds),
            gap: seconds(gap),
        };
        let jobs: Vec<Job> = tenths.iter().map(job).collect();
        assert_agree(&simulated(&limits.queue(), &jobs), &clock_driven(limits, &tenths));
    }

    #[test]
    fn each_lane_of_a_sweep_agrees_with_the_event_simulator(
        tenths in prop::collection::vec((1..20_u32, 0..25_u32), 20..200),
        lanes in prop::collection::vec((prop::option::of(1..20_u32), 20..90_u32), 1..12),
    ) {
        let times = tenths.iter().scan(0, |time, &(_, gap)| {
            Some(std::mem::replace(time, *time + i64::from(gap) * 100_000_000))
        });
        let sizes = tenths.iter().map(|&(size, _)| size as f32).collect();
        let trace = Trace::new(times.collect(), Some((SizeKind::Bytes, sizes))).unwrap();
        // At 80 bits a second a byte takes a tenth.
        let lane = |&(constant, limit): &(Option<u32>, u32)| {
            let service = constant.map_or(Service::Rate(80.0), |time| Service::Constant(seconds(time)));
            let buffer = Some(Buffer::Seconds(seconds(limit)));
            Queue::for_trace(&QueueSpec { buffer, ..service.into() }, &trace).unwrap()
        };
        let queues: Vec<Queue> = lanes.iter().map(lane).collect();
        let swept = sweep::run(&trace, &queues);
        prop_assert_eq!(swept.len(), queues.len());
        for ((queue, (constant, _)), swept) in queues.iter().zip(&lanes).zip(swept) {
            let job = |&(size, gap): &(u32, u32)| patient(seconds(constant.unwrap_or(size)), seconds(gap));
            let jobs: Vec<Job> = tenths.iter().map(job).collect();
            let waits: Vec<f64> = simulated(queue, &jobs)
                .iter()
                .filter_map(|record| match record.outcome {
                    Outcome::Served { wait, .. } => Some(wait / queue.mean_service()),
                    Outcome::Blocked | Outcome::Abandoned => None,
                })
                .collect();
            prop_assert_eq!(swept.loss, (jobs.len() - waits.len()) as f64 / jobs.len() as f64);
            prop_assert!((swept.mean - waits.iter().sum::<f64>() / waits.len() as f64).abs() < 1e-9);
        }
    }
}

#[test]
fn ties_and_waits_keep_their_digits_late_in_a_run() {
    // After 10¹² s a clock in floating-point seconds moves in steps of 0.1 ms.
    let burst = [(0.3, 0.1), (0.2, 0.4), (0.1, 0.099_999), (0.1, 1e9)];
    let jobs: Vec<Job> = (0..1000)
        .flat_map(|_| burst)
        .map(|(service, gap)| patient(service, gap))
        .collect();
    let due = |record: &JobRecord| {
        let index = record.number as usize % 4;
        JobRecord {
            number: record.number,
            found: Some([0, 1, 0, 1][index]),
            outcome: Outcome::Served {
                wait: [0.0, 0.2, 0.0, 1e-6][index],
                service: burst[index].0,
            },
        }
    };
    let records = simulated(&queue(1, None, Some(0.4)), &jobs);
    assert_agree(&records, &records.iter().map(due).collect::<Vec<_>>());
}
