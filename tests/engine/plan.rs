//! Plans: against a known truth, against Erlang's formulas, and backtested on real traces.

#[path = "../../examples/backtests/plans.rs"]
mod plans;
#[path = "../../examples/backtests/schedules.rs"]
mod schedules;

use burstlab_model::{DAY, Model};
use burstlab_plan::{CapacityUnit, NoBacktest, PlanError, PlanSpec, ScheduleSpec};
use burstlab_queue::erlang::{ErlangA, ErlangC};
use burstlab_queue::{Patience, Service};
use burstlab_trace::Trace;

use crate::common::{poisson, public_traces};
use plans::{ALIBABA, BANK, Planner, TAXI, percentile, public_trace};
use schedules::{
    DAYS, backtested, best_schedule, cycle_error, known_model, plan_from_sample, weeks,
};

#[test]
fn a_known_cycle_is_recovered_and_its_schedule_costs_within_5_percent_of_the_best() {
    let model = known_model(20.0, 120.0, true).unwrap();
    let plan = plan_from_sample(&model, percentile(80.0, 20.0), 7).unwrap();
    let calendar = plan.calendar.as_ref().unwrap();
    assert_eq!(calendar.cycle.as_ref().unwrap().cycle.spec().days, DAYS);
    assert!(
        calendar.trend.is_none() && calendar.outages.is_empty() && calendar.unusual_days.is_empty()
    );
    assert!(cycle_error(&model, &plan).unwrap() < 0.05);
    let [ours, erlang] = weeks(&plan).unwrap();
    let cost = ours.mean() / best_schedule(&model, &plan).unwrap().mean();
    assert!((0.95..1.05).contains(&cost), "{cost}");
    assert!(
        ours.mean() > 1.2 * erlang.mean(),
        "bursts must cost servers"
    );
    let [ours, erlang] = backtested(&plan).unwrap();
    assert!(
        ours.excess <= 1.0 && erlang.excess > 1.0,
        "{ours:?} {erlang:?}"
    );
}

#[test]
fn poisson_arrivals_get_erlangs_servers_for_the_true_rate_in_every_hour() {
    let (model, goal) = (
        known_model(20.0, 60.0, false).unwrap(),
        percentile(90.0, 20.0),
    );
    let Model::Cyclic(truth) = &model else {
        panic!()
    };
    let mut planner = Planner::new(model.generate(60_000, 3).unwrap());
    for patience in [None, Some(90.0)] {
        let spec = PlanSpec {
            goal: Some(goal),
            patience: patience.map(Patience::Exponential),
            schedule: Some(ScheduleSpec::every(3600.0)),
            ..PlanSpec::default()
        };
        for week in weeks(&planner.plan(spec).unwrap()).unwrap() {
            for (hour, servers) in week.0.iter().enumerate() {
                let speed = |share: f64| truth.cycle().speed_at((hour as f64 + share) * 3600.0);
                let rate = (speed(0.4) + speed(0.6)) / 2.0 / model.mean_gap();
                let late = |servers| match patience {
                    None => {
                        ErlangC::new(rate, 60.0, servers).map_or(1.0, |it| it.wait_survival(20.0))
                    }
                    Some(mean) => ErlangA::new(rate, 60.0, servers, mean).late(20.0),
                };
                let exact = (1..100).find(|&servers| late(servers) <= 0.1).unwrap();
                assert!(
                    (servers - f64::from(exact)).abs() <= 1.0,
                    "hour {hour}: {servers} for {exact}"
                );
            }
        }
    }
}

/// Four weeks with no bursts, of which `keeps` takes a job by its day and a number from 0 to 1.
fn thinned(keeps: impl Fn(f64, f64) -> bool) -> Trace {
    let trace = known_model(60.0, 120.0, false)
        .unwrap()
        .generate(40_320, 5)
        .unwrap();
    let times = trace.times().to_vec();
    let evenly = |index: usize| (index as f64 * 0.618_033_988_75).fract();
    trace
        .filtered(|index| keeps(times[index] as f64 / 1e9 / DAY, evenly(index)))
        .unwrap()
}

#[test]
fn an_outage_and_a_quiet_day_are_named_and_the_day_can_be_left_out() {
    let trace =
        thinned(|day, number| !(8.4..9.7).contains(&day) && (day as u32 != 16 || number < 0.3));
    let mut planner = Planner::new(trace);
    let plan = planner.plan(PlanSpec::default()).unwrap();
    let calendar = plan.calendar.unwrap();
    let [outage] = &calendar.outages[..] else {
        panic!("{:?}", calendar.outages)
    };
    assert!((outage.start / DAY - 8.4).abs() < 0.01 && (outage.end / DAY - 9.7).abs() < 0.01);
    assert_eq!(
        calendar
            .unusual_days
            .iter()
            .map(|it| it.day)
            .collect::<Vec<_>>(),
        [16]
    );
    assert_eq!(calendar.cycle.as_ref().unwrap().cycle.spec().days, DAYS);

    let without = planner
        .plan(PlanSpec {
            excluded_days: vec![16],
            ..PlanSpec::default()
        })
        .unwrap();
    assert!(without.needed.tally.arrivals < plan.needed.tally.arrivals - 300);
    let calendar = without.calendar.unwrap();
    assert_eq!(
        (calendar.outages.len(), calendar.unusual_days.len()),
        (1, 0)
    );
}

