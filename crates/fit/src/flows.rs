//! A transition matrix as probability flows: Pᵢ pᵢⱼ, the long-run fraction of arrivals that make
//! each transition.
//!
//! While the flows into and out of every state sum to its stationary probability Pᵢ, the model
//! keeps the trace's distribution of gaps, however else they are changed.

use nalgebra::{Cholesky, DMatrix, DVector, Dyn};
use serde::{Deserialize, Serialize};

/// Flows that are balanced to a fixed stationary distribution.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Flows {
    /// The transitions that are possible, as (from, to).
    pub moves: Vec<(usize, usize)>,
    /// The flow of each.
    values: DVector<f64>,
    stationary: DVector<f64>,
    /// How readily the logarithm of each flow may change. The trace says less about rare moves.
    flexibility: DVector<f64>,
}

impl Flows {
    /// From the counts of moves, whose row and column sums are about `visits`.
    pub fn new(counts: &DMatrix<f64>, visits: &[f64]) -> Self {
        let (size, total) = (visits.len(), visits.iter().sum::<f64>());
        let moves: Vec<(usize, usize)> = (0..size * size)
            .map(|at| (at / size, at % size))
            .filter(|&at| counts[at] > 0.0)
            .collect();
        let of_moves = |of: &dyn Fn(f64) -> f64| {
            DVector::from_iterator(moves.len(), moves.iter().map(|&at| of(counts[at])))
        };
        let mut flows = Self {
            values: of_moves(&|count| count / total),
            flexibility: of_moves(&|count| count.max(1.0).sqrt().sqrt().recip()),
            stationary: DVector::from_column_slice(visits) / total,
            moves,
        };
        flows.balance();
        flows
    }

    pub fn transitions(&self) -> DMatrix<f64> {
        let size = self.stationary.len();
        let sums = self.sums(&self.values);
        let mut transitions = DMatrix::zeros(size, size);
        self.moves
            .iter()
            .zip(&self.values)
            .for_each(|(&at, flow)| transitions[at] = flow / sums[at.0]);
        transitions
    }

    /// Projects each column, a gradient by the flows' logarithms, onto the changes that keep the
    /// stationary distribution to first order.
    pub fn project(&self, mut gradients: DMatrix<f64>) -> Option<DMatrix<f64>> {
        let constraints = self.constraints()?;
        for mut column in gradients.column_iter_mut() {
            let change = column.component_mul(&self.flexibility);
            let imbalance = self.sums(&change.component_mul(&self.values));
            column.copy_from(&(change - self.correction(&constraints, &imbalance)));
        }
        Some(gradients)
    }

    /// With `by` added to the flows' logarithms, and balanced again. None if that fails.
    pub fn changed(&self, by: &DVector<f64>) -> Option<Self> {
        let mut flows = Self {
            values: self.values.component_mul(&by.map(libm::exp)),
            ..self.clone()
        };
        flows.balance().then_some(flows)
    }

    /// Restores the row and column sums by Newton's method, and says whether it converged.
    /// Sinkhorn scaling would take as many iterations as the slowest state lasts.
    fn balance(&mut self) -> bool {
        let size = self.stationary.len();
        let targets = DVector::from_fn(2 * size, |row, _| self.stationary[row % size]);
        for _ in 0..30 {
            let Some(constraints) = self.constraints() else {
                break;
            };
            let correction = self.correction(&constraints, &(&targets - self.sums(&self.values)));
            let largest = correction.amax();
            self.values
                .component_mul_assign(&(correction / largest.max(1.0)).map(libm::exp));
            if largest < 1e-7 {
                return true;
            }
        }
        false
    }

    /// The total out of each state, followed by the total into each.
    fn sums(&self, values: &DVector<f64>) -> DVector<f64> {
        let size = self.stationary.len();
        let mut sums = DVector::zeros(2 * size);
        for (&(from, to), value) in self.moves.iter().zip(values) {
            sums[from] += value;
            sums[size + to] += value;
        }
        sums
    }

    /// The normal equations of the smallest change that shifts those sums.
    fn constraints(&self) -> Option<Cholesky<f64, Dyn>> {
        let size = self.stationary.len();
        let weights = self
            .values
            .component_mul(&self.values)
            .component_mul(&self.flexibility);
        // The two sets of sums have the same total, so this is singular unless its diagonal is
        // raised.
        let mut normal = DMatrix::from_diagonal(&(self.sums(&weights) * (1.0 + 1e-12)));
        for (&(from, to), &weight) in self.moves.iter().zip(&weights) {
            (normal[(from, size + to)], normal[(size + to, from)]) = (weight, weight);
        }
        normal.cholesky()
    }

    fn correction(&self, constraints: &Cholesky<f64, Dyn>, shift: &DVector<f64>) -> DVector<f64> {
        let (size, multipliers) = (self.stationary.len(), constraints.solve(shift));
        DVector::from_fn(self.moves.len(), |index, _| {
            let (from, to) = self.moves[index];
            self.flexibility[index]
                * self.values[index]
                * (multipliers[from] + multipliers[size + to])
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use burstlab_numeric::{assert_close, markov::stationary};

    #[test]
    fn any_change_keeps_the_stationary_distribution() {
        let counts =
            DMatrix::from_row_slice(3, 3, &[9e5, 2.0, 1.0, 3.0, 5e4, 4e4, 0.0, 40_001.0, 10.0]);
        let visits = [900_003.0, 90_003.0, 40_011.0];
        let flows = Flows::new(&counts, &visits);
        let change = DVector::from_fn(flows.moves.len(), |index, _| (index as f64 * 2.1).sin());
        let transitions = flows.changed(&change).unwrap().transitions();
        assert!((&transitions - flows.transitions()).amax() > 1e-5);
        for (probability, visits) in stationary(&transitions).unwrap().iter().zip(visits) {
            assert_close(*probability, visits / 1_030_017.0, 1e-7);
        }
    }
}
