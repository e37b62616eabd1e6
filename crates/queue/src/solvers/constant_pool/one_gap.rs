//! A model's single gap, with its change of phase, on a grid of times.

use nalgebra::DMatrix;

use super::gap_sum::GapSum;
use super::rounding::{Rounding, TimeGrid};
use burstlab_model::{Map, Ssmp};
use burstlab_numeric::dense::product;
use burstlab_numeric::exponential::Series;
use burstlab_numeric::quadrature::gauss_legendre;

/// A gap of more units than this empties any queue that can be solved, so it is cut to this.
const MAX_UNITS: f64 = (1_u64 << 44) as f64;
/// Cells to a doubling over which a MAP's density is integrated, at least.
const MIN_MAP_DENSITY: usize = 32;

/// The phases are these `states`.
pub(super) fn of_ssmp(ssmp: &Ssmp, states: &[usize], grid: TimeGrid) -> GapSum {
    let (phases, longest) = (states.len(), MAX_UNITS * grid.unit);
    let breaks: Vec<f64> = (0..grid.index_at(longest))
        .map(|it| grid.time(it))
        .collect();
    let (rule, mut masses) = (gauss_legendre(4), Vec::new());
    for (from, &state) in states.iter().enumerate() {
        let mut rounding = Rounding::new(grid, 1);
        (ssmp.states()[state].gap()).quadrature(&breaks, &rule, &mut |time, weight| {
            rounding.add(time.min(longest), &[weight])
        });
        let gap = rounding.finish();
        masses.resize(masses.len().max(gap.len() * phases * phases), 0.0);
        for (matrix, mass) in masses.chunks_mut(phases * phases).zip(gap) {
            for (to, &next) in states.iter().enumerate() {
                matrix[to * phases + from] = mass * ssmp.transitions()[(state, next)];
            }
        }
    }
    GapSum::new(grid, phases, masses)
}

/// Integrates the density exp(D₀ t) D₁ by two Gauss points to a cell. Cells start far shorter than
/// any stay in a state, and double in length as the quick states' terms die away.
pub(super) fn of_map(map: &Map, states: &[usize], grid: TimeGrid) -> GapSum {
    let [d0, d1] = [map.d0(), map.d1()].map(|it| it.select_rows(states).select_columns(states));
    let density = grid.density.max(MIN_MAP_DENSITY);
    let halvings = (density as f64 * grid.unit * d0.amax())
        .log2()
        .ceil()
        .max(0.0);
    let (mut width, mut cells) = (grid.unit / halvings.exp2(), 2 * density);
    let rule = gauss_legendre(2);
    let series = Series(vec![d0]);
    let after = |share: f64| series.exponential(share * width).0.remove(0);
    let mut steps: [DMatrix<f64>; 3] = [rule[0].0, rule[1].0, 1.0].map(after);
    let mut rounding = Rounding::new(grid, d1.len());
    let (mut start, mut arriving) = (0.0, d1);
    while start < MAX_UNITS * grid.unit && arriving.amax() > 0.0 {
        for _ in 0..cells {
            for ((node, weight), step) in rule.iter().zip(&steps) {
                let masses = product(step, &arriving) * (weight * width);
                rounding.add(start + node * width, masses.as_slice());
            }
            arriving = product(&steps[2], &arriving).map(|it| if it < 1e-100 { 0.0 } else { it });
            start += width;
        }
        (width, cells) = (2.0 * width, density);
        steps = steps.each_ref().map(|step| product(step, step));
    }
    GapSum::new(grid, states.len(), rounding.finish())
}
