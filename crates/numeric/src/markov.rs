//! The long-run behaviour of finite Markov chains.

use nalgebra::{DMatrix, DVector};

use crate::dense::product;

/// A chain that settles in one of several sets of states, and so has no single long run.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(
    "the chain has two closed classes: it never goes from state {} to state {} or back, so its \
     long run depends on where it starts",
    .0 + 1, .1 + 1
)]
/// The error for a chain with two closed classes, which has no unique stationary distribution.
/// It holds one state of each, counted from 0.
pub struct TwoClosedClasses(usize, usize);

/// The stationary distribution for transition probabilities or rates. Only the off-diagonal
/// entries are read. Transient states get 0; periodic chains are fine.
///
/// Grassmann, Taksar and Heyman's elimination never subtracts, so rare states keep their digits.
pub fn stationary(moves: &DMatrix<f64>) -> Result<DVector<f64>, TwoClosedClasses> {
    let class = closed_class(moves)?;
    let size = class.len();
    let mut reduced = DMatrix::from_fn(size, size, |from, to| moves[(class[from], class[to])]);
    for last in (1..size).rev() {
        let leaving: f64 = (0..last).map(|to| reduced[(last, to)]).sum();
        let (kept, eliminated) = reduced.as_mut_slice().split_at_mut(last * size);
        let entering = &mut eliminated[..last];
        entering.iter_mut().for_each(|entry| *entry /= leaving);
        for column in kept.chunks_exact_mut(size) {
            let onward = column[last];
            for (entry, entering) in column.iter_mut().zip(&*entering) {
                *entry += entering * onward;
            }
        }
    }
    let mut distribution = DVector::zeros(moves.nrows());
    distribution[class[0]] = 1.0;
    for to in 1..size {
        distribution[class[to]] = (0..to)
            .map(|from| distribution[class[from]] * reduced[(from, to)])
            .sum();
    }
    Ok(&distribution / distribution.sum())
}

/// The states that the chain ends up in, in order.
fn closed_class(moves: &DMatrix<f64>) -> Result<Vec<usize>, TwoClosedClasses> {
    let size = moves.nrows();
    let mut reaches: Vec<Vec<bool>> = (0..size)
        .map(|from| {
            (0..size)
                .map(|to| from == to || moves[(from, to)] > 0.0)
                .collect()
        })
        .collect();
    for via in 0..size {
        let onward = reaches[via].clone();
        for row in reaches.iter_mut().filter(|row| row[via]) {
            row.iter_mut()
                .zip(&onward)
                .for_each(|(known, &new)| *known |= new);
        }
    }
    let recurrent: Vec<usize> = (0..size)
        .filter(|&from| (0..size).all(|to| !reaches[from][to] || reaches[to][from]))
        .collect();
    match recurrent
        .iter()
        .find(|&&state| !reaches[recurrent[0]][state])
    {
        Some(&apart) => Err(TwoClosedClasses(recurrent[0], apart)),
        None => Ok(recurrent),
    }
}

/// The mixing time in steps, to a factor of two and at most about 1e14: when the chain is within a
/// total variation distance of ¼ of its stationary `distribution`, from any recurrent state. It is
/// that of the lazy chain (P + I) / 2, so that periodic chains have one too.
pub fn mixing_steps(transitions: &DMatrix<f64>, distribution: &DVector<f64>) -> f64 {
    let size = distribution.len();
    let mut power = (transitions + DMatrix::identity(size, size)) * 0.5;
    let mut steps = 1.0;
    let is_far = |power: &DMatrix<f64>, from: usize| {
        distribution[from] > 0.0 && (power.row(from).transpose() - distribution).abs().sum() > 0.5
    };
    while steps < 1e14 && (0..size).any(|from| is_far(&power, from)) {
        power = product(&power, &power);
        steps *= 2.0;
    }
    steps
}

/// `left` times each power of `matrix` times `right`, for exponents in rising order.
pub fn between_powers(
    left: &DVector<f64>,
    matrix: &DMatrix<f64>,
    right: &DVector<f64>,
    exponents: impl IntoIterator<Item = usize>,
) -> Vec<f64> {
    let mut squares = vec![matrix.clone()];
    let (mut column, mut reached) = (right.clone(), 0);
    let mut advance_to = |exponent: usize| {
        let step = exponent - reached;
        for bit in 0..(usize::BITS - step.leading_zeros()) as usize {
            if bit == squares.len() {
                squares.push(product(&squares[bit - 1], &squares[bit - 1]));
            }
            if step >> bit & 1 == 1 {
                column = &squares[bit] * &column;
            }
        }
        reached = exponent;
        left.dot(&column)
    };
    exponents.into_iter().map(&mut advance_to).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assert_close;

    #[test]
    fn handles_a_periodic_chain_with_a_transient_state() {
        let chain = DMatrix::from_row_slice(3, 3, &[0.5, 0.5, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0]);
        assert_eq!(stationary(&chain).unwrap().as_slice(), [0.0, 0.5, 0.5]);
    }

    #[test]
    fn keeps_the_digits_of_a_rare_state() {
        let distribution =
            stationary(&DMatrix::from_row_slice(2, 2, &[1.0, 1e-20, 0.5, 0.5])).unwrap();
        assert_close(distribution[1], 2e-20, 1e-14);
    }

    #[test]
    fn names_two_closed_classes() {
        let chain = DMatrix::from_row_slice(3, 3, &[0.0, 0.5, 0.5, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]);
        let message = stationary(&chain).unwrap_err().to_string();
        assert!(message.contains("two closed classes") && message.contains("state 2 to state 3"));
    }
}
