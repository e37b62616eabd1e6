//! Questions about a model's traffic, as work that another worker can do.

use burstlab_queue::{ExtraMetrics, QueueError, QueueResult, QueueSpec, format_load};
use burstlab_work::{Part, Progress};
use serde::{Deserialize, Serialize};

use crate::arrivals::{Arrivals, ModelArrivals};
use crate::loss_curve::SolveLossCurve;
use crate::rate_limit::solved::SolveBurst;
use crate::sizing::{SizedQueue, size};
use crate::target::Target;
use crate::traffic::Traffic;

burstlab_work::register_parts! {
    /// The work on capacity that another worker can do.
    pub enum CapacityPart {
        Size(Size),
        Evaluate(Evaluate),
        LossCurve(SolveLossCurve),
        Burst(SolveBurst),
    }
}

/// Searches for the queue that meets a target.
#[derive(Serialize, Deserialize)]
pub struct Size {
    pub traffic: Traffic<ModelArrivals>,
    pub queue: QueueSpec,
    pub target: Target,
}

impl Part for Size {
    type Output = Result<SizedQueue, String>;

    fn run(&self, progress: Progress) -> Self::Output {
        size(&self.traffic, &self.queue, self.target, progress)
    }
}

/// Finds what a given queue does.
#[derive(Serialize, Deserialize)]
pub struct Evaluate {
    pub traffic: Traffic<ModelArrivals>,
    pub queue: QueueSpec,
}

impl Part for Evaluate {
    type Output = Result<QueueResult, String>;

    fn run(&self, _: Progress) -> Self::Output {
        evaluate(&self.traffic, &self.queue)
    }
}

/// A refusal is short enough to repeat down a table.
pub fn evaluate(
    traffic: &Traffic<impl Arrivals>,
    queue: &QueueSpec,
) -> Result<QueueResult, String> {
    (traffic.through(queue, &ExtraMetrics::default())).map_err(|error| match error {
        QueueError::Unstable(load) => {
            format!(
                "unstable at load {}: waits grow without end",
                format_load(load, 3)
            )
        }
        other => other.to_string(),
    })
}
