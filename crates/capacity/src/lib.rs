//! What capacity some traffic needs: the service rate, buffer, servers or number of sources that
//! just meets a target, today and after growth; the rate limit that passes it; and whether a queue
//! explains the waits that it recorded.

mod arrivals;
mod buffers;
mod check;
mod evidence;
mod loss_curve;
mod merge;
mod parts;
mod rate_limit;
mod scenario;
mod search;
mod sizing;
mod smallest;
mod target;
mod traffic;

pub use check::comparison::{CheckError, CheckSpec, ServerFit, Verdict, WaitCheck, check_waits};
pub use check::recorded::RecordedWaits;
pub use evidence::Evidence;
pub use loss_curve::{LossCurve, SolveLossCurve, replay_loss_curve};
pub use parts::CapacityPart;
pub use rate_limit::bucket::{RateLimit, TokenBucket, Tokens};
pub use rate_limit::clients::{ClientLimit, ClientLimits};
pub use rate_limit::nginx::{NginxLimit, NginxRate};
pub use rate_limit::replayed::{LimitCurve, ReplayedLimit, replay_limit, replay_limit_curve};
pub use rate_limit::solved::{BurstSearch, SolveBurst};
pub use rate_limit::spec::{LimitError, LimitSpec};
pub use rate_limit::tbf::TbfLimit;
pub use scenario::{Basis, Growth, Scenario, check_growth};
pub use sizing::{SizedQueue, check_sizing};
pub use target::{Goal, GoalKind, OutOfRange, Target, Unknown};
pub use traffic::Scaling;
