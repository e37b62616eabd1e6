//! The results of a plan that take time. Each struct's fields are its key in the cache.

use burstlab_capacity::Goal;
use burstlab_fit::FitPart;
use burstlab_model::{DAY, Model};
use burstlab_stats::Measurements;
use burstlab_trace::{Trace, WeekFilter};
use burstlab_work::{Progress, Query, Shared, Staged};
use serde::Serialize;

use crate::backtest::{judge_constant, split};
use crate::calendar::estimate::Calendar;
use crate::calendar::residual::fitting_with_cycle;
use crate::demand::Demand;
use crate::error::PlanError;
use crate::figures::{GrowthNeeds, NoBacktest, Recommended};
use crate::headroom::{Headroom, Signs, Weights};
use crate::need::{Replayed, Sizing};
use crate::queue::OpenQueue;
use crate::schedule::erlang::{ErlangFormula, erlang_schedule};
use crate::schedule::search::{FoundSchedule, SearchSchedule};
use crate::schedule::week::{Period, Week};
use crate::spec::{PlanSpec, ScheduleSpec};

/// Growth beyond this is reported as this.
pub const MAX_ABSORBED_GROWTH: f64 = 100.0;
/// The most jobs that are made up for one replay or one sample.
const MAX_JOBS: f64 = 20e6;

burstlab_work::register_parts! {
    /// The work of a plan that any thread may do.
    pub enum PlanPart {
        Fit(FitPart),
        Schedule(SearchSchedule),
    }
}

/// Declares a query that runs in one step, on the worker that holds the trace.
macro_rules! step {
    ($query:ty => $output:ty, $stage:literal, $(kept for $kept:literal,)? |$this:ident| $body:expr) => {
        impl Query for $query {
            type Parts = PlanPart;
            type Output = $output;
            $(const KEPT_FOR: u64 = $kept;)?

            fn stage(&self) -> String {
                $stage.to_owned()
            }

            fn start(self, _: Progress) -> Staged<'static, PlanPart, $output> {
                let run = |$this: Self| -> $output { $body };
                Staged::Finished(run(self))
            }
        }
    };
}

/// The traffic that a plan is for.
#[derive(Clone, Serialize)]
pub struct PlanInput {
    /// The range and hours that are studied, on their own clock.
    pub measurements: Shared<Measurements>,
    /// All of the trace. The default goal follows it, so that choosing a range does not move the goal.
    pub whole: Shared<Measurements>,
    pub hours: Option<WeekFilter>,
    /// Whether the jobs' bytes are their work unless the plan says otherwise, as in a capture.
    pub is_link: bool,
    pub seed: u64,
}

/// The jobs and the default goal, for a spec that has only the fields that they depend on.
#[derive(Clone, Serialize)]
pub(crate) struct Prepare(PlanInput, PlanSpec);

impl Prepare {
    pub fn new(input: &PlanInput, spec: &PlanSpec) -> Self {
        let spec = PlanSpec {
            goal: None,
            growth: None,
            tried: None,
            schedule: None,
            ..spec.clone()
        };
        Self(input.clone(), spec)
    }

    fn demand(&self, trace: &Trace) -> Result<Shared<Demand>, PlanError> {
        let Self(input, spec) = self;
        let queue = OpenQueue::new(spec, input.whole.trace(), input.is_link)?;
        Demand::new(
            trace,
            &queue,
            input.hours.clone(),
            &spec.excluded_days,
            input.seed,
        )
        .map(Shared::new)
    }
}

step!(Prepare => Result<(Shared<Demand>, Goal), PlanError>, "Replaying the trace", kept for 0, |query| {
    let demand = query.demand(query.0.measurements.trace())?;
    let goal = demand.queue.default_goal(query.0.whole.trace())?;
    Ok((demand, goal))
});

/// The earlier and the later part, each prepared without sight of the other. It is asked for only
/// once the need is known, so it has to outlive a change of the goal.
#[derive(Serialize)]
pub(crate) struct Split(pub Prepare);

