//! A distribution as finitely many values, for taking the expectation of smooth functions.

use super::shape::{Distribution, Shape};
use burstlab_numeric::search::bisect;

/// A continuous distribution is cut into cells whose probability halves towards either end, down
/// to 2⁻ⁿ for these n. Near 1 a survival function has no more digits.
const SHORTEST_HALVINGS: i32 = 36;
const LONGEST_HALVINGS: i32 = 66;
/// A geometric distribution that spreads over more slots than this is taken as continuous.
const MAX_LISTED_SLOTS: f64 = 1e5;

impl Distribution {
    /// Calls `visit` with values and their weights, which sum to 1.
    ///
    /// Separate values are kept. A continuous part is integrated by `rule`, which has nodes in
    /// (0, 1) and their weights, in cells that never span one of the rising `breaks`.
    pub fn quadrature(&self, breaks: &[f64], rule: &[(f64, f64)], visit: &mut dyn FnMut(f64, f64)) {
        match &self.shape {
            Shape::Piecewise(pieces) => {
                for piece in pieces.pieces() {
                    let (start, end) = (piece.start, piece.end);
                    if start == end {
                        visit(start, piece.probability);
                        continue;
                    }
                    let inner = &breaks[breaks.partition_point(|&at| at <= start)..];
                    let inner = inner.iter().copied().take_while(|&at| at < end);
                    let density = piece.probability / (end - start);
                    let edges = [start].into_iter().chain(inner).chain([end]);
                    integrate(edges, rule, |value, width| visit(value, width * density));
                }
            }
            Shape::Mixture { parts, .. } => {
                for (share, part) in parts {
                    part.quadrature(breaks, rule, &mut |value, weight| {
                        visit(value, share * weight)
                    });
                }
            }
            Shape::Shifted { by, of } => {
                let breaks: Vec<f64> = breaks.iter().map(|at| at - by).collect();
                of.quadrature(&breaks, rule, &mut |value, weight| {
                    visit(by + value, weight)
                });
            }
            &Shape::Geometric { slot, decay } => {
                let slots = f64::from(LONGEST_HALVINGS) * std::f64::consts::LN_2 / decay;
                if slots > MAX_LISTED_SLOTS {
                    let mean = self.mean();
                    return Self::of(Shape::Exponential { mean }).quadrature(breaks, rule, visit);
                }
                for count in (0..=slots as u32).map(f64::from) {
                    visit(count * slot, -(-decay).exp_m1() * (-decay * count).exp());
                }
            }
            _ => self.quadrature_by_probability(breaks, rule, visit),
        }
    }

    /// E f(X) is the integral of f over the inverse survival function, which needs no density.
    fn quadrature_by_probability(
        &self,
        breaks: &[f64],
        rule: &[(f64, f64)],
        visit: &mut dyn FnMut(f64, f64),
    ) {
        let rarest = 0.5_f64.powi(LONGEST_HALVINGS);
        let longest = (1..=LONGEST_HALVINGS).map(|halvings| 0.5_f64.powi(halvings));
        let shortest = (2..=SHORTEST_HALVINGS).map(|halvings| 1.0 - 0.5_f64.powi(halvings));
        let at_breaks = breaks.iter().map(|&at| self.survival(at));
        let mut edges: Vec<f64> = (at_breaks.take_while(|&survival| survival > rarest))
            .chain(longest.chain(shortest).chain([1.0]))
            .collect();
        edges.sort_by(f64::total_cmp);
        edges.dedup();
        // Values fall from one node to the next, so each bounds the search for the next.
        let mut value = self.inverse_survival(rarest);
        integrate(edges, rule, |survival, weight| {
            value = match self.shape {
                Shape::Exponential { mean } => -mean * survival.ln(),
                _ => bisect(0.0, value, 1e-14, |x| self.survival(x) <= survival),
            };
            visit(value, weight);
        });
    }
}

/// Visits the nodes of `rule` in each cell between rising edges, with their shares of its width.
fn integrate(
    edges: impl IntoIterator<Item = f64>,
    rule: &[(f64, f64)],
    mut visit: impl FnMut(f64, f64),
) {
    edges.into_iter().reduce(|start, end| {
        for (node, weight) in rule {
            visit(start + node * (end - start), weight * (end - start));
        }
        end
    });
}
