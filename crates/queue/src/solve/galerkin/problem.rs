//! A queue made ready for the direct solver at one level of effort.

use nalgebra::DMatrix;

use super::basis::Run;
use super::effort::Effort;
use super::elimination::Elimination;
use super::mesh::{Grading, Mesh};
use super::phases::Phases;
use super::projection::Projection;
use super::solution::Solution;
use crate::solve::decay::Decay;
use crate::solve::flow::{Flow, Kind};
use crate::solve::unsolvable;
use crate::solve::walk::{HIGHEST_LEVEL, ServiceTime, Walk};
use crate::{Queue, QueueError};

/// With these the solver stays under 256 MB.
const MAX_PHASES: usize = 128;
const MAX_KINDS: usize = 512;

pub(super) const SINGULAR: &str = "the solver's equations for this model are too near singular";

pub(super) struct Problem {
    pub flow: Flow,
    pub walk: Walk,
    pub effort: Effort,
}

impl Problem {
    pub fn new(flow: &Flow, station: &Queue, effort: Effort) -> Result<Self, QueueError> {
        if flow.states.len() > MAX_PHASES || flow.kinds.len() > MAX_KINDS {
            return unsolvable(format!(
                "the solver's memory limit allows {MAX_PHASES} states and {MAX_KINDS} kinds of job, and this model has {} and {}",
                flow.states.len(),
                flow.kinds.len()
            ));
        }
        let flow = match (station.is_memoryless(), station.job_limit) {
            (true, limit) => flow.counting_jobs(limit, effort.departures_dense)?,
            (false, None) => flow.clone(),
            _ => {
                return unsolvable(
                    "the solver takes room in jobs only with constant service, or with exponential service and no other limit",
                );
            }
        };
        Ok(Self {
            walk: Walk::new(&flow, effort.lattice(&flow), HIGHEST_LEVEL)?,
            flow,
            effort,
        })
    }

    pub fn slots_per_service(&self) -> f64 {
        self.flow.mean_service / self.walk.lattice.slot
    }

    /// What the service times cut off as too rare would add to the mean wait, by Pollaczek and
    /// Khinchine. It counts only for a power-law tail that has barely a variance.
    pub fn missing_mean(&self, load: f64) -> f64 {
        let Self { flow, walk, .. } = self;
        let square =
            |kind: &Kind| flow.rate_of(kind) * kind.service.moment(2) * flow.service_scale.powi(2);
        let kept = |service: &ServiceTime| {
            walk.arrivals_of(service, flow.states.len())
                .dot(&flow.shares)
                * (service.slots * walk.lattice.slot).powi(2)
        };
        let missing = flow.kinds.iter().map(square).sum::<f64>()
            - walk.services.iter().map(kept).sum::<f64>();
        missing.max(0.0) * load / (2.0 * flow.mean_service * (1.0 - load))
    }

    /// Whether the mesh ends where the buffer does, and not at a cut-off.
    pub fn is_walled(&self, mesh: &Mesh) -> bool {
        self.walk.limit == Some(mesh.top())
    }

    /// A mesh graded by the tail's decay.
    pub fn first_mesh(&self) -> Result<Mesh, QueueError> {
        let Self { flow, walk, effort } = self;
        let decay = Decay::of(flow, walk);
        let level_at =
            |probability| decay.map_or(f64::INFINITY, |decay| decay.level_at(probability));
        let resolved_tail = effort.refinement.resolved_tail;
        let cut_off = level_at(resolved_tail * resolved_tail).max(1.0) + walk.reach() as f64;
        let wall = walk.limit.filter(|&limit| limit as f64 <= cut_off);
        if wall.is_none() && cut_off > HIGHEST_LEVEL as f64 {
            return unsolvable("the waits are too long for the solver's lattice");
        }
        let narrowest =
            ((self.slots_per_service() * effort.narrowest).round() as i64).max(effort.terms as i64);
        let grading = Grading {
            narrowest,
            // An element may span a fall by e³. Rounding keeps edges on whole service times.
            widest: decay.map_or(HIGHEST_LEVEL, |decay| {
                (3.0 / decay.rate) as i64 / narrowest * narrowest
            }),
            matters_up_to: if wall.is_some() {
                HIGHEST_LEVEL
            } else {
                level_at(resolved_tail / 10.0) as i64
            },
        };
        let mesh = self.mesh(wall.unwrap_or(cut_off as i64), grading);
        match mesh.len() <= 4 * effort.refinement.most_elements {
            true => Ok(mesh),
            false => {
                unsolvable("the waits spread over too many scales for the solver's memory limit")
            }
        }
    }

    pub fn mesh(&self, top: i64, grading: Grading) -> Mesh {
        let is_walled = self.walk.limit == Some(top);
        let first_refused = match &self.walk.services[..] {
            [only] if is_walled => Some(only.admitted_up_to + 1),
            _ => None,
        };
        Mesh::new(top, is_walled, grading).with_edges(first_refused)
    }

    /// Splits the roughest elements until none is rough or the effort is spent.
    pub fn refine(&self, mut mesh: Mesh) -> Result<(Mesh, Solution), QueueError> {
        let (lattice, refinement) = (self.walk.lattice, self.effort.refinement);
        let floor = refinement
            .resolved_tail
            .powi(if self.is_walled(&mesh) { 2 } else { 1 });
        // Narrower elements there would resolve the grid of rounded steps, not the queue.
        let is_at_grid = |run: Run| {
            !lattice.exact
                && run.first <= self.walk.reach()
                && run.length() <= 16.0 * run.last as f64 / lattice.dense as f64
        };
        let mut rounds = 0..refinement.rounds;
        loop {
            let solution = self.solve(&mesh)?;
            let mut rough = solution.levels().roughness(floor);
            rough.retain(|&(run, roughness)| roughness > refinement.roughness && !is_at_grid(run));
            rough.sort_by(|a, b| b.1.total_cmp(&a.1));
            rough.truncate(refinement.most_elements.saturating_sub(mesh.len()));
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

    pub fn solve(&self, mesh: &Mesh) -> Result<Solution, QueueError> {
        let projection = Projection::new(&self.walk, mesh.elements(self.effort.terms));
        let count = self.flow.states.len();
        let restart = if self.flow.may_never_empty {
            self.effort.restart_rate
        } else {
            0.0
        };
        let generator = &self.flow.generator - DMatrix::identity(count, count) * restart;
        let elimination =
            Elimination::new(&projection, Phases::new(&self.walk.moves, generator), false);
        let solution =
            elimination.and_then(|elimination| Solution::new(&projection.elements, &elimination));
        solution.map_or_else(|| unsolvable(SINGULAR), Ok)
    }
}
