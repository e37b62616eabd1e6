//! The direct solver. The distribution of the unfinished work is a polynomial on each of a few
//! dozen elements, so a wait of a million slots costs little more than one of ten.

mod basis;
mod effort;
mod elimination;
mod error_bound;
mod mesh;
mod phases;
mod probe;
mod problem;
mod profile;
mod projection;
mod solution;
mod spikes;

pub use probe::{Gradient, Sensitivity};

use super::flow::Flow;
use super::unsolvable;
use crate::answers::Delay;
use crate::{CoarseResult, ErrorKind, Extras, How, Queue, QueueError, QueueResult, QueueSpec};
use burstlab_model::Model;
use burstlab_work::Progress;
use effort::Effort;
use error_bound::BoundedSolution;
use problem::{Problem, SINGULAR};
use spikes::Spikes;

/// In services. With less room than this, smoothed steps could change the loss entirely.
const MIN_BLURRED_ROOM: f64 = 12.0;

/// Where spikes put this share of a loss in doubt, and it is large enough to simulate, it is.
const MAX_DOUBT: f64 = 0.01;
const MIN_SIMULATED_LOSS: f64 = 1e-3;
const STEPPED: &str = "gaps and service take separate values that share no short slot, so the least rounding could decide whether a job fits";

pub(super) fn solve(
    flow: &Flow,
    station: &Queue,
    extras: &Extras,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    let [coarse, fine] = Effort::pair(flow, station.is_memoryless());
    let coarse = Problem::new(flow, station, coarse)?;
    let blurs_steps = coarse.walk.lattice.blurs_steps(&coarse.flow);
    let blurred_room = flow
        .limit
        .filter(|_| blurs_steps)
        .map(|limit| limit / flow.mean_service);
    if blurred_room.is_some_and(|room| room < MIN_BLURRED_ROOM) {
        return unsolvable(STEPPED);
    }
    let (mesh, rough) = coarse.refine(coarse.first_mesh()?)?;
    progress(0.4);

    let fine = Problem::new(flow, station, fine)?;
    let (lattice, is_walled) = (fine.walk.lattice, coarse.is_walled(&mesh));
    let mesh = mesh.rescaled(
        (coarse.walk.lattice.slot / lattice.slot).round() as i64,
        fine.walk.limit.filter(|_| is_walled),
    );
    let solution = fine.solve(&mesh)?;
    let (cut_off, dense) = (mesh.top() as f64 * lattice.slot, lattice.dense as f64);
    let has_spikes = flow.drain.is_none() && !blurs_steps && !lattice.resolves(&fine.flow);
    let estimate = BoundedSolution {
        spikes: match has_spikes {
            true => Spikes::new(&fine.flow, solution.empty()),
            false => Spikes::default(),
        },
        fine: solution.waits(&fine),
        coarse: rough.waits(&coarse),
        least_error: if lattice.exact {
            1e-9
        } else {
            0.25 / (dense * dense)
        },
        // The tail bound at the cut-off, with room for phases that see more than their share.
        cut_off_tail: if is_walled {
            0.0
        } else {
            1e4 * fine.effort.refinement.resolved_tail.powi(2)
        },
        cut_off,
        resolution: if lattice.exact {
            0.0
        } else {
            0.5 * flow.mean_service / dense
        },
        blur: if blurs_steps {
            flow.mean_service / 8.0
        } else {
            0.0
        },
        blurred_room,
        missing_mean: if station.is_limited() {
            0.0
        } else {
            fine.missing_mean(station.load)
        },
    };
    if [&estimate.fine, &estimate.coarse]
        .iter()
        .any(|waits| !waits.mean(Delay::Sojourn).is_finite())
    {
        return unsolvable(SINGULAR);
    }
    let loss = estimate.fine.loss();
    if loss > MIN_SIMULATED_LOSS && estimate.spikes.doubt_of_admission > MAX_DOUBT * loss {
        return unsolvable(STEPPED);
    }
    let how = How::Galerkin {
        slot: lattice.slot,
        cut_off,
        unknowns: solution.coefficients.len(),
    };
    Ok(QueueResult::collect(
        &estimate,
        station,
        extras,
        ErrorKind::Estimate,
        how,
    ))
}

/// One rough solution, several times quicker than [`solve`]. Losses below 10⁻⁸ may come out as 0.
pub fn sketch(model: &Model, queue: &QueueSpec) -> Result<CoarseResult, QueueError> {
    let station = Queue::for_model(queue, model)?;
    let terms = if model.state_count() > 16 { 3 } else { 4 };
    let problem = Problem::new(
        &Flow::new(model, &station)?,
        &station,
        Effort::sketch(terms),
    )?;
    Ok(problem
        .solve(&problem.first_mesh()?)?
        .waits(&problem)
        .sketch())
}
