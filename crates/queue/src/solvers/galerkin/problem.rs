//! A queue at one discretization: its walk, its mesh and their solution.

use nalgebra::DMatrix;

use super::basis::LevelRange;
use super::discretization::Discretization;
use super::elimination::Elimination;
use super::mesh::{Grading, Mesh};
use super::phases::Phases;
use super::piecewise::PiecewisePolynomial;
use super::projection::Projection;
use super::solution::Solution;
use crate::error::{QueueError, unsolvable};
use crate::queue::Queue;
use crate::solvers::delays::DelayDistribution;
use crate::solvers::input::{JobKind, MarkovInput};
use crate::solvers::tail_bound::TailBound;
use crate::solvers::walk::{HIGHEST_LEVEL, ServiceTime, Walk};

/// With these the solver stays under 256 MB.
const MAX_PHASES: usize = 128;
const MAX_KINDS: usize = 512;
/// Elements end at the service times if there are no more than this, and at sums of two if no more
/// than the second.
const MAX_KINKS: usize = 16;
const MAX_PAIRED_KINKS: usize = 4;

pub(super) const SINGULAR: &str = "the solver's equations for this model are too near singular";

pub(super) struct Problem {
    pub input: MarkovInput,
    pub walk: Walk,
    pub discretization: Discretization,
}

impl Problem {
    /// For a queue that the solver supports.
    pub fn new(
        input: &MarkovInput,
        queue: &Queue,
        discretization: Discretization,
    ) -> Result<Self, QueueError> {
        if input.states.len() > MAX_PHASES
            || input.kinds.len() > MAX_KINDS && queue.parameters().servers == 1
        {
            return unsolvable(format!(
                "the solver's memory limit allows {MAX_PHASES} states and {MAX_KINDS} kinds of job, and this model has {} and {}",
                input.states.len(),
                input.kinds.len()
            ));
        }
        let input = match queue.is_memoryless() {
            true => input.counting_jobs(
                queue.parameters().job_limit,
                discretization.departures_density,
            )?,
            false => input.clone(),
        };
        Ok(Self {
            walk: Walk::new(&input, discretization.lattice(&input), HIGHEST_LEVEL)?,
            input,
            discretization,
        })
    }

    pub fn slots_per_service(&self) -> f64 {
        self.input.scale / self.walk.lattice.slot
    }

    /// What the service times cut off as too rare would add to the mean wait, by Pollaczek and
    /// Khinchine. It counts only for a power-law tail that has barely a variance.
    pub fn missing_mean(&self, load: f64) -> f64 {
        let Self { input, walk, .. } = self;
        let square = |kind: &JobKind| {
            input.rate_of(kind) * kind.service.moment(2) * input.service_scale.powi(2)
        };
        let kept = |service: &ServiceTime| {
            walk.arrivals_of(service, input.states.len())
                .dot(&input.stationary)
                * (service.slots * walk.lattice.slot).powi(2)
        };
        let missing = input.kinds.iter().map(square).sum::<f64>()
            - walk.services.iter().map(kept).sum::<f64>();
        missing.max(0.0) * load / (2.0 * input.mean_service * (1.0 - load))
    }

    /// Whether the mesh ends where the buffer does, and not at a cut-off.
    pub fn ends_at_limit(&self, mesh: &Mesh) -> bool {
        self.walk.limit == Some(mesh.top())
    }

    /// A mesh graded by the tail's decay.
    pub fn first_mesh(&self) -> Result<Mesh, QueueError> {
        let Self {
            input,
            walk,
            discretization,
        } = self;
        let bound = TailBound::of(input, walk);
        let level_at =
            |probability| bound.map_or(f64::INFINITY, |bound| bound.level_at(probability));
        let resolved_tail = discretization.refinement.resolved_tail;
        let cut_off = level_at(resolved_tail * resolved_tail).max(1.0) + walk.reach() as f64;
        let limit_level = walk.limit.filter(|&limit| limit as f64 <= cut_off);
        if limit_level.is_none() && cut_off > HIGHEST_LEVEL as f64 {
            return unsolvable("the waits are too long for the solver's lattice");
        }
        let narrowest = ((self.slots_per_service() * discretization.narrowest).round() as i64)
            .max(discretization.terms as i64);
        let grading = Grading {
            narrowest,
            // The tail may fall by a factor of e³ across one element. A multiple of the narrowest
            // width keeps the edges on whole service times.
            widest: bound.map_or(HIGHEST_LEVEL, |bound| {
                (3.0 / bound.rate) as i64 / narrowest * narrowest
            }),
            resolved_up_to: if limit_level.is_some() {
                HIGHEST_LEVEL
            } else {
                level_at(resolved_tail / 10.0) as i64
            },
        };
        let mut mesh = self.mesh(limit_level.unwrap_or(cut_off as i64), grading);
        if discretization.follows_kinks {
            let top = mesh.top();
            mesh = mesh.with_edges(self.kinks().into_iter().filter(|&level| level < top));
        }
        match mesh.len() <= 4 * discretization.refinement.max_elements {
            true => Ok(mesh),
            false => {
                unsolvable("the waits spread over too many scales for the solver's memory limit")
            }
        }
    }

