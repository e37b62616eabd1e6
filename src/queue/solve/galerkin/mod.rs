//! The direct solver. The distribution of the unfinished work is a polynomial on each of a few
//! dozen elements, so a wait of a million slots costs little more than one of ten.

mod basis;
mod elimination;
mod estimate;
mod mesh;
mod profile;
mod projection;

use std::rc::Rc;

use nalgebra::{DMatrix, DVector};

use super::decay::Decay;
use super::flow::Flow;
use super::lattice::{Lattice, own_slot};
use super::unsolvable;
use super::waits::{Levels, Waits};
use super::walk::{HIGHEST_LEVEL, Walk};
use crate::numeric::Progress;
use crate::queue::result::Delay;
use crate::queue::station::Timing;
use crate::queue::{ErrorKind, Extras, How, QueueError, QueueResult, Station};
use basis::{Basis, Run};
use elimination::{Elimination, Phases};
use estimate::Estimate;
use mesh::{Grading, Mesh};
use profile::Profile;
use projection::Projection;

/// Elements are refined for tail probabilities down to this.
const RESOLVED_TAIL: f64 = 1e-10;
/// Levels are cut off where the tail is surely below this.
const CUT_OFF_TAIL: f64 = 1e-20;
/// An overloaded queue may never empty. Emptying it this seldom gives elimination a floor to end on.
const RESTART_RATE: f64 = 1e-13;
/// With these the solver stays under 256 MB.
const MOST_PHASES: usize = 128;
const MOST_KINDS: usize = 512;

/// How much work is spent, by the size of the model.
#[derive(Clone, Copy, Debug)]
struct Effort {
    /// Polynomials on an element, in the fine and in the coarse solution.
    terms: [usize; 2],
    /// See [`Lattice::dense`]. The coarse solution has half.
    dense: i64,
    slots_per_service: f64,
    /// An element is split while its roughness is above this.
    roughness: f64,
    most_elements: usize,
    refinements: usize,
}

impl Effort {
    fn for_flow(flow: &Flow) -> Self {
        let (terms, dense, roughness, most_elements, refinements) = match flow.states.len() {
            ..=4 if own_slot(flow).is_some() => ([10, 8], 256, 3e-5, 160, 8),
            ..=12 => ([6, 5], 64, 2e-3, 96, 5),
            13..=24 => ([5, 4], 64, 2e-2, 56, 2),
            25..=64 => ([4, 3], 32, 0.2, 40, 1),
            _ => ([4, 3], 32, 0.2, 32, 0),
        };
        // Draining slot by slot adds spread of the order of a slot, not of its square.
        let slots_per_service = if flow.drain.is_some() {
            1 << 20
        } else {
            128 * dense
        };
        Self {
            terms,
            dense,
            slots_per_service: slots_per_service as f64,
            roughness,
            most_elements,
            refinements,
        }
    }
}

pub(super) fn solve(
    flow: &Flow,
    station: &Station,
    extras: &Extras,
    progress: Progress,
) -> Result<QueueResult, QueueError> {
    if flow.states.len() > MOST_PHASES || flow.kinds.len() > MOST_KINDS {
        return unsolvable(format!(
            "the solver's memory limit allows {MOST_PHASES} states and {MOST_KINDS} kinds of job, and this model has {} and {}",
            flow.states.len(),
            flow.kinds.len()
        ));
    }
    let is_exponential =
        matches!(&station.timing, Timing::Drawn(service) if service.is_exponential());
    let counts_jobs = is_exponential && station.work_limit.is_none();
    if station.job_limit.is_some() && !counts_jobs {
        return unsolvable(
            "the solver takes room in jobs only with constant service, or with exponential service and no other limit",
        );
    }
    let counted = |dense| {
        counts_jobs
            .then(|| flow.counting_jobs(station.job_limit, dense))
            .transpose()
    };
    let departures_dense = if flow.states.len() <= 4 { 256 } else { 32 };
    let (fine_flow, coarse_flow) = (counted(departures_dense)?, counted(departures_dense / 2)?);
    let (fine_flow, coarse_flow) = (
        fine_flow.as_ref().unwrap_or(flow),
        coarse_flow.as_ref().unwrap_or(flow),
    );
    let effort = Effort::for_flow(fine_flow);

    let coarse_lattice = Lattice::choose(
        coarse_flow,
        effort.slots_per_service / 2.0,
        effort.dense / 2,
    );
    let coarse_walk = Walk::new(coarse_flow, coarse_lattice, HIGHEST_LEVEL)?;
    let (mesh, cut_off_tail) = first_mesh(coarse_flow, &coarse_walk, effort)?;
    let (mesh, coarse) = refine(coarse_flow, &coarse_walk, mesh, effort)?;
    progress(0.4);

    let lattice = Lattice::choose(fine_flow, effort.slots_per_service, effort.dense);
    let walk = Walk::new(fine_flow, lattice, HIGHEST_LEVEL)?;
    let top = walk.limit.filter(|_| cut_off_tail == 0.0);
    let mesh = mesh.rescaled((coarse_lattice.slot / lattice.slot).round() as i64, top);
    let fine = Solution::new(fine_flow, &walk, &mesh, effort.terms[0], RESTART_RATE)?;
    let cut_off = mesh.top() as f64 * lattice.slot;
    let estimate = Estimate {
        fine: fine.waits(fine_flow, &walk),
        coarse: coarse.waits(coarse_flow, &coarse_walk),
        least_error: if lattice.exact {
            1e-9
        } else {
            0.25 / (effort.dense * effort.dense) as f64
        },
        cut_off_tail,
        cut_off,
        resolution: if lattice.exact {
            0.0
        } else {
            0.5 * flow.mean_service / effort.dense as f64
        },
    };
    if ![&estimate.fine, &estimate.coarse]
        .iter()
        .all(|waits| (waits.mean(Delay::Sojourn) + waits.loss()).is_finite())
    {
        return unsolvable(SINGULAR);
    }
    let how = How::Galerkin {
        slot: lattice.slot,
        cut_off,
        unknowns: fine.coefficients.len(),
    };
    Ok(QueueResult::collect(
        &estimate,
        station,
        extras,
        ErrorKind::Estimate,
        how,
    ))
}

