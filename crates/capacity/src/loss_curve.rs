//! Loss against the size of the buffer.

use burstlab_model::Model;
use burstlab_queue::{QueueSpec, TrafficSummary, is_quick_to_solve, replay_each, solve_coarsely};
use burstlab_trace::Trace;
use burstlab_work::{Part, Progress};
use serde::{Deserialize, Serialize};

use crate::buffers::Buffers;

/// Points (buffer size in mean jobs, share of arrivals lost).
pub type LossCurve = Vec<[f64; 2]>;

const BUFFER_SIZES: [u32; 14] = [
    2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 16_384, 65_536,
];
/// A coarse solution has no correct digits below this loss.
const MIN_SOLVED_LOSS: f64 = 1e-7;

/// The trace's own curve. `queue` has no limits.
pub fn replay_loss_curve(trace: &Trace, queue: &QueueSpec, seed: u64) -> LossCurve {
    let queues = with_each_buffer(queue, trace.into());
    let losses = replay_each(trace, &queues, seed).map(|result| Some(result.ok()?.loss));
    curve(losses, 0.0)
}

/// Finds a model's curve, to within a few percent.
#[derive(Serialize, Deserialize)]
pub struct SolveLossCurve {
    pub model: Model,
    /// With no limits.
    pub queue: QueueSpec,
}

impl Part for SolveLossCurve {
    type Output = LossCurve;

    fn run(&self, _: Progress) -> LossCurve {
        // Each point costs the cube of the states, so the largest models get every other one.
        let stride = 1 + self.model.state_count() / 64;
        let queues = with_each_buffer(&self.queue, (&self.model).into());
        let losses = queues.iter().enumerate().map(|(index, queue)| {
            let queue = (index % stride == 0).then_some(queue)?;
            Some(solve_coarsely(&self.model, queue).ok()?.loss)
        });
        curve(losses, MIN_SOLVED_LOSS)
    }

    fn is_light(&self) -> bool {
        is_quick_to_solve(&self.model)
    }
}

/// Empty if the service does not suit the traffic.
fn with_each_buffer(unlimited: &QueueSpec, demand: TrafficSummary) -> Vec<QueueSpec> {
    let Ok(mean_service) = unlimited.service.mean_time(demand) else {
        return Vec::new();
    };
    let buffers = Buffers::new(unlimited, mean_service);
    BUFFER_SIZES.map(|jobs| buffers.holding(jobs.into())).into()
}

/// Ends where the loss has fallen to `floor`, before any more is worked out.
fn curve(losses: impl Iterator<Item = Option<f64>>, floor: f64) -> LossCurve {
    let points = (BUFFER_SIZES.into_iter().zip(losses))
        .filter_map(|(jobs, loss)| Some([jobs.into(), loss?]));
    points.take_while(|point| point[1] > floor).collect()
}
