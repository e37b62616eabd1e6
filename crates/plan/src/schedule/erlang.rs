//! The textbook's schedule: each period on its own, as if its arrivals were Poisson, its service
//! exponential, and its queue in a steady state.

use burstlab_capacity::Goal;
use burstlab_model::DAY;
use burstlab_queue::Patience;
use burstlab_queue::erlang::{ErlangA, ErlangC};

use super::search::Bounds;
use super::week::Week;
use crate::calendar::estimate::Calendar;
use crate::demand::Demand;
use crate::levels::first_holding;
use crate::spec::ScheduleSpec;
use crate::tally::allowed;

/// Which of Erlang's formulas a schedule is by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErlangFormula {
    /// No job gives up.
    C,
    /// With exponential patience.
    A,
}

/// None for a goal that the formulas do not give, such as a loss.
pub(crate) fn erlang_schedule(
    demand: &Demand,
    calendar: &Calendar,
    goal: Goal,
    spec: ScheduleSpec,
    growth: f64,
) -> Option<(ErlangFormula, Week)> {
    let queue = &demand.queue;
    let patience = match queue.spec.patience {
        Some(Patience::Exponential(mean)) => Some(mean),
        _ => None,
    };
    let bounds = Bounds::new(queue, spec, demand.jobs.all());
    let capacity_at = |start: f64| {
        let [rate, work] = traffic_in(demand, calendar, start, spec.every);
        let measure = |level: u32| {
            let (servers, pace) = queue.servers_and_pace(bounds.levels.capacity(level));
            measure(goal, rate * growth, work * pace, servers as u32, patience)
        };
        if rate == 0.0 {
            return Some(bounds.levels.capacity(bounds.min));
        }
        let offered = rate * growth * work / f64::from(queue.spec.servers);
        let lowest = bounds.clamp(bounds.levels.at_least(offered / 100.0).max(1));
        measure(lowest)?;
        let holds = |level| measure(level).is_some_and(|it| it <= allowed(goal));
        let level = first_holding(lowest, bounds.max, 0, holds)
            .or(spec.max_servers.and(Some(bounds.max)))?;
        Some(bounds.levels.capacity(level))
    };
    let starts = (0..7 * spec.periods_a_day()).map(|index| index as f64 * spec.every);
    let week = Week(starts.map(capacity_at).collect::<Option<_>>()?);
    Some((
        patience.map_or(ErlangFormula::C, |_| ErlangFormula::A),
        week,
    ))
}

/// The jobs a second and their mean work, in the period from this local time.
fn traffic_in(demand: &Demand, calendar: &Calendar, start: f64, length: f64) -> [f64; 2] {
    let Some(found) = &calendar.cycle else {
        return [demand.arrival_rate(), demand.mean_work()];
    };
    let minutes = (length.min(DAY) / 60.0) as usize;
    let times = (0..minutes).map(|minute| start + (minute as f64 + 0.5) * 60.0);
    let jobs: f64 = times.clone().map(|time| found.rate_at(time)).sum();
    let work: f64 = times
        .map(|time| found.rate_at(time) * found.cycle.size_factor_at(time))
        .sum();
    [
        jobs / minutes as f64,
        demand.mean_work() * work / jobs.max(1e-300),
    ]
}

/// As [`Tally::measure`](crate::Tally::measure); infinite for an unstable queue.
fn measure(
    goal: Goal,
    rate: f64,
    service: f64,
    servers: u32,
    patience: Option<f64>,
) -> Option<f64> {
    if let Some(patience) = patience {
        let queue = ErlangA::new(rate, service, servers, patience);
        return match goal {
            Goal::Percentile { wait, .. } => Some(queue.late(wait)),
            Goal::MeanWait(_) => Some(queue.mean_wait()),
            Goal::MeanResponse(_) => Some(queue.mean_wait() + service),
            Goal::Abandoned(_) => Some(queue.abandoned()),
            Goal::Loss(_) | Goal::ResponsePercentile { .. } => None,
        };
    }
    let queue = ErlangC::new(rate, service, servers);
    let value = match goal {
        Goal::Percentile { wait, .. } => queue.map(|it| it.wait_survival(wait)),
        Goal::MeanWait(_) => queue.map(|it| it.mean_wait()),
        Goal::MeanResponse(_) => queue.map(|it| it.mean_wait() + service),
        Goal::Loss(_) | Goal::Abandoned(_) | Goal::ResponsePercentile { .. } => return None,
    };
    Some(value.unwrap_or(f64::INFINITY))
}
