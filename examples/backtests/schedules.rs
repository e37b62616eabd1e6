//! Hourly schedules: against a known truth, and backtested on real traces.

use burstlab_capacity::Goal;
use burstlab_model::{
    Cycle, CycleSpec, Cyclic, DAY, DistributionSpec, JobSpec, Model, Ssmp, SsmpSpec, StateSpec,
};
use burstlab_plan::{PlanFigures, ScheduleSpec, SearchSchedule, Week, overall};
use burstlab_trace::SizeKind;
use burstlab_work::{Part, SILENT};

use super::plans::{Fallible, Planner};

/// Friday and Saturday are the weekend.
pub const DAYS: [usize; 7] = [0, 0, 0, 0, 1, 1, 0];

/// Exponential durations of this mean, on a smooth daily cycle with a quiet weekend. With bursts,
/// runs of about fifty jobs come three times as fast as the rest.
pub fn known_model(mean_gap: f64, mean_duration: f64, has_bursts: bool) -> Fallible<Model> {
    let day = |level: f64, peak_hour: f64| {
        let angle =
            |step: u32| std::f64::consts::TAU * ((f64::from(step) + 0.5) / 4.0 - peak_hour) / 24.0;
        (0..96)
            .map(|step| level * (1.0 + 0.7 * angle(step).cos()))
            .collect()
    };
    let cycle = Cycle::new(CycleSpec {
        days: DAYS.into(),
        rates: vec![day(1.0, 14.0), day(0.5, 18.0)],
        sizes: Vec::new(),
    })?;
    let state = |gaps: f64| {
        StateSpec::Single(JobSpec {
            gap: DistributionSpec::Exponential {
                mean: gaps * mean_gap,
            },
            size: Some(DistributionSpec::Exponential {
                mean: mean_duration,
            }),
        })
    };
    let (transitions, states) = match has_bursts {
        true => (
            vec![vec![0.99, 0.01], vec![0.02, 0.98]],
            vec![state(9.0 / 7.0), state(3.0 / 7.0)],
        ),
        false => (vec![vec![1.0]], vec![state(1.0)]),
    };
    let residual = Ssmp::new(SsmpSpec {
        slot: None,
        size_unit: Some(SizeKind::Seconds),
        transitions,
        states,
    })?;
    Ok(Cyclic::new(cycle, residual).into())
}

/// The plan from four weeks of the model.
pub fn plan_from_sample(model: &Model, goal: Goal, seed: u64) -> Fallible<PlanFigures> {
    Planner::new(model.generate((28.0 * DAY / model.mean_gap()) as usize, seed)?).hourly(goal)
}

/// What the same search finds when it is given the true model.
pub fn best_schedule(model: &Model, plan: &PlanFigures) -> Fallible<Week> {
    let search = SearchSchedule {
        model: model.clone(),
        queue: plan.demand.queue.clone(),
        traffic: model.into(),
        goal: plan.goal,
        spec: ScheduleSpec::every(3600.0),
        level: 1.0,
        trace_arrivals: 0,
        seed: 1,
    };
    Ok(search
        .run(SILENT)
        .ok_or("the true model gave no schedule")?
        .week)
}

/// The mean over the week of the found rate's distance from the true one, as a share of the mean rate.
pub fn cycle_error(model: &Model, plan: &PlanFigures) -> Fallible<f64> {
    let found = plan
        .calendar
        .as_ref()
        .and_then(|it| it.cycle.as_ref())
        .ok_or("no cycle was found")?;
    let Model::Cyclic(truth) = model else {
        return Err("the model has no cycle".into());
    };
    let times = (0..7 * 96).map(|step| (f64::from(step) + 0.5) * 900.0);
    let errors = times
        .map(|time| (found.rate_at(time) * model.mean_gap() - truth.cycle().speed_at(time)).abs());
    Ok(errors.sum::<f64>() / (7.0 * 96.0))
}

/// The plan's schedule and Erlang's.
pub fn weeks(plan: &PlanFigures) -> Fallible<[Week; 2]> {
    let planned = plan.schedule.clone().ok_or("there is no schedule")??;
    Ok([
        planned.week,
        planned.erlang.ok_or("Erlang has no schedule")?.1,
    ])
}

/// A schedule from the earlier part of a trace, on the later part.
#[derive(Clone, Copy, Debug)]
pub struct Backtested {
    /// The late jobs over those allowed.
    pub excess: f64,
    pub mean_servers: f64,
}

/// Ours, and Erlang's.
pub fn backtested(plan: &PlanFigures) -> Fallible<[Backtested; 2]> {
    let backtest = plan
        .backtest
        .clone()
        .and_then(Result::ok)
        .ok_or("there is no backtest")?;
    let planned = backtest.schedule.ok_or("the backtest has no schedule")??;
    let (replays, erlang) = planned
        .replays
        .zip(planned.erlang)
        .ok_or("nothing was replayed")?;
    let both = [
        (replays.ours, planned.week),
        (replays.erlang.ok_or("Erlang was not replayed")?, erlang.1),
    ];
    Ok(both.map(|(periods, week)| Backtested {
        excess: overall(&periods).excess(plan.goal),
        mean_servers: week.mean(),
    }))
}
