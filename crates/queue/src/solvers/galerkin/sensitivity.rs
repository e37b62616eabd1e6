//! Adjoint sensitivities of a coarse solution to an SSMP's transition probabilities.

use nalgebra::DMatrix;

use super::basis::LevelRange;
use super::coarse::coarse_problem;
use super::elimination::Elimination;
use super::mesh::Grading;
use super::phases::Phases;
use super::piecewise::PiecewisePolynomial;
use super::problem::Problem;
use super::projection::Projection;
use super::solution::Solution;
use crate::coarse::CoarseResult;
use crate::error::{QueueError, unsolvable};
use crate::metrics::Delay;
use crate::solvers::delays::DelayDistribution;
use crate::solvers::input::{Transition, generator_of, transitions};
use crate::solvers::walk::HIGHEST_LEVEL;
use crate::spec::QueueSpec;
use burstlab_model::Model;
use burstlab_numeric::dense::product;

/// With an unlimited buffer, levels end at this many times the 99.9th percentile expected.
const HEADROOM: f64 = 12.0;

/// One queue of an SSMP whose transition matrix P varies while its states stay, with the gradient
/// of each coarse metric.
///
/// A metric is a stationary mean πr of some reward r. Its derivative is π (∂T) v, where T is the
/// chain of level and phase and v solves Poisson's equation (I − T) v = r − πr. That is the adjoint
/// method: one more substitution gives the derivatives by every pᵢⱼ, for less than π itself cost.
pub struct Sensitivity {
    problem: Problem,
    projection: Projection,
}

/// Entry (i, j) is the derivative by pᵢⱼ, for changes that keep each row's sum.
pub type Gradient = DMatrix<f64>;

impl Sensitivity {
    /// The model has one kind of job in each state and visits them all. The solution is most
    /// accurate where its waits are near the `expected` ones.
    pub fn new(
        model: &Model,
        spec: &QueueSpec,
        expected: &CoarseResult,
    ) -> Result<Self, QueueError> {
        let problem = coarse_problem(model, spec, 2)?;
        if [problem.input.states.len(), problem.walk.transitions.len()] != [model.state_count(); 2]
        {
            return unsolvable("sensitivities take an SSMP with one kind of job in each state");
        }
        let slots = |services: f64| (services * problem.slots_per_service()) as i64;
        let [_, p99, p999] = expected.quantiles;
        let mesh = match problem.walk.limit {
            Some(limit) => {
                let buffer = (limit as f64 / problem.slots_per_service()) as u64;
                let grading = Grading {
                    narrowest: slots((1_u64 << (buffer / 32).max(1).ilog2()) as f64),
                    widest: HIGHEST_LEVEL,
                    resolved_up_to: HIGHEST_LEVEL,
                };
                problem.mesh(limit, grading)
            }
            None => {
                // Wider first elements would save time, but the solution would oscillate on them.
                let grading = Grading {
                    narrowest: slots(if p999 > 8.0 { 1.0 } else { 0.5 }).max(2),
                    widest: slots(p999),
                    resolved_up_to: slots(2.0 * p999),
                };
                let top = slots(HEADROOM * p999.max(1.0)).max(2 * problem.walk.reach());
                problem
                    .mesh(top, grading)
                    .with_edge_moved_to(slots(p99) + 1)
                    .with_edges([slots(0.7 * p99) + 1])
            }
        };
        Ok(Self {
            projection: Projection::new(&problem.walk, mesh.elements(2)),
            problem,
        })
    }

    /// The coarse metrics with this transition matrix. None if its equations are singular.
    pub fn solve_coarsely(&self, matrix: &DMatrix<f64>) -> Option<CoarseResult> {
        let (_, solution) = self.solve(matrix, false)?;
        Some(self.read(&solution, &self.problem.delays(&solution)).0)
    }

    /// The metrics, and each polynomial's part in the mean wait of an unlimited queue.
    fn read(
        &self,
        solution: &Solution,
        delays: &DelayDistribution<PiecewisePolynomial>,
    ) -> (CoarseResult, DMatrix<f64>) {
        let mut result = delays.coarse_result();
        let last = solution.levels().last_positive_level();
        let parts =
            (self.sums_above(-1, 1) - self.sums_above(last, 1)) / self.problem.slots_per_service();
        let by_polynomial = solution
            .coefficients
            .as_slice()
            .chunks(self.problem.input.states.len());
        let mean = by_polynomial
            .zip(&parts)
            .map(|(phases, part)| part * phases.iter().sum::<f64>())
            .sum::<f64>();
        if self.problem.walk.limit.is_none() {
            result.mean = mean.max(0.0);
        }
        (result, parts)
    }

