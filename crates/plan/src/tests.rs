//! The plan's own pass against the queue crate's simulators, job by job.

use burstlab_capacity::Goal;
use burstlab_model::{DAY, DistributionSpec, Model, Ssmp};
use burstlab_queue::{Buffer, Outcome, Patience, QueueSpec, Schedule, Service, replay_jobs};
use burstlab_trace::Trace;

use crate::demand::Demand;
use crate::need::Sizing;
use crate::pass::{constant, pass};
use crate::queue::OpenQueue;
use crate::schedule::week::{Week, overall};
use crate::spec::{CapacityUnit, PlanSpec};
use crate::tally::Tally;

const GOAL: Goal = Goal::Percentile {
    percent: 90.0,
    wait: 200.0,
};

/// Bursts of jobs over about nine days, from a Wednesday afternoon.
fn trace() -> Trace {
    let gaps = [30.0, 300.0].map(|mean| DistributionSpec::Exponential { mean });
    let model = Model::from(Ssmp::two_state(0.6, 0.9, gaps, None).unwrap());
    model
        .generate(6000, 1)
        .unwrap()
        .dated(1000.0 * 7.0 * DAY + 2.6 * DAY)
}

fn demand(spec: PlanSpec) -> Demand {
    let (trace, service) = (trace(), Some(Service::Exponential(300.0)));
    let queue = OpenQueue::new(&PlanSpec { service, ..spec }, &trace, false).unwrap();
    Demand::new(&trace, &queue, None, &[], 5).unwrap()
}

fn oracle(demand: &Demand, spec: &QueueSpec) -> Vec<Outcome> {
    let mut outcomes = vec![Outcome::Blocked; demand.trace.arrivals()];
    replay_jobs(&demand.trace, spec, 5, |job| {
        outcomes[job.number as usize] = job.outcome
    })
    .unwrap();
    outcomes
}

fn limits() -> impl Iterator<Item = PlanSpec> {
    let patience = Some(Patience::Exponential(250.0));
    [
        (None, None),
        (Some(9), None),
        (None, patience.clone()),
        (Some(7), patience),
    ]
    .into_iter()
    .map(|(capacity, patience)| PlanSpec {
        capacity,
        patience,
        ..PlanSpec::default()
    })
}

#[test]
fn a_constant_capacity_gives_each_job_the_replays_outcome() {
    let rate = |spec| PlanSpec {
        unit: Some(CapacityUnit::ServiceRate),
        ..spec
    };
    let buffer = PlanSpec {
        buffer: Some(Buffer::Seconds(400.0)),
        ..PlanSpec::default()
    };
    let on_three = |spec| PlanSpec {
        servers: Some(3),
        ..rate(spec)
    };
    let cases = (limits().map(|spec| (spec, 4.0)))
        .chain(limits().map(|spec| (on_three(spec), 0.004)))
        .chain([(rate(buffer), 0.01)]);
    for (spec, capacity) in cases {
        let demand = demand(spec);
        let expected = oracle(&demand, &demand.queue.at(capacity, demand.summary).unwrap());
        pass(
            &demand.queue,
            demand.jobs.all(),
            &constant(capacity),
            |index, outcome| match (outcome, expected[index]) {
                (Outcome::Served { wait, .. }, Outcome::Served { wait: exact, .. }) => {
                    assert!(
                        (wait - exact).abs() < 0.01,
                        "job {index}: {wait} for {exact}"
                    );
                }
                (ours, theirs) => assert_eq!(ours, theirs, "job {index}"),
            },
        );
    }
}

#[test]
fn a_schedule_that_steps_down_and_closes_agrees_with_the_event_simulator() {
    let servers: Vec<u32> = (0..7 * 48)
        .map(|period| [6, 2, 0, 5, 1, 7, 3][period * period % 11 % 7])
        .collect();
    for spec in limits() {
        let demand = demand(spec);
        let schedule = Some(Schedule {
            step: 1800.0,
            servers: servers.clone(),
        });
        let mut expected = Tally::default();
        for outcome in oracle(
            &demand,
            &QueueSpec {
                schedule,
                ..demand.queue.spec.clone()
            },
        ) {
            expected.add(outcome, GOAL);
        }
        let week = Week(servers.iter().copied().map(f64::from).collect());
        let found = overall(&week.replay(&demand, GOAL));
        assert_eq!(
            (
                found.arrivals,
                found.blocked,
                found.abandoned,
                found.measure(GOAL)
            ),
            (
                expected.arrivals,
                expected.blocked,
                expected.abandoned,
                expected.measure(GOAL)
            )
        );
        burstlab_numeric::assert_close(found.mean_wait(), expected.mean_wait(), 1e-5);
    }
}

#[test]
fn the_least_capacity_is_the_first_on_the_curve_to_meet_the_goal() {
    for unit in [CapacityUnit::Servers, CapacityUnit::ServiceRate] {
        let demand = demand(PlanSpec {
            unit: Some(unit),
            ..PlanSpec::default()
        });
        let sizing = Sizing {
            queue: &demand.queue,
            stream: demand.jobs.all(),
            goal: GOAL,
        };
        let least = sizing.least_capacity().unwrap();
        for point in sizing.curve(least) {
            assert_eq!(point.value <= 200.0, point.capacity >= least, "{point:?}");
        }
        let growth = sizing.absorbed_growth(1.5 * least, 100.0);
        assert!(sizing.faster(growth).is_enough(1.5 * least));
        assert!(!sizing.faster(1.01 * growth).is_enough(1.5 * least));
    }
}
