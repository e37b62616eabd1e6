//! Loss against the size of the buffer, for one server with the study's service.

use serde::{Deserialize, Serialize};

use burstlab_model::Model;
use burstlab_queue::{
    Buffer, Extras, QueueSpec, Service, is_quick_to_solve, replay, sketch, sweep,
};
use burstlab_trace::Trace;
use burstlab_work::Part;
use burstlab_work::Progress;

/// Room in mean jobs, with the share of arrivals lost.
pub(super) type LossCurve = Vec<[f64; 2]>;

const ROOMS: [u32; 14] = [
    2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 16_384, 65_536,
];
/// Below this a sketched loss has no digits left.
const MIN_LOSS: f64 = 1e-7;

pub(super) fn replayed(
    trace: &Trace,
    queue: &QueueSpec,
    mean_service: f64,
    seed: u64,
) -> LossCurve {
    let queues = with_each_room(queue, mean_service);
    match sweep(trace, &queues) {
        Ok(sketches) => curve(sketches.iter().map(|sketch| Some(sketch.loss)), 0.0),
        Err(_) => curve(
            queues
                .iter()
                .map(|queue| Some(replay(trace, queue, &Extras::default(), seed).ok()?.loss)),
            0.0,
        ),
    }
}

/// A model's curve.
#[derive(Serialize, Deserialize)]
pub(crate) struct Solved {
    pub model: Model,
    pub queue: QueueSpec,
    pub mean_service: f64,
}

impl Part for Solved {
    type Output = LossCurve;

    fn run(&self, _: Progress) -> LossCurve {
        // Each point costs the cube of the states, so the largest models get every other one.
        let stride = 1 + self.model.state_count() / 64;
        let loss = |(index, queue): (usize, &QueueSpec)| {
            Some(
                sketch(&self.model, (index % stride == 0).then_some(queue)?)
                    .ok()?
                    .loss,
            )
        };
        curve(
            with_each_room(&self.queue, self.mean_service)
                .iter()
                .enumerate()
                .map(loss),
            MIN_LOSS,
        )
    }

    fn is_light(&self) -> bool {
        is_quick_to_solve(&self.model)
    }
}

/// None where there are several servers, as each point would take a simulation.
fn with_each_room(queue: &QueueSpec, mean_service: f64) -> Vec<QueueSpec> {
    let unlimited = QueueSpec::from(queue.service.clone());
    let with_room = |room: u32| match queue.service {
        Service::Load(_) | Service::Constant(_) | Service::Exponential(_) => {
            unlimited.clone().with_capacity(room)
        }
        _ => QueueSpec {
            buffer: Some(Buffer::Seconds(f64::from(room) * mean_service)),
            ..unlimited.clone()
        },
    };
    ROOMS
        .into_iter()
        .filter(|_| queue.servers == 1)
        .map(with_room)
        .collect()
}

/// Ends where the loss has fallen to `least`, before any more is worked out.
fn curve(losses: impl Iterator<Item = Option<f64>>, least: f64) -> LossCurve {
    let points = ROOMS
        .into_iter()
        .zip(losses)
        .filter_map(|(room, loss)| Some([room.into(), loss?]));
    points.take_while(|point| point[1] > least).collect()
}
