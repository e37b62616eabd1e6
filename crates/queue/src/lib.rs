//! Queues: a description, a result, and three ways from one to the other.
//!
//! A [`QueueSpec`] is checked against its traffic to give a [`Queue`]. [`replay`] passes a trace
//! through it, [`simulate`] a model's arrivals, and [`solve`] computes a model's steady state.
//! `method::choose` picks the algorithm for each. docs/solver.md describes them.

mod coarse;
pub mod erlang;
mod error;
mod estimate;
mod kaplan_meier;
mod method;
mod metrics;
mod parts;
mod patience;
mod queue;
mod replay;
mod result;
mod run;
mod scenario;
mod schedule;
mod service;
mod service_times;
mod simulate;
mod simulators;
mod solve;
mod solvers;
mod spec;
mod traffic;
mod utilization;
mod workload;

pub use coarse::{COARSE_TAILS, CoarseResult};
pub use error::{MAX_SERVERS, QueueError, format_load};
pub use estimate::{Estimate, Point};
pub use method::Solver;
pub use parts::QueuePart;
pub use patience::Patience;
pub use queue::Queue;
pub use replay::{replay, replay_each, replay_jobs, sweep};
pub use result::{
    Algorithm, Deadline, ErrorKind, ExtraMetrics, Provenance, QueueResult, Uncertainty,
};
pub use run::sample_path::{arrivals_of, draw_jobs, run_jobs};
pub use schedule::spec::Schedule;
pub use service::Service;
pub use simulate::{Simulation, Stop, simulate};
pub use simulators::job::{Job, JobRecord, Outcome};
pub use solve::{
    can_solve_coarsely, solve, solve_or_simulate, solving, solving_coarsely, solving_within,
};
pub use solvers::galerkin::coarse::solve_coarsely;
pub use solvers::galerkin::sensitivity::{Gradient, Sensitivity};
pub use solvers::iteration::iterates::Iteration;
pub use solvers::parts::is_quick_to_solve;
pub use spec::{Buffer, DEFAULT_LOAD, QueueSpec};
pub use traffic::TrafficSummary;
pub use utilization::{SERVICE_DIGITS, ServiceKind};
pub use workload::{Workload, size_to_switch_to};
