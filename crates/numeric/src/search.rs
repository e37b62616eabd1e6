//! Bisection on a monotone condition.
//!
//! Root-finding crates need a continuous function that changes sign. These conditions may jump, as
//! a discrete distribution's do, and callers rely on the result being on the true side.

/// The point of `low..=high` where `holds` turns from false to true, to a relative `tolerance`.
/// `holds` is true at the point returned, if it is true at `high`.
pub fn bisect(
    mut low: f64,
    mut high: f64,
    tolerance: f64,
    mut holds: impl FnMut(f64) -> bool,
) -> f64 {
    const MAX_HALVINGS: usize = 200;
    for _ in 0..MAX_HALVINGS {
        let middle = 0.5 * (low + high);
        if high - low <= tolerance * middle.abs() || middle <= low || middle >= high {
            break;
        }
        if holds(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    high
}

/// The smallest positive number at which `holds`, searched outwards from a positive `guess`.
pub fn first_true(guess: f64, tolerance: f64, mut holds: impl FnMut(f64) -> bool) -> f64 {
    let (mut low, mut high) = (0.0, guess);
    while high < f64::MAX / 4.0 && !holds(high) {
        (low, high) = (high, 4.0 * high);
    }
    bisect(low, high, tolerance, holds)
}
