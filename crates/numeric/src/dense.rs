//! Products and inverses of matrices with up to a few hundred rows.
//!
//! nalgebra's products cannot skip zeros, and add in an order that depends on the processor. These
//! use the same 128-bit instructions, in the same order, on the page and in the command. Natively,
//! at 144 rows, a product whose factor has a few diagonals (as the solver's do) takes 0.09 ms
//! against nalgebra's 0.29, and an inverse 1.0 ms against 2.1. A fully dense product is slower:
//! 0.7 ms against 0.24.

use nalgebra::DMatrix;
use wide::f64x2;

/// Products are computed in square tiles of this side. A tile's sums fill half the SIMD registers.
const TILE: usize = 4;
/// An inversion eliminates this many columns at a time, then updates the rest in one product.
const PANEL: usize = 12;
/// A factor counts as sparse if about one entry in this many, or fewer, is not zero.
const SPARSE: usize = 8;

/// `left` × `right`, skipping zeros where a factor is sparse or has few diagonals.
pub fn product(left: &DMatrix<f64>, right: &DMatrix<f64>) -> DMatrix<f64> {
    let mut result = DMatrix::zeros(left.nrows(), right.ncols());
    add_product(
        result.as_mut_slice(),
        left.as_slice(),
        right.as_slice(),
        left.ncols(),
    );
    result
}

/// Adds `left` × `right` to `sum`. Each is stored column by column, and `left` has `inner` columns.
pub fn add_product(sum: &mut [f64], left: &[f64], right: &[f64], inner: usize) {
    if sum.is_empty() || inner == 0 {
        return;
    }
    let height = left.len() / inner;
    let columns = sum.chunks_exact_mut(height).zip(right.chunks_exact(inner));
    if right.len() > TILE * inner
        && let Some(diagonals) = diagonals(left, height)
    {
        for (sum, right) in columns {
            for Diagonal {
                row,
                column,
                entries,
            } in &diagonals
            {
                let terms = entries.iter().zip(&right[*column..]);
                sum[*row..]
                    .iter_mut()
                    .zip(terms)
                    .for_each(|(sum, (entry, value))| *sum += entry * value);
            }
        }
        return;
    }
    let mut dense = Vec::new();
    for (sum, right) in columns {
        match is_sparse(right) {
            true => add_columns(sum, left, right),
            false => dense.push((sum, right)),
        }
    }
    add_tiles(&mut dense, left, height);
}

/// The runs of [`TILE`] entries that are not all zeros, each with the index of its first entry.
fn filled_runs(entries: &[f64]) -> impl Iterator<Item = (usize, &[f64])> {
    let (runs, rest) = entries.as_chunks::<TILE>();
    let is_filled = |(_, run): &(usize, &[f64; TILE])| {
        run.iter().fold(0, |bits, entry| bits | entry.to_bits()) << 1 != 0
    };
    let filled = runs.iter().enumerate().filter(is_filled);
    filled
        .map(|(index, run)| (TILE * index, &run[..]))
        .chain([(TILE * runs.len(), rest)])
}

fn is_sparse(column: &[f64]) -> bool {
    filled_runs(column)
        .nth(1 + column.len() / SPARSE / 2)
        .is_none()
}

/// One diagonal of a matrix, from the entry at `row` and `column` to the matrix's edge.
struct Diagonal {
    row: usize,
    column: usize,
    entries: Vec<f64>,
}

/// The diagonals that are not all zeros, or None if there are too many for that to save work.
fn diagonals(matrix: &[f64], height: usize) -> Option<Vec<Diagonal>> {
    let (width, mut found) = (matrix.len() / height, Vec::<Diagonal>::new());
    for (first, run) in filled_runs(matrix) {
        for (at, &entry) in (first..).zip(run).filter(|(_, entry)| **entry != 0.0) {
            let along = (at % height).min(at / height);
            let (row, column) = (at % height - along, at / height - along);
            let index = found
                .iter()
                .position(|it| (it.row, it.column) == (row, column))
                .unwrap_or_else(|| {
                    let entries = vec![0.0; (height - row).min(width - column)];
                    found.push(Diagonal {
                        row,
                        column,
                        entries,
                    });
                    found.len() - 1
                });
            found[index].entries[along] = entry;
        }
        if SPARSE * found.len() > width {
            return None;
        }
    }
    Some(found)
}