    /// The first levels above each of a few service times, and above the sum of any two. The
    /// distribution bends sharply there, as that is the most that one or two jobs bring.
    fn kinks(&self) -> Vec<i64> {
        let times: Vec<f64> = self.walk.services.iter().map(|it| it.slots).collect();
        let pairs = (times.iter().enumerate())
            .flat_map(|(index, first)| times[index..].iter().map(move |second| first + second));
        let sums = pairs.filter(|_| times.len() <= MAX_PAIRED_KINKS);
        (times.iter().copied().chain(sums))
            .filter(|_| times.len() <= MAX_KINKS)
            .map(|slots| slots.ceil() as i64 + 1)
            .collect()
    }

    /// A mesh of the levels up to `top`. If all jobs have one service time, an element starts at
    /// the first level that blocks them, since the distribution has a kink there.
    pub fn mesh(&self, top: i64, grading: Grading) -> Mesh {
        let ends_at_limit = self.walk.limit == Some(top);
        let first_refused = match &self.walk.services[..] {
            [only] if ends_at_limit => Some(only.admitted_up_to + 1),
            _ => None,
        };
        Mesh::new(top, ends_at_limit, grading).with_edges(first_refused)
    }

    /// Solves, and splits the elements with the largest error indicators, until none is too large
    /// or the limit on rounds or elements is reached.
    pub fn refine(&self, mut mesh: Mesh) -> Result<(Mesh, Solution), QueueError> {
        let (lattice, refinement) = (self.walk.lattice, self.discretization.refinement);
        let floor = refinement
            .resolved_tail
            .powi(if self.ends_at_limit(&mesh) { 2 } else { 1 });
        // Within one step of 0, the solution shows the grid that steps were rounded to. Elements
        // under 16 grid intervals wide are not split, as they would only resolve that.
        let is_at_grid = |range: LevelRange| {
            !lattice.exact
                && range.first <= self.walk.reach()
                && range.length() <= 16.0 * range.last as f64 / lattice.density as f64
        };
        let mut rounds = 0..refinement.rounds;
        loop {
            let solution = self.solve(&mesh)?;
            let mut to_split = solution.levels().error_indicators(floor);
            to_split.retain(|&(range, error_indicator)| {
                error_indicator > refinement.tolerance && !is_at_grid(range)
            });
            to_split.sort_by(|a, b| b.1.total_cmp(&a.1));
            to_split.truncate(refinement.max_elements.saturating_sub(mesh.len()));
            if to_split.is_empty() || rounds.next().is_none() {
                return Ok((mesh, solution));
            }
            mesh = mesh.with_edges(
                to_split
                    .into_iter()
                    .map(|(range, _)| (range.first + range.last + 1) / 2),
            );
        }
    }

    /// The stationary distribution on this mesh.
    pub fn solve(&self, mesh: &Mesh) -> Result<Solution, QueueError> {
        let projection = Projection::new(&self.walk, mesh.elements(self.discretization.terms));
        let count = self.input.states.len();
        let restart = if self.input.may_never_empty {
            self.discretization.restart_rate
        } else {
            0.0
        };
        let generator = &self.input.generator - DMatrix::identity(count, count) * restart;
        let elimination = Elimination::new(
            &projection,
            Phases::new(&self.walk.transitions, generator),
            false,
        );
        let solution =
            elimination.and_then(|elimination| Solution::new(&projection.elements, &elimination));
        solution.map_or_else(|| unsolvable(SINGULAR), Ok)
    }

    /// The delays of the jobs that find this solution.
    pub fn delays(&self, solution: &Solution) -> DelayDistribution<PiecewisePolynomial> {
        let Self { input, walk, .. } = self;
        let group = |service: &ServiceTime| {
            let rates = walk.arrivals_of(service, input.states.len());
            (
                service.slots,
                solution.weighted(&rates, service.admitted_up_to),
            )
        };
        DelayDistribution::new(
            input,
            walk.lattice.slot,
            walk.services.iter().map(group).collect(),
        )
    }
}
