//! What a plan asks for, most urgent first.

use burstlab_fit::FitPart;
use burstlab_model::DAY;
use burstlab_work::{Registry, Results, Shared};

use crate::calendar::estimate::Calendar;
use crate::demand::Demand;
use crate::error::PlanError;
use crate::figures::{
    Backtest, ModelledSchedule, NoBacktest, PlanFigures, PlannedSchedule, ScheduleReplays,
};
use crate::queries::{
    CompareGrowth, Curve, ErlangSchedule, FindCalendar, FitWithCycle, Need, PlanInput, PlanPart,
    Prepare, Question, Recommend, ReplayByPeriod, ReplayWeek, Search, Split, Try,
};
use crate::schedule::week::Week;
use crate::spec::{PlanSpec, ScheduleSpec};

/// Ten years of the shortest periods. A longer trace is nearly all gaps, and would fill the memory.
const MAX_REPLAYED_PERIODS: f64 = 1.1e6;
/// A schedule's fit and its search each copy the jobs. For more than this, the backtest's wait for
/// the plan's own.
const MAX_JOBS_SIDE_BY_SIDE: usize = 2_000_000;

/// The figures so far, asking `results` for those that are missing. `None` until the trace's own
/// need is known, which never waits for a fit. It keeps no state.
pub fn plan_figures<R: Registry + From<PlanPart> + From<FitPart>>(
    input: &PlanInput,
    spec: &PlanSpec,
    results: &mut Results<R>,
) -> Option<Result<PlanFigures, PlanError>> {
    let mut planner = Planner {
        input,
        spec,
        results,
    };
    planner.plan().transpose()
}

struct Planner<'a, 'r, R> {
    input: &'a PlanInput,
    spec: &'a PlanSpec,
    results: &'a mut Results<'r, R>,
}

impl<R: Registry + From<PlanPart> + From<FitPart>> Planner<'_, '_, R> {
    fn plan(&mut self) -> Result<Option<PlanFigures>, PlanError> {
        let spec = self.spec;
        spec.check()?;
        let Some((demand, default_goal)) = self
            .results
            .get(Prepare::new(self.input, spec))
            .transpose()?
        else {
            return Ok(None);
        };
        demand.queue.check(spec)?;
        let question = Question {
            demand: demand.clone(),
            goal: spec.goal.unwrap_or(default_goal),
            growth: spec.growth.unwrap_or(1.0),
        };
        let Some(needed) = self.results.get(Need(question.clone())).transpose()? else {
            return Ok(None);
        };
        let tried =
            (spec.tried).and_then(|capacity| self.results.get(Try(question.clone(), capacity)));
        let curve = self.results.get(Curve(question.clone(), needed.capacity));
        let calendar = self.results.get(FindCalendar(demand.clone()));
        let (mut recommended, mut growth, mut schedule) = (None, None, None);
        if let Some(calendar) = &calendar {
            recommended = self.results.get(Recommend(
                question.clone(),
                calendar.clone(),
                needed.capacity,
            ));
            if question.growth != 1.0 {
                growth = self
                    .results
                    .get(CompareGrowth(question.clone(), calendar.clone()))
                    .flatten();
            }
            if let Some((asked, recommended)) = spec.schedule.zip(recommended) {
                let judged_on = (question.growth == 1.0).then_some(&demand);
                schedule = self.schedule(
                    &question,
                    calendar,
                    asked,
                    recommended.replayed.capacity,
                    judged_on,
                );
            }
        }
        let is_waiting = demand.trace.arrivals() > MAX_JOBS_SIDE_BY_SIDE
            && spec.schedule.is_some()
            && schedule.is_none();
        Ok(Some(PlanFigures {
            spec: spec.clone(),
            goal: question.goal,
            backtest: self.backtest(&question, is_waiting).transpose(),
            demand,
            needed,
            curve,
            tried,
            calendar,
            recommended,
            growth,
            schedule,
        }))
    }

