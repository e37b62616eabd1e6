//! Token buckets, replayed and solved.

use burstlab_capacity::{
    BurstSearch, CapacityPart, LimitCurve, LimitError, LimitSpec, RateLimit, ReplayedLimit,
    SolveBurst, replay_limit, replay_limit_curve,
};
use burstlab_model::Model;
use burstlab_stats::Measurements;
use burstlab_work::{Progress, Query, Shared, Staged};
use serde::Serialize;

/// The trace's burst against the refill.
#[derive(Serialize)]
pub struct ReplayCurve(pub Shared<Measurements>, pub LimitSpec);

impl Query for ReplayCurve {
    type Parts = CapacityPart;
    type Output = Result<Shared<LimitCurve>, LimitError>;

    fn stage(&self) -> String {
        "Replaying the trace through token buckets".to_owned()
    }

    fn start(self, _: Progress) -> Staged<'static, CapacityPart, Self::Output> {
        Staged::Finished(replay_limit_curve(self.0.trace(), self.1).map(Shared::new))
    }
}

/// The trace's bucket at one refill.
#[derive(Serialize)]
pub struct ReplayLimit(pub Shared<Measurements>, pub LimitSpec, pub f64);

impl Query for ReplayLimit {
    type Parts = CapacityPart;
    type Output = Result<Shared<ReplayedLimit>, LimitError>;

    fn stage(&self) -> String {
        "Finding the smallest bucket".to_owned()
    }

    fn start(self, _: Progress) -> Staged<'static, CapacityPart, Self::Output> {
        Staged::Finished(replay_limit(self.0.trace(), self.1, self.2).map(Shared::new))
    }
}

/// [`SolveBurst`], with its model named by identity.
#[derive(Serialize)]
pub struct SolveLimit(pub Shared<Model>, pub BurstSearch);

impl Query for SolveLimit {
    type Parts = CapacityPart;
    type Output = Result<RateLimit, String>;

    fn stage(&self) -> String {
        "Solving the model's token bucket".to_owned()
    }

    fn start(self, _: Progress) -> Staged<'static, CapacityPart, Self::Output> {
        Staged::of(SolveBurst(Model::clone(&self.0), self.1))
    }
}
