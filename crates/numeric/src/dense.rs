//! Products and inverses of matrices with up to a few hundred rows.
//!
//! nalgebra's products cannot skip zeros, and add in an order that depends on the processor. These
//! add in one order whatever the width of the SIMD registers, so the page and the command get the
//! same bits. With AVX2, at 144 rows, a dense product takes 0.19 ms against nalgebra's 0.18, and one
//! whose factor has a few diagonals (as the solver's do) far less.

use std::ops::Range;

use nalgebra::DMatrix;

use crate::simd::{Kernel, run_widest};

/// Products are computed in tiles of this many columns, each two SIMD registers high.
const TILE: usize = 4;
/// An inversion eliminates this many columns, [`TILE`] at a time, then updates the rest in one product.
const PANEL: usize = 24;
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
    if !sum.is_empty() && inner > 0 {
        run_widest(AddProduct {
            sum,
            left,
            right,
            inner,
        });
    }
}

/// A column of a sum, with the column of a right-hand factor that goes into it.
pub type ColumnPair<'a> = (&'a mut [f64], &'a [f64]);

/// [`add_product`] for columns that do not lie side by side.
pub fn add_column_products(columns: Vec<ColumnPair>, left: &DMatrix<f64>) {
    run_widest(AddColumnProducts(columns, left));
}

/// The scalar product of two vectors of one length.
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((lefts, last_lefts), (rights, last_rights)) =
        (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (left, right) in lefts.iter().zip(rights) {
        for lane in 0..8 {
            sums[lane] += left[lane] * right[lane];
        }
    }
    let rest = last_lefts.iter().zip(last_rights).map(|(a, b)| a * b);
    sums.into_iter().chain(rest).sum()
}

struct AddColumnProducts<'a>(Vec<ColumnPair<'a>>, &'a DMatrix<f64>);

impl Kernel for AddColumnProducts<'_> {
    type Output = ();

    #[inline(always)]
    fn run<const ROWS: usize>(self) {
        add_by_columns::<ROWS>(self.0, self.1.as_slice(), self.1.nrows());
    }
}

struct AddProduct<'a> {
    sum: &'a mut [f64],
    left: &'a [f64],
    right: &'a [f64],
    inner: usize,
}

impl Kernel for AddProduct<'_> {
    type Output = ();

    #[inline(always)]
    fn run<const ROWS: usize>(self) {
        add_product_in::<ROWS>(self.sum, self.left, self.right, self.inner);
    }
}

#[inline(always)]
fn add_product_in<const ROWS: usize>(sum: &mut [f64], left: &[f64], right: &[f64], inner: usize) {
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
                for (sum, (entry, value)) in sum[*row..].iter_mut().zip(terms) {
                    *sum += entry * value;
                }
            }
        }
        return;
    }
    add_by_columns::<ROWS>(columns.collect(), left, height);
}

#[inline(always)]
fn add_by_columns<const ROWS: usize>(mut columns: Vec<ColumnPair>, left: &[f64], height: usize) {
    let mut dense = 0;
    for at in 0..columns.len() {
        let (sum, right) = &mut columns[at];
        if is_sparse(right) {
            add_columns(sum, left, right);
        } else {
            columns.swap(dense, at);
            dense += 1;
        }
    }
    add_tiles::<ROWS>(&mut columns[..dense], left, height);
}

#[inline(always)]
fn is_filled(&[w, x, y, z]: &[f64; TILE]) -> bool {
    (w.to_bits() | x.to_bits() | y.to_bits() | z.to_bits()) << 1 != 0
}

/// The runs of [`TILE`] entries that are not all zeros, each with the index of its first entry.
#[inline(always)]
fn filled_runs(entries: &[f64]) -> impl Iterator<Item = (usize, &[f64])> {
    let (runs, rest) = entries.as_chunks::<TILE>();
    let filled = runs.iter().enumerate().filter(|(_, run)| is_filled(run));
    filled
        .map(|(index, run)| (TILE * index, &run[..]))
        .chain([(TILE * runs.len(), rest)])
}

