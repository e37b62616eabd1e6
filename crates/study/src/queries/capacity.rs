//! Sizing, growth, and loss against the buffer.

use burstlab_capacity::{
    Basis, CapacityPart, Evidence, LossCurve, Scaling, SizedQueue, SolveLossCurve, Target,
    replay_loss_curve,
};
use burstlab_model::Model;
use burstlab_queue::{QueueResult, QueueSpec};
use burstlab_stats::Measurements;
use burstlab_work::{Progress, Query, Shared};
use serde::Serialize;

type Staged<T> = burstlab_work::Staged<'static, CapacityPart, T>;

/// [`Evidence`], named by identity so that it can be part of a key.
#[derive(Serialize)]
pub enum EvidenceKey {
    Trace(Shared<Measurements>),
    Fitted(Shared<Model>),
    Given(Shared<Model>),
    PoissonLike(Shared<Model>),
}

impl EvidenceKey {
    fn basis(&self) -> Basis {
        match self {
            Self::Trace(_) => Basis::Replay,
            Self::Fitted(_) | Self::Given(_) => Basis::Model,
            Self::PoissonLike(_) => Basis::Poisson,
        }
    }

    fn open(&self) -> Evidence {
        match self {
            Self::Trace(measurements) => Evidence::Trace(measurements.trace().clone()),
            Self::Fitted(model) => Evidence::fitted(model),
            Self::Given(model) => Evidence::given(model),
            Self::PoissonLike(model) => Evidence::poisson_like(model),
        }
    }
}

/// The queue under a scenario's traffic.
#[derive(Serialize)]
pub struct WhatIf {
    pub evidence: EvidenceKey,
    pub scaling: Scaling,
    pub queue: QueueSpec,
}

impl Query for WhatIf {
    type Parts = CapacityPart;
    type Output = Result<QueueResult, String>;

    fn stage(&self) -> String {
        format!("Working out the queue: {}", self.evidence.basis().title())
    }

    fn start(self, _: Progress) -> Staged<Self::Output> {
        self.evidence.open().evaluating(self.scaling, self.queue)
    }
}

/// The same, with the queue changed until it just meets the target.
#[derive(Serialize)]
pub struct Size(pub WhatIf, pub Target);

impl Query for Size {
    type Parts = CapacityPart;
    type Output = Result<SizedQueue, String>;

    fn stage(&self) -> String {
        format!("Sizing: {}", self.0.evidence.basis().title())
    }

    fn start(self, progress: Progress) -> Staged<Self::Output> {
        let Self(
            WhatIf {
                evidence,
                scaling,
                queue,
            },
            target,
        ) = self;
        evidence.open().sizing(scaling, queue, target, progress)
    }
}

/// The trace's loss against the buffer.
#[derive(Serialize)]
pub struct ReplayLosses {
    pub measurements: Shared<Measurements>,
    /// With no limits.
    pub queue: QueueSpec,
    pub seed: u64,
}

impl Query for ReplayLosses {
    type Parts = CapacityPart;
    type Output = LossCurve;

    fn stage(&self) -> String {
        "Replaying the trace".to_owned()
    }

    fn start(self, _: Progress) -> Staged<LossCurve> {
        Staged::Finished(replay_loss_curve(
            self.measurements.trace(),
            &self.queue,
            self.seed,
        ))
    }
}

/// A model's loss against the buffer.
#[derive(Serialize)]
pub struct SolveLosses {
    pub model: Shared<Model>,
    pub title: &'static str,
    /// With no limits.
    pub queue: QueueSpec,
}

impl Query for SolveLosses {
    type Parts = CapacityPart;
    type Output = LossCurve;

    fn stage(&self) -> String {
        format!("Solving the queue: {}", self.title)
    }

    fn start(self, _: Progress) -> Staged<LossCurve> {
        Staged::of(SolveLossCurve {
            model: Model::clone(&self.model),
            queue: self.queue,
        })
    }
}