const SINGULAR: &str = "the solver's equations for this model are too near singular";

/// A mesh graded by the tail's decay, and the probability that its top cuts off.
fn first_mesh(flow: &Flow, walk: &Walk, effort: Effort) -> Result<(Mesh, f64), QueueError> {
    let decay = Decay::of(flow, walk);
    let level_at = |probability| decay.map_or(f64::INFINITY, |decay| decay.level_at(probability));
    let cut_off = level_at(CUT_OFF_TAIL).max(1.0) + walk.reach() as f64;
    let wall = walk.limit.filter(|&limit| limit as f64 <= cut_off);
    if wall.is_none() && cut_off > HIGHEST_LEVEL as f64 {
        return unsolvable("the waits are too long for the solver's lattice");
    }
    let quarter_service = (flow.mean_service / walk.lattice.slot / 4.0).round() as i64;
    let narrowest = quarter_service.max(effort.terms[1] as i64);
    let grading = Grading {
        narrowest,
        // An element may span a fall by e³. Rounding keeps edges on whole service times.
        widest: decay.map_or(HIGHEST_LEVEL, |decay| {
            (3.0 / decay.rate) as i64 / narrowest * narrowest
        }),
        matters_up_to: if wall.is_some() {
            HIGHEST_LEVEL
        } else {
            level_at(RESOLVED_TAIL / 10.0) as i64
        },
    };
    let mesh = Mesh::new(wall.unwrap_or(cut_off as i64), wall.is_some(), grading);
    if mesh.len() > 4 * effort.most_elements {
        return unsolvable("the waits spread over too many scales for the solver's memory limit");
    }
    Ok(match (wall, &walk.services[..]) {
        (Some(_), [only]) => (mesh.with_edges([only.admitted_up_to + 1]), 0.0),
        (Some(_), _) => (mesh, 0.0),
        (None, _) => (mesh, 1e4 * CUT_OFF_TAIL),
    })
}

/// Splits the roughest elements until none is rough or the effort is spent.
fn refine(
    flow: &Flow,
    walk: &Walk,
    mut mesh: Mesh,
    effort: Effort,
) -> Result<(Mesh, Solution), QueueError> {
    let floor = if walk.limit == Some(mesh.top()) {
        CUT_OFF_TAIL
    } else {
        RESOLVED_TAIL
    };
    let mut rounds = 0..effort.refinements;
    loop {
        let solution = Solution::new(flow, walk, &mesh, effort.terms[1], 2.0 * RESTART_RATE)?;
        let mut rough = solution
            .profile(&DVector::repeat(flow.states.len(), 1.0), HIGHEST_LEVEL)
            .roughness(floor);
        // Narrower elements there would resolve the grid of rounded steps, not the queue.
        let is_at_grid = |run: Run| {
            !walk.lattice.exact
                && run.first <= walk.reach()
                && run.length() <= 16.0 * run.last as f64 / walk.lattice.dense as f64
        };
        rough.retain(|&(run, roughness)| roughness > effort.roughness && !is_at_grid(run));
        rough.sort_by(|a, b| b.1.total_cmp(&a.1));
        rough.truncate(effort.most_elements.saturating_sub(mesh.len()));
        if rough.is_empty() || rounds.next().is_none() {
            return Ok((mesh, solution));
        }
        mesh = mesh.with_edges(
            rough
                .into_iter()
                .map(|(run, _)| (run.first + run.last + 1) / 2),
        );
    }
}

/// The stationary distribution over levels and phases.
struct Solution {
    elements: Rc<[Basis]>,
    coefficients: DVector<f64>,
}

impl Solution {
    fn new(
        flow: &Flow,
        walk: &Walk,
        mesh: &Mesh,
        terms: usize,
        restart: f64,
    ) -> Result<Self, QueueError> {
        let projection = Projection::new(walk, mesh.elements(terms));
        let count = flow.states.len();
        let restart = if flow.may_never_empty { restart } else { 0.0 };
        let generator = &flow.generator - DMatrix::identity(count, count) * restart;
        match Elimination::new(
            &projection,
            Phases {
                moves: &walk.moves,
                generator: &generator,
            },
        ) {
            Some(elimination) => Ok(Self::normalised(
                projection.elements.into(),
                elimination.stationary(),
                count,
            )),
            None => unsolvable(SINGULAR),
        }
    }

    fn normalised(elements: Rc<[Basis]>, coefficients: DVector<f64>, phases: usize) -> Self {
        let mut solution = Self {
            elements,
            coefficients,
        };
        solution.coefficients /= solution
            .profile(&DVector::repeat(phases, 1.0), HIGHEST_LEVEL)
            .admitted_above(-1);
        solution
    }

    fn profile(&self, rates: &DVector<f64>, admitted_up_to: i64) -> Profile {
        Profile::new(
            self.elements.clone(),
            &self.coefficients,
            rates,
            admitted_up_to,
        )
    }

    fn waits(&self, flow: &Flow, walk: &Walk) -> Waits<Profile> {
        let groups = walk.services.iter().map(|service| {
            (
                service.slots,
                self.profile(
                    &walk.arrivals_of(service, flow.states.len()),
                    service.admitted_up_to,
                ),
            )
        });
        Waits::new(flow, walk.lattice.slot, groups.collect())
    }
}