/// Adds the columns of `matrix`, each times its weight.
fn add_columns(sum: &mut [f64], matrix: &[f64], weights: &[f64]) {
    for (first, run) in filled_runs(weights) {
        for (column, &weight) in (first..).zip(run).filter(|(_, weight)| **weight != 0.0) {
            add_scaled(sum, &matrix[column * sum.len()..][..sum.len()], weight);
        }
    }
}

#[inline]
fn add_scaled(sum: &mut [f64], values: &[f64], weight: f64) {
    let ((sums, last_sums), (values, last_values)) =
        (sum.as_chunks_mut::<TILE>(), values.as_chunks::<TILE>());
    for (sum, &values) in sums.iter_mut().zip(values) {
        add_halves(sum, halves(values).map(|half| half * f64x2::splat(weight)));
    }
    last_sums
        .iter_mut()
        .zip(last_values)
        .for_each(|(sum, value)| *sum += weight * value);
}

#[inline(always)]
fn halves([w, x, y, z]: [f64; TILE]) -> [f64x2; 2] {
    [f64x2::new([w, x]), f64x2::new([y, z])]
}

#[inline(always)]
fn add_halves(sum: &mut [f64; TILE], [upper, lower]: [f64x2; 2]) {
    let [one, other] = halves(*sum);
    let ([w, x], [y, z]) = ((one + upper).to_array(), (other + lower).to_array());
    *sum = [w, x, y, z];
}

/// `columns` pairs each column of the sum with its column of the right-hand factor.
fn add_tiles(columns: &mut [(&mut [f64], &[f64])], left: &[f64], height: usize) {
    let (groups, rest) = columns.as_chunks_mut::<TILE>();
    rest.iter_mut()
        .for_each(|(sum, right)| add_columns(sum, left, right));
    if groups.is_empty() {
        return;
    }
    let inner = left.len() / height;
    let strips = in_strips(left, height);
    let mut factors = vec![[f64x2::ZERO; TILE]; inner];
    for group in groups {
        for (within, (_, right)) in group.iter().enumerate() {
            for (factors, &entry) in factors.iter_mut().zip(*right) {
                factors[within] = f64x2::splat(entry);
            }
        }
        let [a, b, c, d] = group.each_mut().map(|(sum, _)| sum.as_chunks_mut::<TILE>());
        let mut strips = strips.chunks_exact(inner);
        let tiles = a.0.iter_mut().zip(b.0).zip(c.0).zip(d.0);
        for ((((a, b), c), d), strip) in tiles.zip(&mut strips) {
            for (sum, halves) in [a, b, c, d].into_iter().zip(tile(strip, &factors)) {
                add_halves(sum, halves);
            }
        }
        if let Some(strip) = strips.next() {
            for (sum, halves) in [a.1, b.1, c.1, d.1].into_iter().zip(tile(strip, &factors)) {
                let halves = halves.map(f64x2::to_array);
                sum.iter_mut()
                    .zip(halves.as_flattened())
                    .for_each(|(sum, value)| *sum += value);
            }
        }
    }
}

/// The matrix repacked in strips of [`TILE`] rows, the last padded with zeros, so that the inner
/// loop reads memory in order.
fn in_strips(matrix: &[f64], height: usize) -> Vec<[f64x2; 2]> {
    let inner = matrix.len() / height;
    let mut strips = Vec::with_capacity(height.div_ceil(TILE) * inner);
    for first in (0..height).step_by(TILE) {
        let columns = matrix.chunks_exact(height);
        match first + TILE <= height {
            true => {
                strips.extend(columns.map(|column| {
                    halves(std::array::from_fn(|row| column[first..first + TILE][row]))
                }))
            }
            false => strips.extend(columns.map(|column| {
                halves(std::array::from_fn(|row| {
                    column.get(first + row).copied().unwrap_or(0.0)
                }))
            })),
        }
    }
    strips
}

#[inline(always)]
fn tile(strip: &[[f64x2; 2]], factors: &[[f64x2; TILE]]) -> [[f64x2; 2]; TILE] {
    let mut sums = [[f64x2::ZERO; 2]; TILE];
    for (&[upper, lower], factors) in strip.iter().zip(factors) {
        for (sum, &factor) in sums.iter_mut().zip(factors) {
            *sum = [sum[0] + upper * factor, sum[1] + lower * factor];
        }
    }
    sums
}

