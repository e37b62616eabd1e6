//! A matrix inverse that spends its time in matrix products.

use std::ops::Range;

use nalgebra::DMatrix;

/// At this size and below, nalgebra's pivoted LU is as fast.
const SMALL: usize = 16;

/// A copy of part of a matrix. nalgebra's own goes entry by entry, which costs more than
/// multiplying the part does.
pub fn block(matrix: &DMatrix<f64>, rows: Range<usize>, columns: Range<usize>) -> DMatrix<f64> {
    let mut entries = Vec::with_capacity(rows.len() * columns.len());
    for column in matrix
        .as_slice()
        .chunks(matrix.nrows())
        .take(columns.end)
        .skip(columns.start)
    {
        entries.extend_from_slice(&column[rows.clone()]);
    }
    DMatrix::from_vec(rows.len(), columns.len(), entries)
}

/// The inverse of a matrix whose leading blocks are all well conditioned, such as the negated
/// generator of a chain that leaks.
pub fn inverse(matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let size = matrix.nrows();
    if size <= SMALL {
        return matrix.lu().try_inverse();
    }
    let [head, tail] = [0..size / 2, size / 2..size];
    let part =
        |rows: &Range<usize>, columns: &Range<usize>| block(&matrix, rows.clone(), columns.clone());
    let (mut leading, below) = (inverse(part(&head, &head))?, part(&tail, &head));
    let (right, left) = (&leading * part(&head, &tail), -(&below * &leading));
    let mut complement = part(&tail, &tail);
    complement.gemm(-1.0, &below, &right, 1.0);
    let trailing = inverse(complement)?;
    let corner = -(right * &trailing);
    leading.gemm(1.0, &corner, &left, 1.0);
    let mut entries = Vec::with_capacity(size * size);
    for (upper, lower) in [(&leading, &(&trailing * left)), (&corner, &trailing)] {
        for (upper, lower) in upper
            .as_slice()
            .chunks(head.len())
            .zip(lower.as_slice().chunks(tail.len()))
        {
            entries.extend_from_slice(upper);
            entries.extend_from_slice(lower);
        }
    }
    Some(DMatrix::from_vec(size, size, entries))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_lu() {
        let matrix = DMatrix::from_fn(77, 77, |row, column| match row == column {
            true => 80.0,
            false => -(((row * 31 + column * 17) % 11) as f64) / 11.0,
        });
        let plain = matrix.clone().lu().try_inverse().unwrap();
        assert!((inverse(matrix).unwrap() - plain).amax() < 1e-15);
    }
}
