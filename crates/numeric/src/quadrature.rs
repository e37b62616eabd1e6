//! Gauss-Legendre rules and Lagrange interpolation, for a dozen points or so.

/// The nodes in (0, 1), rising, and the weights of the rule that integrates every polynomial of a
/// degree below twice `count`. The weights sum to 1.
pub fn gauss_legendre(count: usize) -> Vec<(f64, f64)> {
    let degree = count as f64;
    let legendre_and_slope = |x: f64| {
        let (mut before, mut value) = (0.0, 1.0);
        for order in (0..count).map(|order| order as f64) {
            let next = ((2.0 * order + 1.0) * x * value - order * before) / (order + 1.0);
            (before, value) = (value, next);
        }
        (value, degree * (x * value - before) / (x * x - 1.0))
    };
    let node = |index: usize| {
        let mut x = libm::cos(std::f64::consts::PI * (index as f64 + 0.75) / (degree + 0.5));
        // Newton's method, from a guess that is good to two digits.
        for _ in 0..6 {
            let (value, slope) = legendre_and_slope(x);
            x -= value / slope;
        }
        let slope = legendre_and_slope(x).1;
        (0.5 * (1.0 - x), ((1.0 - x * x) * slope * slope).recip())
    };
    (0..count).map(node).collect()
}

/// The weight of the value at each of the distinct `nodes` in the polynomial through them, at `x`.
pub fn lagrange_weights(nodes: &[f64], x: f64) -> impl Iterator<Item = f64> {
    nodes.iter().map(move |&node| {
        let others = nodes.iter().filter(|&&other| other != node);
        let factors = |(above, below), other| (above * (x - other), below * (node - other));
        let (above, below): (f64, f64) = others.fold((1.0, 1.0), factors);
        above / below
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::assert_close;

    #[test]
    fn both_are_exact_for_polynomials() {
        for count in [1, 2, 5, 8] {
            let power = 2 * count as i32 - 1;
            let rule = gauss_legendre(count).into_iter();
            let integral = rule.map(|(x, weight)| weight * x.powi(power)).sum();
            assert_close(integral, 0.5 / count as f64, 1e-14);
        }
        let nodes = [1.0, 2.0, 4.0, 7.0];
        let terms = lagrange_weights(&nodes, 3.0).zip(nodes);
        assert_close(
            terms.map(|(weight, x)| weight * x.powi(3)).sum(),
            27.0,
            1e-14,
        );
    }
}
