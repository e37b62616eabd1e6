//! Small shared maths that no library has, seeded random streams, and units.

pub mod dense;
pub mod exponential;
pub mod fft;
pub mod fractional;
pub mod interval;
pub mod least_squares;
pub mod markov;
pub mod parameter;
pub mod poisson;
pub mod quadrature;
pub mod random;
pub mod search;
mod simd;
pub mod simplex;
pub mod tournament;
pub mod units;

/// `count` points from `first` to `last`, each the same multiple of the one before.
pub fn log_spaced(first: f64, last: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    let steps = count.saturating_sub(1).max(1) as f64;
    (0..count).map(move |step| first * (last / first).powf(step as f64 / steps))
}

/// Up to `count` distinct whole numbers from 1 to `last`, evenly spread on a log axis.
pub fn log_spaced_integers(last: usize, count: usize) -> Vec<usize> {
    let mut points: Vec<usize> = log_spaced(1.0, last.max(1) as f64, count)
        .map(|point| point.round() as usize)
        .collect();
    points.dedup();
    points
}

/// By Euclid's algorithm. That of 0 and n is n.
pub fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    match b {
        0 => a,
        _ => greatest_common_divisor(b, a % b),
    }
}

/// For tests: asserts that two numbers differ by at most `tolerance` times the second.
#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance * expected.abs(),
        "{actual} is not within {tolerance:e} of {expected}"
    );
}
