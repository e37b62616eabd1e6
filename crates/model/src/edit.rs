//! Changes to a model's description that keep its rows summing as they must, so that a form can
//! make them one at a time. [`Model::try_from`] checks the result.

use crate::distribution::spec::DistributionSpec;
use crate::matrix::rows_of;
use crate::model::Model;
use crate::spec::ModelSpec;
use crate::state::StateSpec;

type Matrix = Vec<Vec<f64>>;

/// The probabilities of leaving a state, numbered from 1, leave nothing for staying in it.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("the probabilities of leaving state {0} add up to more than 1")]
pub struct RowSumError(usize);

/// The description to edit. A CMPP becomes the MMPP that it is, as an edit may break its symmetry.
pub fn spec_of(model: &Model) -> ModelSpec {
    match (model.spec(), model.as_map()) {
        (ModelSpec::Cmpp { rates, .. }, Some(map)) => {
            let generator = rows_of(&(map.d0() + map.d1()));
            ModelSpec::Mmpp { generator, rates }
        }
        (spec, _) => spec,
    }
}

/// The transitions, the generator, or D0 and D1; none for a model that is not one chain. The first
/// one's diagonal follows from all the other entries: see [`balance`].
pub fn matrices(spec: &mut ModelSpec) -> Vec<&mut Matrix> {
    match spec {
        ModelSpec::Ssmp(ssmp) => vec![&mut ssmp.transitions],
        ModelSpec::Mmpp { generator, .. } => vec![generator],
        ModelSpec::Map { d0, d1 } => vec![d0, d1],
        _ => Vec::new(),
    }
}

/// Sets the diagonal so that each row sums to 1 (probabilities) or 0 (rates).
pub fn balance(spec: &mut ModelSpec) -> Result<(), RowSumError> {
    let is_stochastic = matches!(spec, ModelSpec::Ssmp(_));
    let mut matrices = matrices(spec);
    for state in 0..matrices.first().map_or(0, |matrix| matrix.len()) {
        matrices[0][state][state] = 0.0;
        let others: f64 = matrices.iter().flat_map(|matrix| &matrix[state]).sum();
        if is_stochastic && others > 1.0 + 1e-9 {
            return Err(RowSumError(state + 1));
        }
        matrices[0][state][state] = if is_stochastic {
            (1.0 - others).max(0.0)
        } else {
            -others
        };
    }
    Ok(())
}

/// Splits the last state into two alike, which leaves the traffic as it was. Follow it with
/// [`balance`].
pub fn add_state(spec: &mut ModelSpec) {
    match spec {
        ModelSpec::Ssmp(ssmp) => ssmp.states.extend(ssmp.states.last().cloned()),
        ModelSpec::Mmpp { rates, .. } => rates.extend(rates.last().copied()),
        _ => {}
    }
    for matrix in matrices(spec) {
        let last = matrix.len() - 1;
        for row in &mut matrix[..last] {
            row[last] /= 2.0;
            row.push(row[last]);
        }
        // Moves between the two copies keep the chain irreducible, and change no arrival.
        let leaving: f64 = matrix[last][..last].iter().sum();
        let swap = if last == 0 { 0.01 } else { leaving };
        let swap = swap.min(matrix[last][last].abs());
        let (stay, row) = (matrix[last][last] - swap, matrix[last][..last].to_vec());
        matrix[last] = [&row[..], &[stay, swap]].concat();
        matrix.push([&row[..], &[swap, stay]].concat());
    }
    if let ModelSpec::Mmpp { generator, .. } = spec
        && generator.len() == 2
    {
        (generator[0][1], generator[1][0]) = (1.0, 1.0);
    }
}

/// Removes a state, counted from 0, with its rows and columns. Follow it with [`balance`].
pub fn remove_state(spec: &mut ModelSpec, state: usize) {
    match spec {
        ModelSpec::Ssmp(ssmp) => _ = ssmp.states.remove(state),
        ModelSpec::Mmpp { rates, .. } => _ = rates.remove(state),
        _ => {}
    }
    for matrix in matrices(spec) {
        matrix.remove(state);
        matrix.iter_mut().for_each(|row| _ = row.remove(state));
    }
}

