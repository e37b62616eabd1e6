//! The parts of a plan's JSON. Their fields' names are released: see docs/plan.md.

use burstlab_capacity::Goal;
use burstlab_model::DAY;
use burstlab_plan::{
    Backtest, Calendar, CapacityUnit, Demand, ErlangFormula, Period, PlanFigures, PlannedSchedule,
    Replayed, Tally, overall,
};
use serde::{Serialize, Serializer};

use super::answer::lossless_buffer;

/// Whole servers are written as integers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Amount(pub f64);

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.fract() == 0.0 && self.0 < 1e15 {
            true => serializer.serialize_u64(self.0 as u64),
            false => serializer.serialize_f64(self.0),
        }
    }
}

pub fn amounts(capacities: &[f64]) -> Vec<Amount> {
    capacities.iter().copied().map(Amount).collect()
}

/// A constant capacity, under the name of its unit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Capacity {
    Servers { servers: u32 },
    Link { bit_rate: f64, service_rate: f64 },
    Rate { service_rate: f64 },
}

impl Capacity {
    pub fn new(demand: &Demand, capacity: f64) -> Self {
        match demand.queue.unit {
            CapacityUnit::Servers => Self::Servers {
                servers: capacity as u32,
            },
            CapacityUnit::BitRate => Self::Link {
                bit_rate: capacity,
                service_rate: capacity / demand.mean_work(),
            },
            CapacityUnit::ServiceRate => Self::Rate {
                service_rate: capacity,
            },
        }
    }
}

/// What some jobs met in a replay.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Achieved {
    pub met: bool,
    pub arrivals: u64,
    /// Only for a percentile.
    pub late: Option<f64>,
    pub mean_wait: f64,
    pub loss: f64,
    pub abandoned: f64,
}

impl Achieved {
    fn new(tally: Tally, goal: Goal) -> Self {
        Self {
            met: tally.meets(goal),
            arrivals: tally.arrivals,
            late: goal.percent().map(|_| tally.measure(goal)),
            mean_wait: tally.mean_wait(),
            loss: tally.share(tally.blocked),
            abandoned: tally.share(tally.abandoned),
        }
    }
}

/// A constant capacity, replayed on the trace.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Provision {
    #[serde(flatten)]
    pub capacity: Capacity,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffer: Option<f64>,
    pub value: Option<f64>,
    pub utilization: f64,
    #[serde(flatten)]
    pub achieved: Achieved,
}

impl Provision {
    pub fn new(figures: &PlanFigures, replayed: Replayed) -> Self {
        Self {
            capacity: Capacity::new(&figures.demand, replayed.capacity),
            buffer: lossless_buffer(figures, replayed),
            value: Some(replayed.value).filter(|value| value.is_finite()),
            utilization: replayed.utilization,
            achieved: Achieved::new(replayed.tally, figures.goal),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct HeadroomReport {
    pub variation: f64,
    pub trend: f64,
    pub margin: f64,
    pub absorbs: f64,
    pub runs_out_after: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct GrowthReport {
    pub factor: f64,
    pub today: Capacity,
    pub independent: Option<Capacity>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct CalendarReport {
    /// Null with no cycle.
    pub cycle: Option<burstlab_model::CycleSpec>,
    pub trend: Option<f64>,
    pub outages: Vec<[String; 2]>,
    pub unusual_days: Vec<String>,
}

impl CalendarReport {
    pub fn new(demand: &Demand, calendar: &Calendar) -> Self {
        let clock = &demand.clock;
        let at = |elapsed| clock.format_date_time(clock.local(elapsed));
        Self {
            cycle: calendar
                .cycle
                .as_ref()
                .map(|found| found.cycle.spec().clone()),
            trend: calendar.trend.map(|trend| trend.slope * DAY),
            outages: calendar
                .outages
                .iter()
                .map(|it| [at(it.start), at(it.end)])
                .collect(),
            unusual_days: calendar
                .unusual_days
                .iter()
                .map(|it| clock.format_date(it.day as f64 * DAY))
                .collect(),
        }
    }
}

/// Capacity that was replayed, overall and in each period that has arrivals.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Judged {
    pub mean_capacity: f64,
    #[serde(flatten)]
    pub achieved: Achieved,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub periods: Vec<PeriodReport>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct PeriodReport {
    pub start: String,
    pub capacity: Amount,
    #[serde(flatten)]
    pub achieved: Achieved,
}

impl Judged {
    /// Without its periods, unless the demand that they are of is given.
    fn new(mean_capacity: f64, periods: &[Period], goal: Goal, listed: Option<&Demand>) -> Self {
        let report = |demand: &Demand, period: &Period| PeriodReport {
            start: demand.clock.format_date_time(period.start),
            capacity: Amount(period.capacity),
            achieved: Achieved::new(period.tally, goal),
        };
        Self {
            mean_capacity,
            achieved: Achieved::new(overall(periods), goal),
            periods: periods
                .iter()
                .filter_map(|period| Some(report(listed?, period)))
                .collect(),
        }
    }

    /// Ours, and Erlang's.
    pub fn schedules(
        planned: &PlannedSchedule,
        goal: Goal,
        listed: Option<&Demand>,
    ) -> [Option<Self>; 2] {
        let replays = planned.replays.as_ref();
        let erlang = planned
            .erlang
            .as_ref()
            .zip(replays.and_then(|it| it.erlang.as_ref()));
        [
            replays.map(|it| Self::new(planned.week.mean(), &it.ours, goal, listed)),
            erlang.map(|((_, week), periods)| Self::new(week.mean(), periods, goal, listed)),
        ]
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ErlangReport {
    pub formula: &'static str,
    pub schedule: Vec<Amount>,
    pub replay: Option<Judged>,
}

impl ErlangReport {
    pub fn new(planned: &PlannedSchedule, replay: Option<Judged>) -> Option<Self> {
        let (formula, week) = planned.erlang.as_ref()?;
        let formula = match formula {
            ErlangFormula::C => "C",
            ErlangFormula::A => "A",
        };
        Some(Self {
            formula,
            schedule: amounts(&week.0),
            replay,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct BacktestReport {
    /// Where the later part starts.
    pub from: String,
    /// Whether the plan that was asked for, a schedule or else a constant capacity, met the goal.
    pub held: bool,
    pub needed: Capacity,
    pub recommended: Capacity,
    pub later_needed: Option<Capacity>,
    pub constant: Judged,
    pub schedule: Option<Judged>,
    pub erlang: Option<Judged>,
}

impl BacktestReport {
    pub fn new(backtest: &Backtest, goal: Goal) -> Self {
        let later = &*backtest.later;
        let planned = backtest.schedule.as_ref().and_then(|it| it.as_ref().ok());
        let [schedule, erlang] =
            planned.map_or([None, None], |it| Judged::schedules(it, goal, Some(later)));
        let constant = Judged::new(backtest.recommended, &backtest.periods, goal, Some(later));
        Self {
            from: later.clock.format_date_time(later.clock.local(0.0)),
            held: schedule.as_ref().unwrap_or(&constant).achieved.met,
            needed: Capacity::new(&backtest.earlier, backtest.needed),
            recommended: Capacity::new(&backtest.earlier, backtest.recommended),
            later_needed: backtest.later_needed.map(|it| Capacity::new(later, it)),
            constant,
            schedule,
            erlang,
        }
    }
}