step!(Split => Result<[Shared<Demand>; 2], NoBacktest>, "Backtesting", kept for 2, |query| {
    let parts = split(query.0.0.measurements.trace()).ok_or(NoBacktest::TooShort)?;
    let [earlier, later] = parts.map(|part| query.0.demand(&part).map_err(NoBacktest::Refused));
    Ok([earlier?, later?])
});

/// A goal, for so many times the traffic.
#[derive(Clone, Serialize)]
pub(crate) struct Question {
    pub demand: Shared<Demand>,
    pub goal: Goal,
    pub growth: f64,
}

impl Question {
    fn sizing(&self) -> Sizing<'_> {
        Sizing {
            queue: &self.demand.queue,
            stream: self.demand.jobs.all().faster(self.growth),
            goal: self.goal,
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Need(pub Question);

step!(Need => Result<Replayed, PlanError>, "Replaying the trace", |query| {
    let sizing = query.0.sizing();
    Ok(sizing.replay(sizing.least_capacity()?))
});

/// Around the capacity that is needed.
#[derive(Serialize)]
pub(crate) struct Curve(pub Question, pub f64);

step!(Curve => Shared<Vec<Replayed>>, "Replaying other capacities", |query| {
    Shared::new(query.0.sizing().curve(query.1))
});

#[derive(Serialize)]
pub(crate) struct Try(pub Question, pub f64);

step!(Try => Replayed, "Replaying the trace", |query| query.0.sizing().replay(query.1));

#[derive(Serialize)]
pub(crate) struct FindCalendar(pub Shared<Demand>);

step!(FindCalendar => Shared<Calendar>, "Looking for cycles", |query| Shared::new(Calendar::of(&query.0)));

/// From the capacity that is needed.
#[derive(Serialize)]
pub(crate) struct Recommend(pub Question, pub Shared<Calendar>, pub f64);

step!(Recommend => Recommended, "Working out the headroom", |query| {
    let Recommend(question, calendar, needed) = query;
    let (sizing, duration) = (question.sizing(), question.demand.duration());
    let signs = Signs::of(sizing, needed, calendar.trend, duration);
    let headroom = Headroom::new(signs, Weights::CALIBRATED);
    let capacity = sizing.levels().round_up(headroom.capacity()).max(needed);
    // On a rising trend it is the latest jobs that are about to grow, whatever earlier ones could take.
    let rising = calendar.trend.filter(|trend| trend.slope > 0.0);
    let growing = if rising.is_some() { sizing.part(2, 3) } else { sizing };
    let absorbs = growing.absorbed_growth(capacity, MAX_ABSORBED_GROWTH);
    let runs_out_after = rising.map(|trend| {
        let middle = (question.demand.jobs.times().at(growing.stream.indices().start) + duration) / 2.0;
        (trend.time_of(trend.level_at(middle) * absorbs) - duration).max(0.0)
    });
    Recommended {
        replayed: sizing.replay(capacity),
        absorbs,
        headroom,
        runs_out_after,
    }
});

#[derive(Serialize)]
pub(crate) struct CompareGrowth(pub Question, pub Shared<Calendar>);

step!(CompareGrowth => Option<GrowthNeeds>, "Replaying the growth", |query| {
    let CompareGrowth(question, calendar) = query;
    let (demand, growth) = (&question.demand, question.growth);
    let today = question.sizing().faster(growth.recip()).least_capacity().ok()?;
    let independent = (growth * demand.jobs.len() as f64 <= MAX_JOBS).then(|| {
        let (shifts, span) = shifts_of_copies(demand, &calendar, growth.ceil() as usize);
        let jobs = demand.jobs.merged_copies(&shifts, span, 1.0 - (growth.ceil() - growth));
        Sizing { stream: jobs.all(), ..question.sizing() }.least_capacity().ok()
    });
    Some(GrowthNeeds { today, independent: independent.flatten() })
});

/// How far to shift each copy of a trace, round a ring of what length. Independent sources still
/// share the clock, so copies of a trace with a cycle are whole cycles apart, and a few minutes more
/// where the trace has too few cycles to go round.
fn shifts_of_copies(demand: &Demand, calendar: &Calendar, copies: usize) -> (Vec<f64>, f64) {
    const STAGGER: f64 = 3600.0;
    let span = demand.duration() + demand.summary.mean_gap;
    let Some(found) = &calendar.cycle else {
        return (
            (0..copies)
                .map(|copy| span * copy as f64 / copies as f64)
                .collect(),
            span,
        );
    };
    let period = if span > found.cycle.period() {
        found.cycle.period()
    } else {
        DAY
    };
    let cycles = (span / period - 0.02).ceil().max(1.0) as usize;
    let shift = |copy: usize| {
        (copy % cycles) as f64 * period
            + STAGGER * (copy / cycles) as f64 / copies.div_ceil(cycles) as f64
    };
    ((0..copies).map(shift).collect(), cycles as f64 * period)
}

/// Of a demand whose calendar has a cycle. It does not depend on the goal, so that a new one needs
/// no new fit.
#[derive(Serialize)]
pub(crate) struct FitWithCycle(pub Shared<Demand>, pub Shared<Calendar>);

impl Query for FitWithCycle {
    type Parts = FitPart;
    type Output = Result<Shared<Model>, PlanError>;

    fn stage(&self) -> String {
        "Fitting a model with the cycle".to_owned()
    }

    fn start(self, progress: Progress) -> Staged<'static, FitPart, Self::Output> {
        fitting_with_cycle(&self.0, &self.1, progress).map(|model| model.map(Shared::new))
    }
}

/// The question's growth is the rate to plan for, over the model's.
#[derive(Serialize)]
pub(crate) struct Search {
    pub question: Question,
    pub model: Shared<Model>,
    pub spec: ScheduleSpec,
    pub seed: u64,
}

impl Query for Search {
    type Parts = PlanPart;
    type Output = Result<Shared<FoundSchedule>, PlanError>;