/// The inverse, by blocked Gauss-Jordan elimination. None if the matrix is singular.
pub fn inverse(mut matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let size = matrix.nrows();
    let mut swaps = Vec::new();
    let mut pivot_rows = vec![[0.0; PANEL]; size];
    for first in (0..size).step_by(PANEL) {
        let end = size.min(first + PANEL);
        for pivot in first..end {
            let row = pivot + best_pivot(&matrix.as_slice()[pivot * size..][pivot..size]);
            if row != pivot {
                matrix.swap_rows(pivot, row);
                swaps.push((pivot, row));
            }
            let panel = &mut matrix.as_mut_slice()[first * size..end * size];
            eliminate(panel, size, pivot - first, pivot)?;
        }
        let (before, rest) = matrix.as_mut_slice().split_at_mut(first * size);
        let (panel, after) = rest.split_at_mut((end - first) * size);
        let others = before
            .chunks_exact_mut(size)
            .chain(after.chunks_exact_mut(size));
        let mut columns: Vec<_> = (others.zip(&mut pivot_rows))
            .map(|(column, taken)| {
                let taken = &mut taken[..end - first];
                taken
                    .iter_mut()
                    .zip(&mut column[first..end])
                    .for_each(|(to, from)| *to = std::mem::take(from));
                (column, &*taken)
            })
            .collect();
        add_tiles(&mut columns, panel, size);
    }
    swaps
        .into_iter()
        .rev()
        .for_each(|(one, other)| matrix.swap_columns(one, other));
    Some(matrix)
}

/// The index of the pivot: the diagonal entry, unless another is much larger. Pivoting on a
/// generator's diagonal adds only terms of like sign, which loses no digits.
fn best_pivot(entries: &[f64]) -> usize {
    let threshold = 4.0 * entries[0].abs();
    match entries
        .iter()
        .fold(false, |any, entry| any | (entry.abs() > threshold))
    {
        true => (0..entries.len())
            .max_by(|&a, &b| entries[a].abs().total_cmp(&entries[b].abs()))
            .unwrap_or(0),
        false => 0,
    }
}

/// One step of Gauss-Jordan in place, within the columns of `panel`.
fn eliminate(panel: &mut [f64], height: usize, column: usize, row: usize) -> Option<()> {
    let (before, rest) = panel.split_at_mut(column * height);
    let (own, after) = rest.split_at_mut(height);
    let scale = Some(own[row].recip()).filter(|scale| scale.is_finite())?;
    own[row] = -1.0;
    own.iter_mut().for_each(|entry| *entry *= -scale);
    for other in before
        .chunks_exact_mut(height)
        .chain(after.chunks_exact_mut(height))
    {
        let weight = other[row];
        add_scaled(other, own, weight);
        other[row] = weight * scale;
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::stream;

    fn random(rows: usize, columns: usize, filled: f64) -> DMatrix<f64> {
        let mut random = stream(rows as u64, columns as u64);
        DMatrix::from_fn(rows, columns, |_, _| {
            f64::from(random.random_bool(filled)) * random.random_range(-1.0..1.0)
        })
    }

    #[test]
    fn products_agree_with_nalgebra() {
        for (height, inner, width) in [
            (1, 1, 1),
            (3, 50, 9),
            (37, 41, 30),
            (72, 36, 4),
            (8, 130, 7),
        ] {
            for (left, right) in [(1.0, 1.0), (0.05, 1.0), (1.0, 0.12), (0.0, 0.0)] {
                let (left, right) = (random(height, inner, left), random(inner, width, right));
                assert!((product(&left, &right) - left * right).amax() < 1e-13);
            }
        }
    }

    #[test]
    fn products_with_a_few_diagonals_agree_with_nalgebra() {
        for (height, inner) in [(72, 72), (45, 90), (90, 45)] {
            let mut left = random(height, inner, 0.8);
            left.iter_mut()
                .enumerate()
                .filter(|(at, _)| at % height % 36 != at / height % 36)
                .for_each(|(_, entry)| *entry = 0.0);
            assert!(diagonals(left.as_slice(), height).is_some());
            let right = random(inner, 11, 1.0);
            assert!((product(&left, &right) - left * right).amax() < 1e-13);
        }
    }

    #[test]
    fn inverses_agree_with_lu() {
        for size in [1, 2, 12, 13, 77] {
            let matrix = random(size, size, 1.0);
            let plain = matrix.clone().lu().try_inverse().unwrap();
            assert!((inverse(matrix).unwrap() - &plain).amax() < 1e-11 * plain.amax());
        }
        assert_eq!(inverse(DMatrix::repeat(3, 3, 1.0)), None);
    }
}
