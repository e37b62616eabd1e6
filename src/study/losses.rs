//! Loss against the size of the buffer, for one server with the study's service.

use crate::model::Model;
use crate::queue::{Buffer, Extras, Queue, QueueResult, Service, replay, sketch, sweep};
use crate::trace::Trace;

/// Room in mean jobs, with the share of arrivals lost.
pub(super) type LossCurve = Vec<[f64; 2]>;

const ROOMS: [u32; 14] = [
    2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 16_384, 65_536,
];
/// Below this a sketched loss has no digits left.
const LEAST_LOSS: f64 = 1e-7;

pub(super) fn replayed(trace: &Trace, queue: &Queue, result: &QueueResult, seed: u64) -> LossCurve {
    let queues = with_each_room(queue, result);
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

pub(super) fn solved(model: &Model, queue: &Queue, result: &QueueResult) -> LossCurve {
    // Each point costs the cube of the states, so the largest models get every other one.
    let stride = 1 + model.state_count() / 64;
    let loss = |(index, queue): (usize, &Queue)| {
        Some(
            sketch(model, (index % stride == 0).then_some(queue)?)
                .ok()?
                .loss,
        )
    };
    curve(
        with_each_room(queue, result).iter().enumerate().map(loss),
        LEAST_LOSS,
    )
}

/// None where there are several servers, as each point would take a simulation.
fn with_each_room(queue: &Queue, result: &QueueResult) -> Vec<Queue> {
    let unlimited = Queue::from(queue.service.clone());
    let with_room = |room: u32| match queue.service {
        Service::Load(_) | Service::Constant(_) | Service::Exponential(_) => {
            unlimited.clone().with_capacity(room)
        }
        _ => Queue {
            buffer: Some(Buffer::Seconds(f64::from(room) * result.mean_service)),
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