    fn stage(&self) -> String {
        "Searching for the least schedule".to_owned()
    }

    fn start(self, _: Progress) -> Staged<'static, PlanPart, Self::Output> {
        let Question {
            demand,
            goal,
            growth,
        } = self.question;
        let jobs = growth * self.model.period().unwrap_or(DAY) / self.model.mean_gap();
        if jobs > MAX_JOBS.max(3.0 * demand.jobs.len() as f64) {
            return Staged::Finished(Err(PlanError::TooBusy(jobs)));
        }
        let search = SearchSchedule {
            model: Model::clone(&self.model),
            queue: demand.queue.clone(),
            traffic: demand.summary,
            goal,
            spec: self.spec,
            level: growth,
            trace_arrivals: demand.jobs.len(),
            seed: self.seed,
        };
        Staged::of(search).map(|found| found.map(Shared::new).ok_or(PlanError::NoSample))
    }
}

#[derive(Serialize)]
pub(crate) struct ErlangSchedule(pub Question, pub Shared<Calendar>, pub ScheduleSpec);

step!(ErlangSchedule => Option<(ErlangFormula, Week)>, "Working out Erlang's schedule", |query| {
    let ErlangSchedule(Question { demand, goal, growth }, calendar, spec) = query;
    erlang_schedule(&demand, &calendar, goal, spec, growth)
});

#[derive(Serialize)]
pub(crate) struct ReplayWeek(pub Shared<Demand>, pub Goal, pub Week);

step!(ReplayWeek => Shared<Vec<Period>>, "Replaying the schedule", |query| {
    Shared::new(query.2.replay(&query.0, query.1))
});

#[derive(Serialize)]
pub(crate) struct ReplayByPeriod(pub Shared<Demand>, pub Goal, pub f64);

step!(ReplayByPeriod => Shared<Vec<Period>>, "Backtesting", |query| {
    Shared::new(judge_constant(&query.0, query.1, query.2))
});
