//! What capacity to provide, hour by hour if need be, and whether such a plan holds.
//!
//! [`plan_figures`] replays a trace to find what it needed, adds headroom, fits a model with a cycle
//! to find a schedule, and does all that again on the trace's earlier part to test it on the rest.
//! docs/plan.md describes the methods.

mod backtest;
mod calendar;
mod demand;
mod error;
mod figures;
mod headroom;
mod jobs;
mod levels;
mod need;
mod pass;
mod planning;
mod queries;
mod queue;
mod schedule;
mod spec;
mod tally;
#[cfg(test)]
mod tests;
mod times;

pub use backtest::MIN_PART_ARRIVALS;
pub use calendar::estimate::{Calendar, FoundCycle};
pub use demand::Demand;
pub use error::PlanError;
pub use figures::{Backtest, GrowthNeeds, NoBacktest, PlanFigures, PlannedSchedule, Recommended};
pub use headroom::{Headroom, Signs, Weights};
pub use need::{Replayed, replay_servers};
pub use planning::plan_figures;
pub use queries::{MAX_ABSORBED_GROWTH, PlanInput, PlanPart};
pub use queue::OpenQueue;
pub use schedule::erlang::ErlangFormula;
pub use schedule::search::{FoundSchedule, SearchSchedule};
pub use schedule::week::{Period, Week, overall};
pub use spec::{CapacityUnit, PlanSpec, ScheduleSpec};
pub use tally::{Tally, allowed};
