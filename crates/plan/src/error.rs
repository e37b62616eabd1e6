//! Why there is no plan.

use burstlab_capacity::{Goal, OutOfRange};
use burstlab_fit::Refusal;
use burstlab_numeric::units::{format_count, format_number};
use burstlab_queue::QueueError;
use burstlab_trace::TraceError;

/// The message names the cause and the value, and no flag, as the page shows it too.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum PlanError {
    #[error("a schedule's period is {} min, but must be whole minutes that divide a day, from 5 min to 24 h", format_number(.0 / 60.0))]
    Period(f64),
    #[error(
        "a schedule cannot have at least {min} and at most {max} servers: the most is from 1 to 100,000, and not below the fewest"
    )]
    Bounds { min: u32, max: u32 },
    #[error(
        "the fewest and the most servers apply only where servers are planned, and this plan is for a rate"
    )]
    BoundsOnRate,
    #[error("the capacity to try is {0:?}, but must be from 1e-12 to 1e24")]
    Tried(f64),
    #[error(
        "{0:?} servers cannot be tried: give a whole number from 1 to the limit on jobs, or to 100,000"
    )]
    TriedServers(f64),
    #[error(
        "servers can be counted only for jobs with service times, and this trace has no durations: name their column, or give a service time"
    )]
    NoDurations,
    #[error(
        "a buffer for work can be planned only for one server whose jobs never give up: use a limit on jobs"
    )]
    Buffer,
    #[error("nothing is lost with an unlimited buffer: set a limit on jobs or a buffer")]
    NothingLost,
    #[error("no job gives up unless a patience is given")]
    NoPatience,
    #[error("no capacity keeps {goal}: {reason}")]
    Unmet { goal: Goal, reason: &'static str },
    #[error("a week of this traffic has {} jobs, too many to simulate for a schedule: ask for less growth", format_count(*.0 as u64))]
    TooBusy(f64),
    #[error("the model with the cycle gives no jobs that this queue can serve")]
    NoSample,
    #[error("no model could be fitted to what remains of the trace without its cycle: {0}")]
    Fit(#[from] Refusal),
    #[error(transparent)]
    OutOfRange(#[from] OutOfRange),
    #[error(transparent)]
    Queue(#[from] QueueError),
    #[error(transparent)]
    Trace(#[from] TraceError),
}
