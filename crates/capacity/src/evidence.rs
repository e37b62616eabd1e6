//! Sizing and what-if questions, put to a trace or to a model.

use burstlab_model::Model;
use burstlab_queue::{QueueResult, QueueSpec};
use burstlab_trace::Trace;
use burstlab_work::{Progress, Staged};

use crate::arrivals::{ModelArrivals, poisson_like};
use crate::parts::{CapacityPart, Evaluate, Size, evaluate};
use crate::sizing::{SizedQueue, size};
use crate::target::Target;
use crate::traffic::{Scaling, Traffic};

type Answering<T> = Staged<'static, CapacityPart, Result<T, String>>;

/// The arrivals that an answer is to rest on.
///
/// A trace is too large to send to another worker, so its questions are answered in the calling
/// step. A model's become parts.
pub enum Evidence {
    Trace(Trace),
    Model(ModelArrivals),
}

impl Evidence {
    /// A model that was fitted to a trace.
    pub fn fitted(model: &Model) -> Self {
        Self::Model(ModelArrivals::Fitted(model.clone()))
    }

    /// A model that a user built or loaded.
    pub fn given(model: &Model) -> Self {
        Self::Model(ModelArrivals::Given(model.clone()))
    }

    /// Poisson arrivals with the model's rate and sizes.
    pub fn poisson_like(model: &Model) -> Self {
        Self::Model(ModelArrivals::Poisson(poisson_like(model)))
    }

    /// The queue that just meets the target.
    pub fn sizing(
        self,
        scaling: Scaling,
        queue: QueueSpec,
        target: Target,
        progress: Progress,
    ) -> Answering<SizedQueue> {
        match self {
            Self::Trace(arrivals) => Staged::Finished(size(
                &Traffic { arrivals, scaling },
                &queue,
                target,
                progress,
            )),
            Self::Model(arrivals) => {
                let traffic = Traffic { arrivals, scaling };
                Staged::of(Size {
                    traffic,
                    queue,
                    target,
                })
            }
        }
    }

    /// What this very queue does.
    pub fn evaluating(self, scaling: Scaling, queue: QueueSpec) -> Answering<QueueResult> {
        match self {
            Self::Trace(arrivals) => {
                Staged::Finished(evaluate(&Traffic { arrivals, scaling }, &queue))
            }
            Self::Model(arrivals) => {
                let traffic = Traffic { arrivals, scaling };
                Staged::of(Evaluate { traffic, queue })
            }
        }
    }
}
