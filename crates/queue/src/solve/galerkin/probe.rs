//! One queue of an SSMP whose transitions vary while its states stay, with the derivative of each
//! figure by each transition probability. All derivatives together cost less than the solution.

use nalgebra::DMatrix;

use super::basis::Run;
use super::effort::Effort;
use super::elimination::Elimination;
use super::mesh::Grading;
use super::phases::Phases;
use super::problem::Problem;
use super::profile::Profile;
use super::projection::Projection;
use super::solution::Solution;
use crate::answers::Delay;
use crate::solve::flow::{Flow, Move, generator_of, moves};
use crate::solve::unsolvable;
use crate::solve::waits::Waits;
use crate::solve::walk::HIGHEST_LEVEL;
use crate::{CoarseResult, Queue, QueueError, QueueSpec};
use burstlab_model::Model;
use burstlab_numeric::dense::product;

/// Levels reach this many times the longest wait expected.
const HEADROOM: f64 = 12.0;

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
        queue: &QueueSpec,
        expected: &CoarseResult,
    ) -> Result<Self, QueueError> {
        let station = Queue::for_model(queue, model)?;
        let problem = Problem::new(&Flow::new(model, &station)?, &station, Effort::sketch(2))?;
        if [problem.flow.states.len(), problem.walk.moves.len()] != [model.state_count(); 2] {
            return unsolvable("a probe takes an SSMP with one kind of job in each state");
        }
        let slots = |services: f64| (services * problem.slots_per_service()) as i64;
        let [_, rare, rarest] = expected.quantiles;
        let mesh = match problem.walk.limit {
            Some(limit) => {
                let room = (limit as f64 / problem.slots_per_service()) as u64;
                let grading = Grading {
                    narrowest: slots((1_u64 << (room / 32).max(1).ilog2()) as f64),
                    widest: HIGHEST_LEVEL,
                    matters_up_to: HIGHEST_LEVEL,
                };
                problem.mesh(limit, grading)
            }
            None => {
                // Wider first elements would save time, but the body of the waits would ring on them.
                let grading = Grading {
                    narrowest: slots(if rarest > 8.0 { 1.0 } else { 0.5 }).max(2),
                    widest: slots(rarest),
                    matters_up_to: slots(2.0 * rarest),
                };
                let top = slots(HEADROOM * rarest.max(1.0)).max(2 * problem.walk.reach());
                problem
                    .mesh(top, grading)
                    .with_edge_moved_to(slots(rare) + 1)
                    .with_edges([slots(0.7 * rare) + 1])
            }
        };
        Ok(Self {
            projection: Projection::new(&problem.walk, mesh.elements(2)),
            problem,
        })
    }

    pub fn sketch(&self, transitions: &DMatrix<f64>) -> Option<CoarseResult> {
        let (_, solution) = self.solve(transitions, false)?;
        Some(self.read(&solution, &solution.waits(&self.problem)).0)
    }

    /// The figures, and each polynomial's part in the mean wait of an unlimited queue.
    fn read(&self, solution: &Solution, waits: &Waits<Profile>) -> (CoarseResult, DMatrix<f64>) {
        let mut sketch = waits.sketch();
        let last = solution.levels().last_sound_level();
        let parts =
            (self.sums_above(-1, 1) - self.sums_above(last, 1)) / self.problem.slots_per_service();
        let by_polynomial = solution
            .coefficients
            .as_slice()
            .chunks(self.problem.flow.states.len());
        let mean = by_polynomial
            .zip(&parts)
            .map(|(phases, part)| part * phases.iter().sum::<f64>())
            .sum::<f64>();
        if self.problem.walk.limit.is_none() {
            sketch.mean = mean.max(0.0);
        }
        (sketch, parts)
    }

    /// With a limited buffer the one slope is the loss's; otherwise they are the mean's and each
    /// quantile's.
    pub fn sketch_with_slopes(
        &self,
        transitions: &DMatrix<f64>,
    ) -> Option<(CoarseResult, Vec<Gradient>)> {
        let (elimination, solution) = self.solve(transitions, true)?;
        let waits = solution.waits(&self.problem);
        let (sketch, mean) = self.read(&solution, &waits);
        let (walk, phases, per_service) = (
            &self.problem.walk,
            transitions.nrows(),
            self.problem.slots_per_service(),
        );
        let everywhere = DMatrix::repeat(phases, 1, 1.0);
        let mut rewards = Vec::new();
        if walk.limit.is_some() {
            let lost = walk.services.iter().map(|service| {
                walk.arrivals_of(service, phases) * self.sums_above(service.admitted_up_to, 0)
            });
            rewards.extend(lost.reduce(|sum, more| sum + more));
        } else {
            rewards.push(&everywhere * mean);
            for quantile in sketch.quantiles {
                // A quantile moves by the change in the tail there, over the density.
                let [before, after] = [0.85 * quantile, 1.15 * quantile + 0.05];
                let survival = |services: f64| {
                    waits.survival(Delay::Wait, services * self.problem.flow.mean_service)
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
        let values =
            elimination.values(DMatrix::from_iterator(total.len(), rewards.len(), centred));
        let stepped = self.stepped(&stationary);
        let slope = |values: &[f64]| {
            product(
                &stepped,
                &DMatrix::from_row_slice(total.ncols(), phases, values),
            )
        };
        Some((
            sketch,
            values.as_slice().chunks(total.len()).map(slope).collect(),
        ))
    }

    fn solve(
        &self,
        transitions: &DMatrix<f64>,
        keep_rows: bool,
    ) -> Option<(Elimination, Solution)> {
        let from_phase = |from: usize| moves(from, transitions.row(from).iter().copied()).collect();
        let moves: Vec<Vec<Move>> = (0..transitions.nrows()).map(from_phase).collect();
        let phases = Phases::new(&moves, generator_of(transitions.clone()));
        let elimination = Elimination::new(&self.projection, phases, keep_rows)?;
        let solution = Solution::new(&self.projection.elements, &elimination)?;
        Some((elimination, solution))
    }

    /// A row with each polynomial's sum over the levels above `level`, times the level if `power` is 1.
    fn sums_above(&self, level: i64, power: usize) -> DMatrix<f64> {
        let sums = self.projection.elements.iter().flat_map(|element| {
            let part = element.run.meet(Run {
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

    /// Each phase's levels (a row) after its step, before the phase moves.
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Service, sketch};
    use burstlab_model::{DistributionSpec, Ssmp};
    use burstlab_numeric::assert_close;

    #[test]
    fn slopes_match_finite_differences() {
        let gaps = [
            DistributionSpec::Exponential { mean: 0.4 },
            DistributionSpec::Gamma {
                shape: 2.0,
                mean: 2.0,
            },
        ];
        let ssmp = Ssmp::two_state(0.6, 0.95, gaps, None).unwrap();
        let (transitions, model) = (ssmp.transitions().clone(), Model::from(ssmp));
        let change = DMatrix::from_row_slice(2, 2, &[-1e-6, 1e-6, 3e-6, -3e-6]);
        let unlimited = QueueSpec::from(Service::Constant(0.7));
        for queue in [unlimited.clone(), unlimited.with_capacity(12)] {
            let expected = sketch(&model, &queue).unwrap();
            let probe = Sensitivity::new(&model, &queue, &expected).unwrap();
            let (middle, slopes) = probe.sketch_with_slopes(&transitions).unwrap();
            let [before, after] =
                [-0.5, 0.5].map(|way| probe.sketch(&(&transitions + &change * way)).unwrap());
            assert_close(middle.mean, expected.mean, 0.02);
            if queue.capacity.is_some() {
                assert_close(slopes[0].dot(&change), after.loss - before.loss, 1e-3);
            } else {
                assert_close(slopes[0].dot(&change), after.mean - before.mean, 1e-3);
                assert_close(slopes[2].dot(&change), after.p99() - before.p99(), 0.15);
            }
        }
    }
}