    /// `constant` is the recommended capacity, which stands in where there is no cycle to follow.
    fn schedule(
        &mut self,
        question: &Question,
        calendar: &Shared<Calendar>,
        spec: ScheduleSpec,
        constant: f64,
        judged_on: Option<&Shared<Demand>>,
    ) -> Option<Result<PlannedSchedule, PlanError>> {
        let modelled = match calendar.cycle.is_some() {
            true => match self.modelled(question, calendar, spec)? {
                Ok(modelled) => Some(modelled),
                Err(error) => return Some(Err(error)),
            },
            false => None,
        };
        let [min, max] = [spec.min_servers, spec.max_servers].map(|servers| servers.map(f64::from));
        let flat = constant.clamp(min.unwrap_or(0.0), max.unwrap_or(f64::INFINITY));
        let week = (modelled.as_ref()).map_or_else(
            || Week(vec![flat; 7 * spec.periods_a_day()]),
            |it| it.found.week.clone(),
        );
        let erlang = self
            .results
            .get(ErlangSchedule(question.clone(), calendar.clone(), spec))?;
        let mut replays = None;
        if let Some(demand) =
            judged_on.filter(|it| it.duration() / spec.every <= MAX_REPLAYED_PERIODS)
        {
            let mut replay = |week: &Week| {
                self.results
                    .get(ReplayWeek(demand.clone(), question.goal, week.clone()))
            };
            replays = Some(ScheduleReplays {
                ours: replay(&week)?,
                erlang: match &erlang {
                    Some((_, week)) => Some(replay(week)?),
                    None => None,
                },
            });
        }
        Some(Ok(PlannedSchedule {
            week,
            modelled,
            erlang,
            replays,
        }))
    }

    fn modelled(
        &mut self,
        question: &Question,
        calendar: &Shared<Calendar>,
        spec: ScheduleSpec,
    ) -> Option<Result<ModelledSchedule, PlanError>> {
        let model = match self
            .results
            .get(FitWithCycle(question.demand.clone(), calendar.clone()))?
        {
            Ok(model) => model,
            Err(error) => return Some(Err(error)),
        };
        // A falling trend is not relied on: it may stop at any time.
        let next_week = question.demand.duration() + 3.5 * DAY;
        let trend_level = calendar
            .trend
            .map_or(1.0, |trend| trend.level_at(next_week).max(1.0));
        let allowance = calendar
            .cycle
            .as_ref()
            .map_or(0.0, |it| it.allowance(question.demand.trace.arrivals()));
        let found = self.results.get(Search {
            question: Question {
                growth: question.growth * trend_level * (1.0 + allowance),
                ..question.clone()
            },
            model: model.clone(),
            spec,
            seed: self.input.seed,
        })?;
        Some(found.map(|found| ModelledSchedule {
            model,
            found,
            trend_level,
            allowance,
        }))
    }

    /// Its schedule is not begun while it `is_waiting`.
    fn backtest(
        &mut self,
        asked: &Question,
        is_waiting: bool,
    ) -> Result<Option<Backtest>, NoBacktest> {
        let Some([earlier, later]) = self
            .results
            .get(Split(Prepare::new(self.input, self.spec)))
            .transpose()?
        else {
            return Ok(None);
        };
        let goal = asked.goal;
        let about = |demand: &Shared<Demand>| Question {
            demand: demand.clone(),
            goal,
            growth: 1.0,
        };
        let needed = self
            .results
            .get(Need(about(&earlier)))
            .transpose()
            .map_err(NoBacktest::Refused)?;
        Ok(needed.and_then(|needed| {
            let (question, needed) = (about(&earlier), needed.capacity);
            let calendar = self.results.get(FindCalendar(earlier.clone()))?;
            let recommended =
                self.results
                    .get(Recommend(question.clone(), calendar.clone(), needed))?;
            let recommended = recommended.replayed.capacity;
            Some(Backtest {
                periods: self
                    .results
                    .get(ReplayByPeriod(later.clone(), goal, recommended))?,
                later_needed: self
                    .results
                    .get(Need(about(&later)))?
                    .ok()
                    .map(|it| it.capacity),
                schedule: (self.spec.schedule)
                    .filter(|_| !is_waiting)
                    .and_then(|spec| {
                        self.schedule(&question, &calendar, spec, recommended, Some(&later))
                    }),
                earlier,
                later,
                needed,
                recommended,
            })
        }))
    }
}
