//! Small dense linear programmes, by the dual simplex method.
//!
//! The CMPP fit may solve hundreds of these, and they have no zeros for a sparse solver to exploit.
//! microlp 0.7 gives the same solutions to 4e-15 but takes 12 to 29 times as long: 2.2 ms against
//! 0.13 for 100 states, and 173 ms against 6.2 for 512. It also reads the clock, which the engine
//! must not.

/// A constraint is met within this fraction of the largest bound.
const TOLERANCE: f64 = 1e-11;
/// Coefficients should be of order 1; one smaller than this is not divided by.
const MIN_PIVOT: f64 = 1e-7;

/// The weighted sum of the variables is at least `bound`; or equal to it, if `is_exact`.
pub struct Constraint {
    pub weights: Vec<f64>,
    pub bound: f64,
    pub is_exact: bool,
}

/// The non-negative variables of least cost that meet the constraints; None if none are found.
/// No cost may be negative, so that all zeros is a start that lacks only feasibility.
pub fn minimise_cost(costs: &[f64], constraints: &[Constraint]) -> Option<Vec<f64>> {
    let count = costs.len();
    // Each row gives a basic variable as a constant plus multiples of the others. Variables from
    // `count` on are the constraints' surpluses, and the last row is the cost.
    let row = |weights: &[f64], constant: f64| [weights, &[constant]].concat();
    let mut rows: Vec<Vec<f64>> = constraints
        .iter()
        .map(|one| row(&one.weights, -one.bound))
        .collect();
    rows.push(row(costs, 0.0));
    let mut basic: Vec<usize> = (count..count + constraints.len()).collect();
    let mut nonbasic: Vec<usize> = (0..count).collect();
    let must_be_zero =
        |variable: usize| variable >= count && constraints[variable - count].is_exact;
    let slack = TOLERANCE
        * constraints
            .iter()
            .map(|one| one.bound.abs())
            .fold(0.0, f64::max);
    for _ in 0..20 * (count + constraints.len()) {
        let violation = |row: usize| match must_be_zero(basic[row]) {
            true => rows[row][count].abs(),
            false => -rows[row][count],
        };
        let violated = (0..basic.len()).filter(|&row| violation(row) > slack);
        let Some(leaving) = violated.max_by(|&a, &b| violation(a).total_cmp(&violation(b))) else {
            let value = |variable| {
                basic
                    .iter()
                    .position(|&one| one == variable)
                    .map(|row| rows[row][count])
            };
            return Some(
                (0..count)
                    .map(|variable| value(variable).unwrap_or(0.0).max(0.0))
                    .collect(),
            );
        };
        let effect = |column: usize| -rows[leaving][count].signum() * rows[leaving][column];
        let ratio = |column: usize| rows[basic.len()][column].max(0.0) / effect(column);
        let eligible = (0..count)
            .filter(|&column| !must_be_zero(nonbasic[column]) && effect(column) > MIN_PIVOT);
        let entering = eligible.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))?;
        pivot(&mut rows, leaving, entering);
        std::mem::swap(&mut basic[leaving], &mut nonbasic[entering]);
    }
    None
}

/// Solves one row for the variable of one column, and puts that into the other rows.
fn pivot(rows: &mut [Vec<f64>], row: usize, column: usize) {
    let mut solved = std::mem::take(&mut rows[row]);
    let pivot = std::mem::replace(&mut solved[column], -1.0);
    solved.iter_mut().for_each(|term| *term /= -pivot);
    for other in rows.iter_mut().filter(|other| !other.is_empty()) {
        let multiple = std::mem::take(&mut other[column]);
        other
            .iter_mut()
            .zip(&solved)
            .for_each(|(term, new)| *term += multiple * new);
    }
    rows[row] = solved;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_cheapest_corner_or_that_there_is_none() {
        let constraint = |weights: [f64; 2], bound, is_exact| Constraint {
            weights: weights.into(),
            bound,
            is_exact,
        };
        let mut constraints = vec![
            constraint([1.0, 1.0], 4.0, false),
            constraint([1.0, 3.0], 6.0, false),
        ];
        let found = minimise_cost(&[2.0, 3.0], &constraints).unwrap();
        assert!(
            (found[0] - 3.0).abs() + (found[1] - 1.0).abs() < 1e-12,
            "{found:?}"
        );
        constraints.push(constraint([1.0, 0.0], 2.0, true));
        let found = minimise_cost(&[2.0, 3.0], &constraints).unwrap();
        assert!(
            found.iter().all(|value| (value - 2.0).abs() < 1e-12),
            "{found:?}"
        );
        constraints.push(constraint([0.0, 1.0], 1.0, true));
        assert_eq!(minimise_cost(&[2.0, 3.0], &constraints), None);
    }
}
