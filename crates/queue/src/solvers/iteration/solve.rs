//! The iteration run to convergence, on one lattice if that is exact and otherwise on two.

use super::bounds::{Bounds, Extrapolated};
use super::iterates::{CUT_OFF_TAIL, Iteration, lattice_and_bound};
use crate::error::QueueError;
use crate::queue::Queue;
use crate::result::{Algorithm, ErrorKind, ExtraMetrics, QueueResult};
use crate::solvers::input::MarkovInput;
use crate::solvers::jumps::Jumps;
use burstlab_work::Progress;

/// Where the slot is ours to choose, it is halved until K is about this or the slot is fine enough.
const USUAL_LEVELS: f64 = 4096.0;
const FINEST_SLOTS_PER_SERVICE: f64 = 64.0;

pub(in crate::solvers) fn solve(
    input: &MarkovInput,
    queue: &Queue,
    extras: &ExtraMetrics,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    let (lattice, bound) = lattice_and_bound(input, FINEST_SLOTS_PER_SERVICE)?;
    let affordable = FINEST_SLOTS_PER_SERVICE * USUAL_LEVELS / bound.level_at(CUT_OFF_TAIL);
    let slots_per_service = affordable
        .log2()
        .ceil()
        .exp2()
        .clamp(4.0, FINEST_SLOTS_PER_SERVICE);
    let mut iteration = Iteration::on_lattice(input, slots_per_service, None)?;
    iteration.converge(progress)?;
    let bounds = Bounds::of(&iteration);
    let how = Algorithm::Iteration {
        slot: iteration.slot(),
        cut_off: iteration.top as f64 * iteration.slot(),
        edge_mass: iteration.tails()[1][iteration.top - 1],
        steps: iteration.steps,
        delta: iteration.delta(),
        iterates: iteration
            .tails()
            .map(|tail| tail.iter().sum::<f64>() * iteration.slot()),
    };
    if lattice.exact {
        return Ok(QueueResult::from_metrics(
            &bounds,
            queue,
            extras,
            ErrorKind::Bounds,
            how,
        ));
    }
    let mut coarse = Iteration::on_lattice(input, slots_per_service / 2.0, None)?;
    coarse.converge(&|_| progress(1.0))?;
    let extrapolated = Extrapolated {
        fine: bounds,
        coarse: Bounds::of(&coarse),
        jumps: Jumps::of(input),
    };
    Ok(QueueResult::from_metrics(
        &extrapolated,
        queue,
        extras,
        ErrorKind::Estimate,
        how,
    ))
}