#[test]
fn a_trend_is_measured_and_says_when_the_headroom_runs_out() {
    let trace = thinned(|day, number| number < 0.6 + 0.4 * day / 28.0);
    let plan = Planner::new(trace).plan(PlanSpec::default()).unwrap();
    let rise = plan.calendar.unwrap().trend.unwrap().slope * 28.0 * DAY;
    assert!((rise - 0.5).abs() < 0.06, "{rise}");
    let recommended = plan.recommended.unwrap();
    assert!(recommended.headroom.trend > 0.1 && recommended.absorbs > 1.2);
    // The rate rises by 0.4 of its last value in 28 days.
    let expected = (recommended.absorbs - 1.0) / 0.4 * 28.0;
    let days = recommended.runs_out_after.unwrap() / DAY;
    assert!(
        (0.3 * expected..1.1 * expected).contains(&days),
        "{days} for {expected}"
    );
}

#[test]
fn stationary_traffic_has_no_cycle_and_needs_what_queueing_theory_says() {
    let mut planner = Planner::new(poisson(0.05).generate(60_000, 2).unwrap());
    let spec = PlanSpec {
        unit: Some(CapacityUnit::ServiceRate),
        service: Some(Service::Exponential(1.0)),
        goal: Some(burstlab_capacity::Goal::MeanWait(10.0)),
        schedule: Some(ScheduleSpec::every(DAY)),
        ..PlanSpec::default()
    };
    let plan = planner.plan(spec.clone()).unwrap();
    let calendar = plan.calendar.as_ref().unwrap();
    assert!(calendar.cycle.is_none() && calendar.trend.is_none());
    // M/M/1 waits λ / (μ (μ − λ)), which is 10 s at μ = 0.1, and at 0.1618 for twice the traffic.
    burstlab_numeric::assert_close(plan.needed.capacity, 0.1, 0.03);
    assert_eq!(
        weeks(&plan).unwrap()[0].0,
        [plan.recommended.unwrap().replayed.capacity; 7]
    );
    let grown = planner
        .plan(PlanSpec {
            growth: Some(2.0),
            ..spec
        })
        .unwrap();
    let needs = grown.growth.unwrap();
    assert_eq!(needs.today, plan.needed.capacity);
    for capacity in [grown.needed.capacity, needs.independent.unwrap()] {
        burstlab_numeric::assert_close(capacity, 0.1618, 0.03);
    }
}

#[test]
fn bounds_are_kept_and_the_periods_that_they_spoil_are_counted() {
    let schedule = Some(ScheduleSpec {
        every: 4.0 * 3600.0,
        min_servers: Some(3),
        max_servers: Some(5),
    });
    let spec = PlanSpec {
        goal: Some(percentile(90.0, 20.0)),
        schedule,
        ..PlanSpec::default()
    };
    let planned = Planner::new(thinned(|_, _| true))
        .plan(spec)
        .unwrap()
        .schedule
        .unwrap()
        .unwrap();
    assert!(
        planned
            .week
            .0
            .iter()
            .all(|servers| (3.0..=5.0).contains(servers))
    );
    let unmet = &planned.modelled.unwrap().found.unmet;
    assert!(!unmet.is_empty() && unmet.iter().all(|&period| planned.week.0[period] == 5.0));
}

#[test]
fn tiny_and_odd_traces_get_a_plan_or_a_reason() {
    for gaps in [
        vec![1.0],
        vec![0.0, 0.0, 0.0, 5.0],
        vec![9e8, 1e-6, 3e8],
        vec![40_000.0; 9],
    ] {
        let mut planner = Planner::new(Trace::from_gaps(gaps).unwrap());
        for service in [None, Some(Service::Constant(2.0))] {
            let spec = PlanSpec {
                service,
                schedule: Some(ScheduleSpec::every(3600.0)),
                ..PlanSpec::default()
            };
            let plan = planner.plan(spec).unwrap();
            assert!(plan.needed.tally.meets(plan.goal));
            assert!(plan.recommended.unwrap().replayed.capacity >= plan.needed.capacity);
            assert!(matches!(plan.backtest, Some(Err(NoBacktest::TooShort))));
        }
    }
    assert_eq!(
        ScheduleSpec::every(420.0).check(),
        Err(PlanError::Period(420.0))
    );
}

#[burstlab_test_macros::needs_data]
#[test]
fn two_weeks_of_calls_and_of_trips_plan_the_rest_of_their_months() {
    for (file, goal) in [
        (BANK, percentile(80.0, 20.0)),
        (TAXI, percentile(99.0, 200.0)),
    ] {
        let plan = Planner::new(public_trace(&public_traces(), file).unwrap())
            .hourly(goal)
            .unwrap();
        let [ours, erlang] = backtested(&plan).unwrap();
        assert!(
            ours.excess <= 1.0 && ours.mean_servers <= 1.25 * erlang.mean_servers,
            "{file}: {ours:?} {erlang:?}"
        );
    }
}

#[burstlab_test_macros::needs_data]
#[test]
fn growing_traffic_needs_its_published_servers_and_fails_its_backtest() {
    let trace = public_trace(&public_traces(), ALIBABA).unwrap();
    let plan = Planner::new(trace).plan(PlanSpec::default()).unwrap();
    assert_eq!(
        (plan.goal, plan.needed.capacity, plan.needed.value),
        (percentile(99.0, 10.0), 8.0, 7.0)
    );
    assert!(plan.calendar.unwrap().trend.unwrap().slope > 0.0);
    assert!(!burstlab_plan::overall(&plan.backtest.unwrap().unwrap().periods).meets(plan.goal));
}
