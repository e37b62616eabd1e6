//! What `burstlab plan` prints, and what the page shows of a plan.

use burstlab_capacity::Goal;
use burstlab_plan::{CapacityUnit, PlanFigures};
use burstlab_study::Scope;
use serde::Serialize;

use super::json::{
    Amount, BacktestReport, CalendarReport, Capacity, ErlangReport, GrowthReport, HeadroomReport,
    Judged, Provision, amounts,
};
use super::{answer, backtest, capacity, headroom, schedule, warnings};
use crate::reading_warnings::reading_warnings;
use crate::view::Section;

/// A plan for people. Whatever is not worked out yet is absent or empty.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct PlanText {
    /// What the trace needed, with all that it assumes.
    pub answer: String,
    /// What to provide, and whether such a plan held in the backtest.
    pub advice: Option<String>,
    /// What the capacity that was tried achieves.
    pub trial: Option<String>,
    pub warnings: Vec<String>,
    pub sections: Vec<Section>,
}

impl PlanText {
    /// Without the warnings of reading the file.
    pub fn of(figures: &PlanFigures, scope: &Scope) -> Self {
        Self {
            answer: answer::answer(figures, scope),
            advice: answer::advice(figures),
            trial: capacity::trial(figures),
            warnings: warnings::warnings(figures, scope),
            sections: [
                capacity::section,
                headroom::section,
                schedule::section,
                backtest::section,
            ]
            .map(|section| section(figures))
            .into(),
        }
    }
}

/// Its fields' names are released: see docs/plan.md.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct PlanReport {
    #[serde(flatten)]
    pub text: PlanText,
    pub unit: CapacityUnit,
    pub target: Goal,
    pub needed: Provision,
    pub recommended: Option<Provision>,
    pub tried: Option<Provision>,
    pub headroom: Option<HeadroomReport>,
    pub growth: Option<GrowthReport>,
    pub curve: Vec<Provision>,
    #[serde(flatten)]
    pub calendar: Option<CalendarReport>,
    #[serde(flatten)]
    pub schedule: Option<ScheduleReport>,
    pub backtest: Option<BacktestReport>,
}

/// The fields that a schedule adds.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ScheduleReport {
    pub every: f64,
    pub schedule: Vec<Amount>,
    pub saving: Option<f64>,
    pub schedule_replay: Option<Judged>,
    pub erlang: Option<ErlangReport>,
}

impl PlanReport {
    pub fn of(figures: &PlanFigures, scope: &Scope) -> Self {
        let (demand, goal) = (&*figures.demand, figures.goal);
        let provision = |replayed| Provision::new(figures, replayed);
        let mut text = PlanText::of(figures, scope);
        text.warnings.splice(0..0, reading_warnings(&scope.origin));
        let planned = figures.schedule.as_ref().and_then(|it| it.as_ref().ok());
        Self {
            text,
            unit: demand.queue.unit,
            target: goal,
            needed: provision(figures.needed),
            recommended: figures.recommended.map(|it| provision(it.replayed)),
            tried: figures.tried.map(provision),
            headroom: figures.recommended.map(|it| HeadroomReport {
                variation: it.headroom.variation,
                trend: it.headroom.trend,
                margin: it.headroom.margin,
                absorbs: it.absorbs,
                runs_out_after: it.runs_out_after,
            }),
            growth: figures
                .growth
                .zip(figures.spec.growth)
                .map(|(needs, factor)| GrowthReport {
                    factor,
                    today: Capacity::new(demand, needs.today),
                    independent: needs.independent.map(|it| Capacity::new(demand, it)),
                }),
            curve: figures
                .curve
                .iter()
                .flat_map(|curve| curve.iter().copied())
                .map(provision)
                .collect(),
            calendar: figures
                .calendar
                .as_ref()
                .map(|it| CalendarReport::new(demand, it)),
            schedule: planned.map(|planned| {
                let [ours, erlang] = Judged::schedules(planned, goal, None);
                ScheduleReport {
                    every: planned.week.every(),
                    schedule: amounts(&planned.week.0),
                    saving: schedule::saving(figures, planned),
                    schedule_replay: ours,
                    erlang: ErlangReport::new(planned, erlang),
                }
            }),
            backtest: figures
                .backtest
                .iter()
                .flatten()
                .map(|it| BacktestReport::new(it, goal))
                .next(),
        }
    }
}
