//! A matrix inverse that spends its time in matrix products.

use nalgebra::DMatrix;

/// At this size and below, nalgebra's pivoted LU is as fast.
const SMALL: usize = 24;

/// The inverse of a matrix whose leading blocks are all well conditioned, such as the negated
/// generator of a chain that leaks. Several times faster than an unblocked LU from size 100 on.
pub fn inverse(matrix: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let size = matrix.nrows();
    if size <= SMALL {
        return matrix.clone().lu().try_inverse();
    }
    let (head, tail) = (0..size / 2, size / 2..size);
    let part = |rows: &std::ops::Range<usize>, columns: &std::ops::Range<usize>| {
        matrix.view_range(rows.clone(), columns.clone())
    };
    let leading = inverse(&part(&head, &head).into_owned())?;
    let (right, left) = (&leading * part(&head, &tail), part(&tail, &head) * &leading);
    let trailing = inverse(&(part(&tail, &tail) - part(&tail, &head) * &right))?;
    let corner = -(&right * &trailing);
    let mut result = DMatrix::zeros(size, size);
    result
        .view_range_mut(head.clone(), head.clone())
        .copy_from(&(leading - &corner * &left));
    result
        .view_range_mut(tail.clone(), head.clone())
        .copy_from(&-(&trailing * left));
    result.view_range_mut(head, tail.clone()).copy_from(&corner);
    result
        .view_range_mut(tail.clone(), tail)
        .copy_from(&trailing);
    Some(result)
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
        assert!((inverse(&matrix).unwrap() - plain).amax() < 1e-15);
    }
}
