//! What capacity some traffic needs: the service rate, buffer, servers or number of sources that
//! just meets a target, today and after growth.

mod arrivals;
mod buffers;
mod evidence;
mod loss_curve;
mod merge;
mod parts;
mod scenario;
mod search;
mod sizing;
mod target;
mod traffic;

pub use evidence::Evidence;
pub use loss_curve::{LossCurve, SolveLossCurve, replay_loss_curve};
pub use parts::CapacityPart;
pub use scenario::{Basis, Growth, Scenario, check_growth};
pub use sizing::{SizedQueue, check_sizing};
pub use target::{Goal, GoalKind, OutOfRange, Target, Unknown};
pub use traffic::Scaling;