#[inline(always)]
fn is_sparse(column: &[f64]) -> bool {
    let mut filled = 0;
    for run in column.as_chunks::<TILE>().0 {
        filled += usize::from(is_filled(run));
        if filled > column.len() / SPARSE / 2 {
            return false;
        }
    }
    true
}

/// One diagonal of a matrix, from the entry at `row` and `column` to the matrix's edge.
struct Diagonal {
    row: usize,
    column: usize,
    entries: Vec<f64>,
}

/// The diagonals that are not all zeros, or None if there are too many for that to save work.
#[inline(always)]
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
#[inline(always)]
fn add_columns(sum: &mut [f64], matrix: &[f64], weights: &[f64]) {
    for (first, run) in filled_runs(weights) {
        for (column, &weight) in (first..).zip(run).filter(|(_, weight)| **weight != 0.0) {
            add_scaled(sum, &matrix[column * sum.len()..][..sum.len()], weight);
        }
    }
}

#[inline(always)]
fn add_scaled(sum: &mut [f64], values: &[f64], weight: f64) {
    let ((sums, last_sums), (values, last_values)) =
        (sum.as_chunks_mut::<TILE>(), values.as_chunks::<TILE>());
    for (sum, values) in sums.iter_mut().zip(values) {
        *sum = plus_scaled(*sum, *values, weight);
    }
    for (sum, value) in last_sums.iter_mut().zip(last_values) {
        *sum += weight * value;
    }
}

