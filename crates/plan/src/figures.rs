//! What is known of a plan so far. An `Option` is `None` until it has been worked out, unless its
//! comment says otherwise.

use burstlab_capacity::Goal;
use burstlab_model::Model;
use burstlab_work::Shared;

use crate::calendar::estimate::Calendar;
use crate::demand::Demand;
use crate::error::PlanError;
use crate::headroom::Headroom;
use crate::need::Replayed;
use crate::schedule::erlang::ErlangFormula;
use crate::schedule::search::FoundSchedule;
use crate::schedule::week::{Period, Week};
use crate::spec::PlanSpec;

/// A plan. All but its backtest is for the traffic after the growth that was asked.
#[derive(Clone)]
pub struct PlanFigures {
    pub spec: PlanSpec,
    /// The one that was asked, or else the default.
    pub goal: Goal,
    pub demand: Shared<Demand>,
    /// The least constant capacity that meets the goal on the trace.
    pub needed: Replayed,
    pub curve: Option<Shared<Vec<Replayed>>>,
    /// For [`PlanSpec::tried`].
    pub tried: Option<Replayed>,
    pub calendar: Option<Shared<Calendar>>,
    pub recommended: Option<Recommended>,
    /// Only where growth was asked.
    pub growth: Option<GrowthNeeds>,
    /// Only where a schedule was asked.
    pub schedule: Option<Result<PlannedSchedule, PlanError>>,
    pub backtest: Option<Result<Backtest, NoBacktest>>,
}

/// A constant capacity with headroom.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Recommended {
    pub replayed: Replayed,
    pub headroom: Headroom,
    /// How many times as fast the planned traffic may come before the goal is missed. With a
    /// rising trend, that is of its last third.
    pub absorbs: f64,
    /// Seconds after the last arrival at which a rising trend uses that up. None without one.
    pub runs_out_after: Option<f64>,
}

/// The needs to compare a plan for growth with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GrowthNeeds {
    pub today: f64,
    /// If the growth comes from independent sources like today's. None if they would be too many
    /// jobs to replay, or no capacity would do.
    pub independent: Option<f64>,
}

/// A schedule, with the textbook's beside it.
#[derive(Clone)]
pub struct PlannedSchedule {
    pub week: Week,
    /// None for a trace with no cycle, whose schedule is the recommended constant capacity.
    pub modelled: Option<ModelledSchedule>,
    /// None for a goal that Erlang's formulas do not give.
    pub erlang: Option<(ErlangFormula, Week)>,
    /// Of each on the trace. None where growth was asked, as the trace does not have it, and for a
    /// trace of over a million periods.
    pub replays: Option<ScheduleReplays>,
}

/// How a schedule came from a model.
#[derive(Clone)]
pub struct ModelledSchedule {
    pub model: Shared<Model>,
    pub found: Shared<FoundSchedule>,
    /// The rate that a rising trend reaches in the middle of next week, over the trace's mean.
    pub trend_level: f64,
    /// The share added to the rate because the cycle is an estimate.
    pub allowance: f64,
}

/// A schedule and Erlang's, replayed on the same jobs.
#[derive(Clone)]
pub struct ScheduleReplays {
    pub ours: Shared<Vec<Period>>,
    pub erlang: Option<Shared<Vec<Period>>>,
}

/// The plan from the earlier part of the trace, on the later part.
#[derive(Clone)]
pub struct Backtest {
    pub earlier: Shared<Demand>,
    pub later: Shared<Demand>,
    /// By the earlier part, and by the later. No capacity may do for the later.
    pub needed: f64,
    pub later_needed: Option<f64>,
    pub recommended: f64,
    /// Of the recommended constant capacity.
    pub periods: Shared<Vec<Period>>,
    /// Only where a schedule was asked. Its replays are on the later part.
    pub schedule: Option<Result<PlannedSchedule, PlanError>>,
}

/// Why a plan was not backtested.
#[derive(Clone, Debug, PartialEq)]
pub enum NoBacktest {
    TooShort,
    /// Either part has no plan.
    Refused(PlanError),
}
