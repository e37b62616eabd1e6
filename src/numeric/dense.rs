//! Products and inverses of matrices with up to a few hundred rows.
//!
//! nalgebra's products have no SIMD in WebAssembly and cannot skip zeros. These also add in the
//! same order on every machine, so that a fit takes the same path on the page as in the command.

use nalgebra::DMatrix;
use wide::f64x2;

/// A product is made in squares of this side, whose sums fill half the SIMD registers.
const TILE: usize = 4;
/// The columns that an inversion eliminates before it brings the others up to date.
const PANEL: usize = 12;
/// Zeros are skipped where no more than one entry in this many is anything else.
const SPARSE: usize = 8;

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
    if right.len() > TILE * inner && is_sparse(left) {
        let entries: Vec<(usize, usize, f64)> = (left.iter().enumerate())
            .filter(|(_, entry)| **entry != 0.0)
            .map(|(at, &entry)| (at % height, at / height, entry))
            .collect();
        for (sum, right) in columns {
            for &(row, column, entry) in &entries {
                sum[row] += entry * right[column];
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

fn is_sparse(entries: &[f64]) -> bool {
    let mut allowed = entries.len() / SPARSE;
    entries.chunks(64).all(|chunk| {
        let found = chunk.iter().filter(|&&entry| entry != 0.0).count();
        allowed
            .checked_sub(found)
            .map(|left| allowed = left)
            .is_some()
    })
}

/// Adds the columns of `matrix`, each times its weight.
fn add_columns(sum: &mut [f64], matrix: &[f64], weights: &[f64]) {
    for (column, &weight) in matrix.chunks_exact(sum.len()).zip(weights) {
        if weight != 0.0 {
            add_scaled(sum, column, weight);
        }
    }
}

#[inline]
pub fn add_scaled(sum: &mut [f64], values: &[f64], weight: f64) {
    sum.iter_mut()
        .zip(values)
        .for_each(|(sum, value)| *sum += weight * value);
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
            for (sum, [upper, lower]) in [a, b, c, d].into_iter().zip(tile(strip, &factors)) {
                let [w, x] = (f64x2::new([sum[0], sum[1]]) + upper).to_array();
                let [y, z] = (f64x2::new([sum[2], sum[3]]) + lower).to_array();
                *sum = [w, x, y, z];
            }
        }
        if let Some(strip) = strips.next() {
            for (sum, halves) in [a.1, b.1, c.1, d.1].into_iter().zip(tile(strip, &factors)) {
                add_scaled(sum, halves.map(f64x2::to_array).as_flattened(), 1.0);
            }
        }
    }
}

/// Each run of [`TILE`] rows on its own, the last filled up with zeros.
fn in_strips(matrix: &[f64], height: usize) -> Vec<[f64x2; 2]> {
    let inner = matrix.len() / height;
    let mut strips = Vec::with_capacity(height.div_ceil(TILE) * inner);
    let halves = |[w, x, y, z]: [f64; TILE]| [f64x2::new([w, x]), f64x2::new([y, z])];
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

/// By Gauss-Jordan elimination. None if the matrix is singular.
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

/// The first entry, unless another is much larger: a generator's own diagonal keeps signs apart.
fn best_pivot(entries: &[f64]) -> usize {
    let bar = 4.0 * entries[0].abs();
    match entries
        .iter()
        .fold(false, |any, entry| any | (entry.abs() > bar))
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
    use crate::numeric::random::stream;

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
    fn inverses_agree_with_lu() {
        for size in [1, 2, 12, 13, 77] {
            let matrix = random(size, size, 1.0);
            let plain = matrix.clone().lu().try_inverse().unwrap();
            assert!((inverse(matrix).unwrap() - &plain).amax() < 1e-11 * plain.amax());
        }
        assert_eq!(inverse(DMatrix::repeat(3, 3, 1.0)), None);
    }
}