#[inline(always)]
fn add_tiles<const ROWS: usize>(columns: &mut [ColumnPair], left: &[f64], height: usize) {
    let (groups, rest) = columns.as_chunks_mut::<TILE>();
    for (sum, right) in rest {
        add_columns(sum, left, right);
    }
    if groups.is_empty() {
        return;
    }
    // Some rows of `left`, copied so that the inner loop reads memory in order.
    let mut strip = vec![[0.0; ROWS]; left.len() / height];
    for first in (0..height).step_by(ROWS) {
        for (packed, column) in strip.iter_mut().zip(left.chunks_exact(height)) {
            match column[first..].first_chunk() {
                Some(rows) => *packed = *rows,
                None => packed[..height - first].copy_from_slice(&column[first..]),
            }
        }
        for group in &mut *groups {
            let sums = tile(&strip, [group[0].1, group[1].1, group[2].1, group[3].1]);
            for ((column, _), more) in group.iter_mut().zip(sums) {
                match column[first..].first_chunk_mut::<ROWS>() {
                    Some(rows) => *rows = plus_scaled(*rows, more, 1.0),
                    None => {
                        (column[first..].iter_mut().zip(more)).for_each(|(sum, more)| *sum += more)
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn tile<const ROWS: usize>(
    strip: &[[f64; ROWS]],
    [a, b, c, d]: [&[f64]; TILE],
) -> [[f64; ROWS]; TILE] {
    let [mut w, mut x, mut y, mut z] = [[0.0; ROWS]; TILE];
    let inner = strip.len();
    let (a, b, c, d) = (&a[..inner], &b[..inner], &c[..inner], &d[..inner]);
    for at in 0..inner {
        w = plus_scaled(w, strip[at], a[at]);
        x = plus_scaled(x, strip[at], b[at]);
        y = plus_scaled(y, strip[at], c[at]);
        z = plus_scaled(z, strip[at], d[at]);
    }
    [w, x, y, z]
}

/// Arrays taken by value stay in registers, and the compiler turns this into SIMD instructions.
#[inline(always)]
fn plus_scaled<const N: usize>(mut sum: [f64; N], values: [f64; N], weight: f64) -> [f64; N] {
    for row in 0..N {
        sum[row] += values[row] * weight;
    }
    sum
}

/// The inverse, by blocked Gauss-Jordan elimination. None if the matrix is singular.
pub fn inverse(matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
    run_widest(Invert(matrix))
}

struct Invert(DMatrix<f64>);

impl Kernel for Invert {
    type Output = Option<DMatrix<f64>>;

    #[inline(always)]
    fn run<const ROWS: usize>(self) -> Self::Output {
        inverse_in::<ROWS>(self.0)
    }
}

#[inline(always)]
fn inverse_in<const ROWS: usize>(mut matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let size = matrix.nrows();
    let mut swaps = Vec::new();
    let mut pivot_rows = vec![[0.0; PANEL]; size];
    for start in (0..size).step_by(PANEL) {
        let panel = start..size.min(start + PANEL);
        for first in panel.clone().step_by(TILE) {
            let end = size.min(first + TILE);
            for pivot in first..end {
                let row = pivot + best_pivot(&matrix.as_slice()[pivot * size..][pivot..size]);
                if row != pivot {
                    matrix.swap_rows(pivot, row);
                    swaps.push((pivot, row));
                }
                let columns = &mut matrix.as_mut_slice()[first * size..end * size];
                eliminate(columns, size, pivot - first, pivot)?;
            }
            update::<ROWS>(&mut matrix, first..end, panel.clone(), &mut pivot_rows);
        }
        update::<ROWS>(&mut matrix, panel, 0..size, &mut pivot_rows);
    }
    swaps
        .into_iter()
        .rev()
        .for_each(|(one, other)| matrix.swap_columns(one, other));
    Some(matrix)
}

/// Carries the elimination of the columns `done` over to the other columns `within`.
#[inline(always)]
fn update<const ROWS: usize>(
    matrix: &mut DMatrix<f64>,
    done: Range<usize>,
    within: Range<usize>,
    pivot_rows: &mut [[f64; PANEL]],
) {
    let size = matrix.nrows();
    let columns = &mut matrix.as_mut_slice()[within.start * size..within.end * size];
    let (before, rest) = columns.split_at_mut((done.start - within.start) * size);
    let (eliminated, after) = rest.split_at_mut(done.len() * size);
    let others = (before.chunks_exact_mut(size)).chain(after.chunks_exact_mut(size));
    let mut pairs: Vec<ColumnPair> = Vec::with_capacity(within.len());
    for (column, taken) in others.zip(pivot_rows) {
        let taken = &mut taken[..done.len()];
        for (to, from) in taken.iter_mut().zip(&mut column[done.clone()]) {
            *to = std::mem::take(from);
        }
        pairs.push((column, taken));
    }
    add_tiles::<ROWS>(&mut pairs, eliminated, size);
}

/// The index of the pivot: the diagonal entry, unless another is much larger. Pivoting on a
/// generator's diagonal adds only terms of like sign, which loses no digits.
#[inline(always)]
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
#[inline(always)]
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
    fn every_simd_width_gives_the_same_bits() {
        fn results<const ROWS: usize>() -> (Vec<f64>, Option<DMatrix<f64>>) {
            let (left, right) = (random(37, 41, 1.0), random(41, 30, 1.0));
            let mut sum = vec![0.0; 37 * 30];
            add_product_in::<ROWS>(&mut sum, left.as_slice(), right.as_slice(), 41);
            (sum, inverse_in::<ROWS>(random(45, 45, 1.0)))
        }
        let widest = product(&random(37, 41, 1.0), &random(41, 30, 1.0));
        let widest = (widest.data.into(), inverse(random(45, 45, 1.0)));
        assert!(
            [results::<4>(), results::<8>(), results::<16>()]
                .iter()
                .all(|it| *it == widest)
        );
    }

    #[test]
    fn inverses_agree_with_lu() {
        for size in [1, 2, 12, 13, 24, 25, 77] {
            let matrix = random(size, size, 1.0);
            let plain = matrix.clone().lu().try_inverse().unwrap();
            assert!((inverse(matrix).unwrap() - &plain).amax() < 1e-11 * plain.amax());
        }
        assert_eq!(inverse(DMatrix::repeat(3, 3, 1.0)), None);
    }
}
