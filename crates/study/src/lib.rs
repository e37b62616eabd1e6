//! A [`Study`] (plain data: traffic, queue, question) to its [`Figures`] (plain data), computed on
//! demand.
//!
//! The page, a link and the command line all build the same `Study` and run it through the same
//! [`Session`], so they cannot disagree.

mod answers;
mod caveats;
mod check;
mod choice;
mod computation;
pub mod curves;
mod error;
mod evaluation;
mod examples;
mod figures;
mod holdout;
mod jobs;
mod limit;
mod parts;
mod plan;
mod queries;
mod question;
mod range;
mod recommendation;
mod session;
mod spec;
mod timeline;
mod traffic;
mod traffic_study;
mod views;

pub use answers::{Answers, Questions};
pub use caveats::{Drift, MIN_EVENTS, ReplayCaveat, is_poor};
pub use check::{CheckFigures, CheckRefusal, check_figures};
pub use computation::StudyComputation;
pub use error::StudyError;
pub use examples::{Example, examples};
pub use figures::{Candidate, Figures, FurtherMeasurements, TrafficFigures};
pub use holdout::Holdout;
pub use jobs::JobMeans;
pub use limit::{
    LimitFigures, LimitRefusal, ModelLimit, burst_error, is_trusted_burst, limit_figures,
};
pub use parts::StudyPart;
pub use plan::{PlanRefusal, Scope, plan_figures};
pub use range::{END, range_between};
pub use session::{Session, max_workers};
pub use spec::{MAX_SAMPLE_ARRIVALS, Source, Study};
pub use timeline::Timeline;
pub use traffic::{Origin, Traffic};
pub use traffic_study::traffic_figures;
pub use views::Views;
