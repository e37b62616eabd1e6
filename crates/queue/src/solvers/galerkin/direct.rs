//! A coarse and a fine solution of a queue, and from the two a result with error bounds.

use super::atoms::Atoms;
use super::discretization::Discretization;
use super::error_bound::BoundedSolution;
use super::problem::{Problem, SINGULAR};
use crate::error::{QueueError, unsolvable};
use crate::metrics::Delay;
use crate::queue::Queue;
use crate::result::{Algorithm, ErrorKind, ExtraMetrics, QueueResult};
use crate::solvers::input::MarkovInput;
use crate::solvers::jumps::Jumps;
use crate::solvers::levels;
use burstlab_work::Progress;

/// In mean services. In a smaller buffer, smoothing the jumps of the distribution could change the
/// loss entirely, so the solver gives up.
const MIN_SMOOTHED_LIMIT: f64 = 12.0;

/// The solver also gives up where atoms make the loss uncertain by more than this fraction of it,
/// provided that the loss is above `MIN_SIMULATED_LOSS`, so that a simulation can do better.
const MAX_ADMISSION_ERROR: f64 = 0.01;
const MIN_SIMULATED_LOSS: f64 = 1e-3;
/// A pool's jobs wait only after a sum of gaps that is rarely so short. Its probability is a
/// difference of survival functions near 1, so it may be out by this much.
const MIN_POOL_ERROR: f64 = 1e-12;
/// The least relative error where every step is discrete and the jumps are smoothed.
const SMOOTHED_ERROR: f64 = 1e-3;
/// The same for a pool, whose sum of gaps was rounded too.
const POOL_RELATIVE_ERROR: f64 = 3e-3;
const JUMPS_AT_LIMIT: &str = "gaps and service take separate values that share no short slot, so the least rounding could decide whether a job fits";

pub(in crate::solvers) fn solve(
    input: &MarkovInput,
    queue: &Queue,
    extras: &ExtraMetrics,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    if let Some(exact) = levels::solution::solve(input, queue, extras) {
        return Ok(exact);
    }
    let jumps = match queue.is_memoryless() {
        true => Jumps::default(),
        false => Jumps::of(input),
    };
    solve_pair([input; 2], jumps, queue, extras, progress)
}

/// The same by Galerkin's method alone, for a coarse and a fine form of the input.
pub(in crate::solvers) fn solve_pair(
    [coarse_input, input]: [&MarkovInput; 2],
    jumps: Jumps,
    queue: &Queue,
    extras: &ExtraMetrics,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    let [coarse, fine] = Discretization::pair(input, queue.is_memoryless());
    let coarse = Problem::new(coarse_input, queue, coarse)?;
    let lattice = coarse.walk.lattice;
    let is_resolved = lattice.resolves(&coarse.input) && !jumps.skip_levels(lattice.slot);
    let smooths_jumps = jumps.are_notable && !is_resolved;
    let smoothed_limit = input
        .limit
        .filter(|_| smooths_jumps)
        .map(|limit| limit / input.mean_service);
    if smoothed_limit.is_some_and(|buffer| buffer < MIN_SMOOTHED_LIMIT) {
        return unsolvable(JUMPS_AT_LIMIT);
    }
    let (mesh, coarse_solution) = coarse.refine(coarse.first_mesh()?)?;
    progress(0.4);

    let fine = Problem::new(input, queue, fine)?;
    let (lattice, ends_at_limit) = (fine.walk.lattice, coarse.ends_at_limit(&mesh));
    let mesh = mesh.rescaled(
        (coarse.walk.lattice.slot / lattice.slot).round() as i64,
        fine.walk.limit.filter(|_| ends_at_limit),
    );
    let solution = fine.solve(&mesh)?;
    let (cut_off, density) = (mesh.top() as f64 * lattice.slot, lattice.density as f64);
    // Only an SSMP with mostly continuous gaps has atoms that no other error term covers.
    let has_atoms = input.drain.is_none() && !smooths_jumps && !lattice.resolves(&fine.input);
    let is_pool = queue.parameters().servers > 1;
    let bounded = BoundedSolution {
        atoms: match has_atoms {
            true => Atoms::new(&fine.input, solution.empty()),
            false => Atoms::default(),
        },
        fine: fine.delays(&solution),
        coarse: coarse.delays(&coarse_solution),
        min_relative_error: match (smooths_jumps, lattice.exact) {
            _ if is_pool => POOL_RELATIVE_ERROR,
            (true, _) => SMOOTHED_ERROR * jumps.share + 0.25 / (density * density),
            (false, true) => 1e-9,
            (false, false) => 0.25 / (density * density),
        },
        // The tail bound at the cut-off, times a safety factor: arrivals may favour the phases
        // whose tail is heaviest.
        cut_off_tail: if ends_at_limit {
            0.0
        } else {
            let least = if is_pool { MIN_POOL_ERROR } else { 0.0 };
            least + 1e4 * fine.discretization.refinement.resolved_tail.powi(2)
        },
        cut_off,
        is_pool,
        grid_shift: match fine.discretization.follows_kinks && !lattice.resolves(&fine.input) {
            true => 0.125 / density,
            false => 0.0,
        },
        resolution: if lattice.exact {
            0.0
        } else {
            0.5 * input.scale / density
        },
        smoothing: if smooths_jumps {
            input.scale / 8.0
        } else {
            0.0
        },
        jumps: if smooths_jumps {
            jumps
        } else {
            Jumps::default()
        },
        smoothed_limit,
        missing_mean: if queue.is_limited() {
            0.0
        } else {
            fine.missing_mean(queue.load())
        },
    };
    if [&bounded.fine, &bounded.coarse]
        .iter()
        .any(|delays| !delays.mean(Delay::Sojourn).is_finite())
    {
        return unsolvable(SINGULAR);
    }
    let loss = bounded.fine.loss();
    if loss > MIN_SIMULATED_LOSS && bounded.atoms.admission_error > MAX_ADMISSION_ERROR * loss {
        return unsolvable(JUMPS_AT_LIMIT);
    }
    let how = Algorithm::Galerkin {
        slot: lattice.slot,
        cut_off,
        unknowns: solution.coefficients.len(),
    };
    Ok(QueueResult::from_metrics(
        &bounded,
        queue,
        extras,
        ErrorKind::Estimate,
        how,
    ))
}