/// The distribution of the gap after each kind of job in an SSMP's state.
pub fn gaps(spec: &mut ModelSpec, state: usize) -> Vec<&mut DistributionSpec> {
    let ModelSpec::Ssmp(ssmp) = spec else {
        return Vec::new();
    };
    match ssmp.states.get_mut(state) {
        Some(StateSpec::Single(job)) => vec![&mut job.gap],
        Some(StateSpec::Joint { jobs, .. }) => jobs.iter_mut().map(|job| &mut job.gap).collect(),
        None => Vec::new(),
    }
}

/// Multiplies every value by a factor. `slot` is the length that a pmf counts.
pub fn scale(distribution: &mut DistributionSpec, factor: f64, slot: Option<f64>) {
    match distribution {
        DistributionSpec::Constant(mean)
        | DistributionSpec::Geometric { mean }
        | DistributionSpec::Exponential { mean }
        | DistributionSpec::Gamma { mean, .. }
        | DistributionSpec::Weibull { mean, .. }
        | DistributionSpec::Pareto { mean, .. } => *mean *= factor,
        DistributionSpec::Table { values, .. } | DistributionSpec::Quantiles { x: values, .. } => {
            values.iter_mut().for_each(|value| *value *= factor);
        }
        DistributionSpec::Mixture { of, .. } => {
            of.iter_mut().for_each(|part| scale(part, factor, slot))
        }
        DistributionSpec::Shifted { by, of } => {
            *by *= factor;
            scale(of, factor, slot);
        }
        DistributionSpec::Pmf(probabilities) => {
            let step = factor * slot.unwrap_or(1.0);
            *distribution = DistributionSpec::Table {
                values: (0..probabilities.len())
                    .map(|slots| slots as f64 * step)
                    .collect(),
                probabilities: std::mem::take(probabilities),
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Map, Ssmp};

    fn edited(model: &Model, change: impl FnOnce(&mut ModelSpec)) -> Result<Model, RowSumError> {
        let mut spec = spec_of(model);
        change(&mut spec);
        balance(&mut spec)?;
        Ok(spec.try_into().unwrap())
    }

    fn ssmp() -> Model {
        let gaps = [0.5, 4.0].map(|mean| DistributionSpec::Exponential { mean });
        Ssmp::two_state(0.7, 0.9, gaps, None).unwrap().into()
    }

    #[test]
    fn an_added_state_leaves_the_traffic_as_it_was() {
        let mmpp = Map::two_state([200.0, 40.0], [3.0, 1.0]).unwrap().into();
        let poisson = Map::mmpp(vec![vec![0.0]], vec![5.0]).unwrap().into();
        for model in [ssmp(), mmpp, poisson] {
            let larger = edited(&model, add_state).unwrap();
            assert_eq!(larger.state_count(), model.state_count() + 1);
            assert!((larger.mean_gap() / model.mean_gap() - 1.0).abs() < 1e-12);
            let [old, new] = [&model, &larger].map(|it| it.autocorrelation(&[2])[0]);
            assert!((old - new).abs() < 1e-9, "{old} and {new}");
        }
    }

    #[test]
    fn the_state_that_is_left_gives_the_gaps() {
        let model = edited(&ssmp(), |spec| {
            remove_state(spec, 0);
            scale(gaps(spec, 0)[0], 1.5, None);
        });
        assert!((model.unwrap().mean_gap() - 6.0).abs() < 1e-12);
    }

    #[test]
    fn a_row_of_probabilities_above_1_is_refused() {
        let model = edited(&ssmp(), |spec| matrices(spec)[0][1][0] = 1.5);
        assert_eq!(model, Err(RowSumError(2)));
    }
}