    /// The same with gradients. With a limited buffer there is one, of the loss; otherwise they are
    /// those of the mean and of each quantile.
    pub fn solve_with_gradients(
        &self,
        matrix: &DMatrix<f64>,
    ) -> Option<(CoarseResult, Vec<Gradient>)> {
        let (elimination, solution) = self.solve(matrix, true)?;
        let delays = self.problem.delays(&solution);
        let (result, mean) = self.read(&solution, &delays);
        let (walk, phases, per_service) = (
            &self.problem.walk,
            matrix.nrows(),
            self.problem.slots_per_service(),
        );
        let everywhere = DMatrix::repeat(phases, 1, 1.0);
        let mut rewards = Vec::new();
        if walk.limit.is_some() {
            let blocked = walk.services.iter().map(|service| {
                walk.arrivals_of(service, phases) * self.sums_above(service.admitted_up_to, 0)
            });
            rewards.extend(blocked.reduce(|sum, more| sum + more));
        } else {
            rewards.push(&everywhere * mean);
            for quantile in result.quantiles {
                // A quantile moves by the change in the tail there, over the density.
                let [before, after] = [0.85 * quantile, 1.15 * quantile + 0.05];
                let survival = |services: f64| {
                    delays.survival(Delay::Wait, services * self.problem.input.mean_service)
                };
                let density = (survival(before) - survival(after)) / (after - before);
                let scale = if quantile > 0.0 && density > 0.0 {
                    density.recip()
                } else {
                    0.0
                };
                rewards.push(
                    &everywhere * self.sums_above((quantile * per_service) as i64, 0) * scale,
                );
            }
        }
        let total = &everywhere * self.sums_above(-1, 0);
        let stationary =
            DMatrix::from_column_slice(phases, total.ncols(), solution.coefficients.as_slice());
        let centred = rewards
            .iter()
            .flat_map(|reward| Vec::from((reward - &total * reward.dot(&stationary)).data));
        let values = elimination.relative_values(DMatrix::from_iterator(
            total.len(),
            rewards.len(),
            centred,
        ));
        let stepped = self.stepped(&stationary);
        let gradient = |values: &[f64]| {
            product(
                &stepped,
                &DMatrix::from_row_slice(total.ncols(), phases, values),
            )
        };
        Some((
            result,
            values
                .as_slice()
                .chunks(total.len())
                .map(gradient)
                .collect(),
        ))
    }

    fn solve(&self, matrix: &DMatrix<f64>, keep_rows: bool) -> Option<(Elimination, Solution)> {
        let from_phase =
            |from: usize| transitions(from, matrix.row(from).iter().copied()).collect();
        let by_phase: Vec<Vec<Transition>> = (0..matrix.nrows()).map(from_phase).collect();
        let phases = Phases::new(&by_phase, generator_of(matrix.clone()));
        let elimination = Elimination::new(&self.projection, phases, keep_rows)?;
        let solution = Solution::new(&self.projection.elements, &elimination)?;
        Some((elimination, solution))
    }

    /// A row with each polynomial's sum over the levels above `level`, times the level if `power` is 1.
    fn sums_above(&self, level: i64, power: usize) -> DMatrix<f64> {
        let sums = self.projection.elements.iter().flat_map(|element| {
            let part = element.range.intersection(LevelRange {
                first: level + 1,
                last: i64::MAX,
            });
            part.map(|part| element.sums(part)[power])
                .unwrap_or_default()
                .into_iter()
                .take(element.terms)
        });
        let sums: Vec<f64> = sums.collect();
        DMatrix::from_vec(1, sums.len(), sums)
    }

    /// Each phase's levels (a row) after its step, before the phase changes.
    fn stepped(&self, stationary: &DMatrix<f64>) -> DMatrix<f64> {
        let elements = &self.projection.elements;
        let starts = self.projection.offsets();
        let mut stepped = stationary.clone();
        for (source, row) in self.projection.rows.iter().enumerate() {
            for target in row.targets.clone() {
                for (from, to) in (0..elements[source].terms)
                    .flat_map(|from| (0..elements[target].terms).map(move |to| (from, to)))
                {
                    for (phase, overlap) in self
                        .projection
                        .entry(source, from, target, to)
                        .iter()
                        .enumerate()
                    {
                        stepped[(phase, starts[target] + to)] +=
                            overlap * stationary[(phase, starts[source] + from)];
                    }
                }
            }
        }
        stepped
    }
}
